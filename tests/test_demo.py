import pytest

from aircap.curves.group import Group
from aircap.examples.simulation import AIRPORT, OUTLIERS, TRUE_CURVES, simulate

import oracles


def planning_curve(demo, configuration, weather):
    return demo.vertices(Group(AIRPORT, configuration, weather).curve_id(15, "rank", 95))


def test_the_demo_says_that_it_is_simulated_and_what_to_try(demo):
    assert "simulated" in demo.output
    assert "aircap sql" in demo.output
    assert demo.one("SELECT cost FROM allocation_summaries WHERE scenario = 'gilbo-1993'") == 15


def test_the_planning_curves_leave_out_every_planted_outlier(demo):
    planted = simulate().filter("planted")
    assert planted.height == OUTLIERS
    for arrivals, departures, configuration, weather in planted[:, 2:6].rows():
        for group in ((configuration, weather), (configuration, "ALL"), ("ALL", weather), ("ALL", "ALL")):
            assert departures > oracles.height(planning_curve(demo, *group), arrivals)
    everything = demo.vertices("DEMO.ALL.ALL.15min.rank.p100")
    assert all(d <= oracles.height(everything, a) for a, d in planted["arrivals", "departures"].rows())


def reach(vertices, share):
    """The most movements in a slot when `share` of them are arrivals."""
    totals = (total / 100 for total in range(5000))
    return max(t for t in totals if (1 - share) * t <= oracles.height(vertices, round(share * t * 100) / 100))


@pytest.mark.parametrize("condition", TRUE_CURVES)
def test_a_planning_curve_lies_inside_the_true_one_and_within_5_percent_at_every_mix(demo, condition):
    estimated, true = planning_curve(demo, *condition), TRUE_CURVES[condition].vertices
    ratios = [reach(estimated, tenths / 10) / reach(true, tenths / 10) for tenths in range(11)]
    assert min(ratios) >= 0.95
    assert max(ratios) <= 1


def test_the_demo_does_not_mix_with_a_users_files(home):
    home.write("inputs/mine.csv", "mine")
    assert "your own files" in home.aircap("demo", status=1).stderr
    assert [path.name for path in home.root.rglob("*.*")] == ["mine.csv"]
