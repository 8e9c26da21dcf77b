"""Fitting a schedule to limits: against enumeration, a separate implementation's days, and the laws."""

import csv
import io
import json
from datetime import datetime
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from seasons import plain_retiming

import aircap
from aircap import AircapError

from homes import toml

A, D = "arrival", "departure"


def typed(*flights, **keys):
    """Each flight is (minute, direction), and then perhaps its registration and whether it is exempt."""
    return {
        "start": "00:00",
        "flights": [
            {"flight": f"ZZ{number}", "direction": direction, "time": f"{minute // 60:02}:{minute % 60:02}"}
            | {name: value for name, value in zip(("registration", "exempt"), more, strict=False) if value}
            for number, (minute, direction, *more) in enumerate(flights)
        ],
    } | keys


def obeys(flights, moved, keys):
    """The rules as the manual words them. `flights` are (minute, direction, registration, exempt)."""
    before, after = ([minute // 5 for minute in minutes] for minutes in ([each[0] for each in flights], moved))
    for flight, old, new in zip(flights, before, after, strict=True):
        if not 0 <= new < 3 * keys["slots"] or 5 * abs(new - old) > (0 if flight[3] else keys["max_shift_minutes"]):
            return False
    for aircraft in {flight[2] for flight in flights} - {None}:
        own = sorted((flight[0], flight[1], index) for index, flight in enumerate(flights) if flight[2] == aircraft)
        for (_, first, i), (_, second, j) in pairwise(own):
            least = min(keys["turnaround_minutes"], 5 * (before[j] - before[i]))
            if (first, second) == (A, D) and 5 * (after[j] - after[i]) < least:
                return False
    for limit, start in product(keys["limits"], set(after)):
        inside = [each[1] for each, at in zip(flights, after, strict=True) if 0 <= 5 * (at - start) < limit["minutes"]]
        counts = {"arrivals": inside.count(A), "departures": inside.count(D), "total": len(inside)}
        if any(counts[name] > limit.get(name, len(flights)) for name in counts):
            return False
    return True


def least_by_enumeration(flights, keys):
    reach = keys["max_shift_minutes"] // 5
    steps = range(3 * keys["slots"])
    choices = [[step - flight[0] // 5 for step in steps if abs(step - flight[0] // 5) <= reach] for flight in flights]
    for shifts in sorted(product(*choices), key=lambda shifts: sum(map(abs, shifts))):
        if obeys(flights, [flight[0] + 5 * shift for flight, shift in zip(flights, shifts, strict=True)], keys):
            return 5 * sum(map(abs, shifts))
    return None


def schedules(most_flights, slots):
    flight = st.tuples(
        st.integers(0, 15 * slots - 1),
        st.sampled_from([A, D]),
        st.sampled_from([None, "G1", "G1", "G2"]),
        st.sampled_from([False] * 5 + [True]),
    )
    return st.lists(flight, min_size=3, max_size=most_flights)


def rules(slots, most):
    numbers = st.dictionaries(st.sampled_from(["arrivals", "departures", "total"]), st.integers(1, most), min_size=1)
    limit = st.builds(lambda minutes, some: {"minutes": minutes, **some}, st.sampled_from([5, 10, 15, 60]), numbers)
    return st.fixed_dictionaries(
        {
            "slots": st.just(slots),
            "limits": st.lists(limit, min_size=1, max_size=2),
            "max_shift_minutes": st.integers(0, 17),
            "turnaround_minutes": st.sampled_from([0, 7, 10, 45]),
        }
    )


@settings(max_examples=min(150, 2 * settings().max_examples))
@given(schedules(5, slots=2), rules(slots=2, most=2))
def test_small_cases_equal_enumeration_and_so_does_the_least_shift_that_would_do(flights, keys):
    found, least = aircap.coordinate(typed(*flights, **keys)), least_by_enumeration(flights, keys)
    moved = [flight[0] + each.shift_minutes for flight, each in zip(flights, found.flights, strict=True)]
    assert (found.limits_met, found.optimal, obeys(flights, moved, keys)) == (least is not None,) * 3
    assert obeys(flights, moved, keys | {"limits": []})
    assert bool(found.to_dict()["breaches_after"]) == (least is None)
    if least is not None:
        assert found.minutes_moved == least
    else:
        shifts = range(keys["max_shift_minutes"] // 5 * 5 + 5, 30, 5)
        enough = (at for at in shifts if least_by_enumeration(flights, keys | {"max_shift_minutes": at}) is not None)
        assert found.least_max_shift_minutes == next(enough, None)
        assert found.no_shift_will_do == (found.least_max_shift_minutes is None)


@settings(max_examples=min(40, settings().max_examples))
@given(schedules(25, slots=8), rules(slots=8, most=9))
def test_looser_rules_never_move_more_and_a_schedule_that_fits_is_not_touched(flights, keys):
    def moved(flights, **changes):
        found = aircap.coordinate(typed(*flights, **keys | changes))
        return found.minutes_moved if found.limits_met else np.inf

    found, minutes = aircap.coordinate(typed(*flights, **keys)), moved(flights)
    looser = [{name: value + (name != "minutes") for name, value in limit.items()} for limit in keys["limits"]]
    assert moved(flights, limits=looser) <= minutes
    assert moved(flights, max_shift_minutes=keys["max_shift_minutes"] + 10) <= minutes
    assert moved(flights, turnaround_minutes=0) <= minutes == moved(flights, limits=keys["limits"] * 2)
    fitted = [(old[0] + new.shift_minutes, *old[1:]) for old, new in zip(flights, found.flights, strict=True)]
    assert moved(fitted) == 0 or not found.limits_met


def test_coordinations_are_equal_only_if_they_move_their_series_alike():
    def with_room_for(flights):
        return aircap.coordinate(
            typed((60, A, None, True), (60, D), slots=8, limits=[{"minutes": 5, "total": flights}])
        )

    assert with_room_for(1) != with_room_for(2) == with_room_for(3)


def test_a_turnaround_that_is_already_short_keeps_what_it_has():
    """Only one flight fits in a step, and the exempt ones leave the pair no choice but to move together."""
    fixed = [(minute, A, None, True) for minute in (55, 60)]
    keys = {"slots": 8, "limits": [{"minutes": 5, "total": 1}]}
    found = aircap.coordinate(typed((60, A, "g-abcd"), (90, D, "GABCD"), *fixed, **keys))
    assert [flight.proposed[:5] for flight in found.flights] in (
        ["01:05", "01:35", "00:55", "01:00"],
        ["00:50", "01:30", "00:55", "01:00"],
    )
    assert found.minutes_moved == 10
    assert aircap.coordinate(typed((60, A), (90, D), *fixed, **keys)).minutes_moved == 5


def test_a_search_from_two_sides_gives_what_a_plain_model_does_where_turnarounds_cost_minutes():
    costly = 0
    for seed in range(25):
        random = np.random.default_rng(seed)
        flights = [
            (minute + later, way, f"G{n}", bool(random.random() < 0.15))
            for n, minute in enumerate((5 * random.integers(0, 10, 14)).tolist())
            for way, later in ((A, 0), (D, 30))
        ]
        keys = typed(*flights, slots=10, limits=[{"minutes": 15, "arrivals": 3, "total": 4}], max_shift_minutes=60)
        found = aircap.coordinate(keys)
        assert plain_retiming(found._scenario.schedule, 12) == (found.minutes_moved if found.optimal else None)
        costly += (
            found.optimal and found.minutes_moved > aircap.coordinate(keys | {"turnaround_minutes": 0}).minutes_moved
        )
    assert costly >= 3


@pytest.mark.parametrize("day", range(3))
def test_changis_day_equals_a_separate_implementation_and_its_export_reads_back(reference, home, day):
    keys = json.loads((reference / "expected/coordination.json").read_text())[day]
    expected, file = keys.pop("minutes_moved"), reference / keys["demand"]
    keys |= {"demand": str(file), "airport": "SIN", "curve": [[8, 8]]}
    scenario = home.write("day.toml", toml(keys))
    result = json.loads(home.aircap("coordinate", scenario, "--format", "json").stdout)
    assert (result["minutes_moved"], result["optimal"], len(result["flights"])) == (expected, True, 1018)

    def minute(text):
        return 60 * (time := datetime.fromisoformat(text)).hour + time.minute

    aircraft = {
        (row["flight"], row["direction"], minute(row["scheduled"])): row["registration"]
        for row in csv.DictReader(io.StringIO(file.read_text()))
    }
    rows = [(row["flight"], row["direction"], minute(row["scheduled"])) for row in result["flights"]]
    flights = [(row[2], row[1], aircraft[row], False) for row in rows]
    assert obeys(flights, [minute(row["proposed"]) for row in result["flights"]], keys)

    exported = home.write("retimed.csv", home.aircap("coordinate", scenario, "--format", "csv").stdout)
    again = aircap.coordinate(keys | {"demand": str(exported)})
    assert sorted((each.flight, each.scheduled) for each in again.flights) == sorted(
        (row["flight"], row["proposed"]) for row in result["flights"]
    )
    assert (again.minutes_moved, again.expected_wait_before_minutes) == (0, result["expected_wait_after_minutes"])


RUSH = typed(*((480 + 5 * (n % 4), (A, D)[n % 2]) for n in range(24)), start="07:00", slots=12)


def test_the_wait_before_is_the_plans_and_the_wait_after_is_shorter():
    keys = RUSH | {"curve": [[4, 4]]}
    found = aircap.coordinate(keys | {"limits": [{"minutes": 15, "total": 5}]})
    assert found.expected_wait_before_minutes == aircap.allocate(keys).expected_delay.expected_wait_minutes
    assert found.expected_wait_after_minutes < found.expected_wait_before_minutes
    planned = aircap.allocate(keys | {"limits": [{"minutes": 15, "total": 5}]})
    assert "as it stands" in planned.warnings[0]


def test_with_no_capacity_the_flights_are_still_retimed_and_the_wait_is_said_to_be_unknown(home):
    found = aircap.coordinate(RUSH | {"airport": "SIN", "limits": [{"minutes": 15, "total": 5}]}, home=home.root)
    assert (found.optimal, found.expected_wait_before_minutes) == (True, None)
    assert found.warnings[0].startswith("the wait is not known: ")


def test_limits_that_cannot_be_met_name_the_hours_and_the_shift_and_drop_no_flight(home):
    """Six flights at 08:00 and one a step: five steps hold them but for one, and seven steps hold all."""
    keys = typed(*[(480, A)] * 6, start="07:00", slots=8, limits=[{"minutes": 5, "total": 1}], max_shift_minutes=10)
    scenario = home.write("tight.toml", toml(keys))
    printed = home.aircap("coordinate", scenario, status=1)
    assert "The least that would do is max_shift_minutes = 15." in printed.stdout
    assert "08:00 08:05 total 2 1 1" in " ".join(printed.stdout.split())
    listed = home.aircap("coordinate", scenario, "--format", "csv", status=1)
    assert (len(listed.stdout.splitlines()), "cannot be met" in listed.stderr) == (7, True)
    assert aircap.coordinate(keys | {"limits": [{"minutes": 120, "arrivals": 5}]}).no_shift_will_do


def test_a_search_that_has_no_time_claims_nothing():
    with pytest.raises(AircapError, match="reached its limit before it found a retiming"):
        aircap.coordinate(RUSH | {"limits": [{"minutes": 15, "total": 5}], "time_limit_seconds": 1e-9})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"limits": [{"minutes": 60, "total": -1}]},
            'limits item 1.total is "-1"; expected greater than or equal to 0',
        ),
        ({"limits": [{"minutes": 12, "total": 5}]}, 'limits item 1.minutes is "12"; expected a multiple of 5'),
        ({"limits": [{"minutes": 0, "total": 5}]}, 'limits item 1.minutes is "0"'),
        ({"limits": [{"total": 5}]}, "limits item 1.minutes is missing"),
        ({"limits": [{"minutes": 60}]}, "limits item 1: it limits nothing"),
        ({"limits": [{"minutes": 60, "totl": 5}]}, 'did you mean "total"?'),
        *(
            ({"limits": [{"minutes": 60, "total": 5, **hours}]}, message)
            for hours, message in (
                ({"from": "07:00"}, "limits item 1: give both from and until"),
                ({"from": "22:00", "until": "06:00"}, 'give one limit until "24:00" and another from "00:00"'),
                ({"from": "07:00", "until": "07:00"}, "which is not before until"),
                ({"from": "07:00", "until": "24:05"}, "limits item 1.until: expected a time of day"),
                ({"from": 7, "until": "09:00"}, "limits item 1.from: expected a time of day"),
                ({"from": "07:02", "until": "09:00"}, "windows start every 5 minutes"),
                ({"form": "07:00", "until": "09:00"}, 'did you mean "from"?'),
                ({"from": "20:00", "until": "21:00"}, "no limit holds in the scenario's hours"),
            )
        ),
        ({"limits": []}, 'limits: expected "declared", or a list'),
        ({"limits": {"minutes": 60, "total": 5}}, 'limits: expected "declared", or a list'),
        ({"limits": "declard"}, 'limits: expected "declared", or a list'),
        ({"limits": "declared"}, 'limits: "declared" needs an airport'),
        ({"limits": None}, "there are no limits"),
        ({"limits": None, "max_shift_minutes": 5}, "max_shift_minutes needs limits"),
        ({"max_shift_minutes": -5}, 'max_shift_minutes is "-5"'),
        ({"turnaround_minutes": "long"}, 'turnaround_minutes is "long"'),
        ({"flights": None, "slots": 1, "arrivals": [3], "departures": [3]}, "limits need a flight list"),
        ({"fixes": []}, "coordination and fixes do not combine"),
    ],
)
def test_limits_that_make_no_sense_are_refused(keys, message):
    with pytest.raises(AircapError) as error:
        aircap.coordinate(RUSH | {"limits": [{"minutes": 60, "total": 9}]} | keys)
    assert message in str(error.value)


def test_a_run_publishes_each_flight_and_a_page_and_a_bad_scenario_stops_no_other(home):
    rows = [f"{name},arrival,2024-03-01 08:00" for name in ("<b>1", "=2+2", "AB3")]
    home.write("scenarios/flights.csv", ["flight,direction,scheduled", *rows])
    keys = {"demand": "flights.csv", "start": "2024-03-01 07:00", "slots": 8, "limits": [{"minutes": 10, "total": 1}]}
    fits = home.write("scenarios/fits.toml", toml(keys | {"curve": [[3, 3]]}))
    home.write("scenarios/tight.toml", toml(keys | {"max_shift_minutes": 5}))
    home.write("scenarios/bad.toml", toml(keys | {"limits": [{"minutes": 7, "total": 1}]}))
    printed = home.aircap("run", status=1)
    assert "scenarios/bad.toml: limits item 1.minutes" in printed.stderr
    assert "tight: its limits cannot be met with moves of up to 5 minutes; max_shift_minutes = 10" in printed.stderr
    assert "0 plans, 2 coordinated schedules" in printed.stdout

    result = json.loads(home.aircap("coordinate", fits, "--format", "json").stdout)
    names = "minutes_moved, flights_moved, optimal, expected_wait_before_minutes, expected_wait_after_minutes"
    assert home.sql(f"SELECT {names} FROM coordinations WHERE limits_met") == [
        tuple(map(result.get, names.split(", ")))
    ]
    assert home.sql("SELECT flight, proposed FROM coordinated_flights WHERE scenario = 'fits' ORDER BY 2") == [
        ("<b>1", "2024-03-01T07:50:00"),
        ("=2+2", "2024-03-01T08:00:00"),
        ("AB3", "2024-03-01T08:10:00"),
    ]
    assert "'=2+2" in home.aircap("coordinate", fits, "--format", "csv").stdout

    page, tight = ((home.paths.report / f"scenarios/{name}.html").read_text() for name in ("fits", "tight"))
    for sentence in home.aircap("coordinate", fits).stdout.splitlines()[:2]:
        assert sentence in page
    assert ("&lt;b&gt;1" in page, "<b>1" in page, "Still over" in page, "Still over" in tight) == (
        True,
        False,
        False,
        True,
    )
    assert 'href="scenarios/tight.html"' in (home.paths.report / "index.html").read_text()
    home.aircap("plot", "fits", "-o", home.root / "fits.svg")
    assert "Movements in 10 minutes" in (home.root / "fits.svg").read_text()


def test_a_limit_for_other_hours_is_said_to_have_no_effect():
    limits = [{"minutes": 60, "total": 99}, {"minutes": 60, "total": 1, "from": "20:00", "until": "21:00"}]
    assert aircap.coordinate(RUSH | {"limits": limits}).warnings[0].startswith("limits item 2 has no effect")


def test_the_demos_day_is_fitted_to_its_declaration_and_a_fuller_day_is_warned_of(demo):
    keys = {"airport": "DEMO", "start": "2025-04-01 00:00", "max_shift_minutes": 60, "limits": "declared"}
    keys["demand"] = str(demo.paths.scenarios / "simulated-timetable.csv")
    found, declared = aircap.coordinate(keys, home=demo.root), aircap.declare("DEMO", home=demo.root)
    assert (found.limits, found.optimal, found.warnings) == (list(declared.limits), True, ())
    typed_again = aircap.coordinate(keys | {"limits": declared.to_dict()["limits"]}, home=demo.root)
    assert typed_again.minutes_moved == found.minutes_moved > 0
    assert "Movements in 15 minutes" in found._repr_svg_()
    fuller = aircap.coordinate(keys | {"growth": 1.07}, home=demo.root)
    assert f"more than the {declared.movements:,} movements that are declared" in fuller.warnings[0]
    assert demo.sql("SELECT limits_met, optimal FROM coordinations") == [(True, True)]
