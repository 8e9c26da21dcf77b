"""A key that would have no effect in its scenario is refused by name."""

import pytest

from aircap import AircapError, allocate, coordinate

from homes import PAPER, count_file

FLIGHTS = {"flights": [{"flight": "ZZ1", "direction": "arrival", "time": "08:00"}], "curve": [[5, 5]]}
DEMAND = {"arrivals": [1], "departures": [1]}
OUTCOMES = [{"name": name, "probability": 0.5, "curve": [[5, 5]]} for name in "ab"]


@pytest.mark.parametrize(
    ("scenario", "key", "value"),
    [
        (PAPER, "corrected", False),
        (PAPER, "max_shift_minutes", 10),
        (PAPER, "air_cost", 3),
        (PAPER, "as_of", "2024-01-01 08:00"),
        (PAPER | {"start": "12:00"}, "as_of", "2024-01-01 08:00"),
        (PAPER | {"objective": "terminal"}, "gamma", 2),
        (DEMAND | {"outcomes": OUTCOMES}, "curve", [[9, 9]]),
        (DEMAND | {"outcomes": OUTCOMES}, "method", "rank"),
        (DEMAND | {"configurations": [{"name": "North", "curve": [[5, 5]]}]}, "weather", "IFR"),
        ({"airports": [PAPER | {"name": "Hub", "alpha": 0.6}]}, "alpha", 0.6),
    ],
)
def test_in_a_plan(scenario, key, value):
    assert allocate(scenario).optimal
    with pytest.raises(AircapError, match=rf"{key} (needs|has no effect)"):
        allocate(scenario | {key: value})


@pytest.mark.parametrize(
    "given",
    [{"alpha": 0.7}, {"gamma": 2}, {"power": 2}, {"objective": "total"}, {"engine": "highs"}, {"alternatives": True}],
)
def test_in_a_coordination(given):
    limited = FLIGHTS | {"limits": [{"minutes": 15, "total": 2}]}
    assert coordinate(limited).limits_met
    assert allocate(limited | given).cost == 0
    with pytest.raises(AircapError, match=f"{next(iter(given))} is for a plan"):
        coordinate(limited | given)


def test_a_correction_that_cannot_be_used(home):
    home.write("inputs/sfo.csv", count_file())
    on_another_curve = DEMAND | {"airport": "SFO", "percentile": 100}
    assert allocate(on_another_curve, home=home.build().root).optimal
    with pytest.raises(AircapError, match="corrected needs the capacity to quote"):
        allocate(on_another_curve | {"corrected": True}, home=home.root)
