"""Crossing, dependent and joined runways, and visual approaches: against real airports, a simulation and the laws."""

import json
from importlib.resources import files
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aircap
from aircap.capacity.spacing.streams import streams_named_in
from aircap.report.runway_diagram import runway_diagram

from homes import toml
from runway_events import errors_percent, simulated_points

ROLES = {"A": "arrivals", "D": "departures", "M": "mixed"}


def keys_of(runways, *pairs, **more):
    """`runways` is as in "9=A 18=D", and a pair as in ("9", "18", "crossing") or ("9L", "9R", 3000)."""
    named = (word.split("=") for word in runways.split())
    return {
        "standard": "ICAO",
        "fleet": {"M": 85, "H": 15},
        "runways": [{"name": name, "role": ROLES[role]} for name, role in named],
        "pairs": [
            {"runways": [first, second], "layout" if isinstance(lie, str) else "centrelines_ft": lie}
            | ({"intersection_ft": feet} if feet else {})
            for first, second, lie, *feet in pairs
        ],
    } | more


def airfield(runways, *pairs, **more):
    return aircap.airfield_curves(keys_of(runways, *pairs, **more))


def example(name):
    return aircap.airfield_curves(files("aircap.examples") / "airfields" / f"{name}.toml")


@pytest.mark.parametrize(
    ("name", "is_visual", "low", "high"),
    [
        ("gatwick", False, 55, 55),
        ("san-diego", True, 48, 57),
        ("heathrow", False, 88, 92),
        ("laguardia", True, 78, 85),
        ("laguardia", False, 69, 74),
        ("san-francisco", True, 100, 110),
        ("san-francisco", False, 70, 72),
    ],
)
def test_real_airports_come_within_10_percent_of_their_published_ranges(name, is_visual, low, high):
    found = example(name)
    assert 0.9 * low <= (found.visual if is_visual else found).total_an_hour <= 1.1 * high


@pytest.mark.parametrize("buffer", ["flat", "Harris"])
def test_a_gap_that_holds_a_departure_has_the_buffer_too(buffer):
    """55 s to vacate, 2 NM at 120 kt, and the buffer."""
    keys = {"fleet": {"M": 100}, "speed_kt": 120, "least_departure_seconds": 90, "buffer": buffer}
    for more, seconds in (({}, 130), ({"buffer_seconds": 25}, 140), ({"gap_buffer_seconds": 0}, 115)):
        assert airfield("9=M", **keys, **more).total_an_hour == pytest.approx(2 * 3600 / seconds)


def test_the_faas_minima_for_the_threshold_hold_only_there():
    """An I at 89 kt loses 14.55 s in each mile behind an F, and 15.62 s behind a B."""
    seconds = airfield("9=A", standard="FAA", fleet={"B": 10, "F": 80, "I": 10}, buffer_seconds=0).arrival_seconds
    pace = 3600 / 89
    assert (seconds["F"]["I"], seconds["B"]["I"]) == pytest.approx(
        (3 * pace + 6 * 14.55, 5 * pace + 6 * 15.62), abs=0.1
    )
    short = airfield("9=A", standard="FAA", fleet={"F": 90, "I": 10}, buffer_seconds=0, approach_nm=1)
    assert short.arrival_seconds["F"]["I"] == pytest.approx(4 * pace, abs=0.01)


def test_visual_approaches_are_closer_until_the_occupancy_binds():
    visual = airfield("9=A", fleet={"M": 50, "H": 50}, speed_kt=120, approaches="visual", buffer_seconds=10)
    assert visual.arrival_seconds == {"M": {"M": 67, "H": 67}, "H": {"M": 118, "H": 91}}
    vacating = airfield("9=A", fleet={"M": 100}, approaches="visual", occupancy_seconds=72)
    assert (vacating.total_an_hour, vacating.limited_by) == (50, "the time that arrivals take to vacate 9")


FLEETS = [("FAA", {"F": 60, "G": 40}), ("ICAO", {"M": 85, "H": 15}), ("ICAO", {"M": 55, "H": 42, "J": 3})]
SAN_FRANCISCO = (
    "28L=A 28R=A 1L=D 1R=D",
    ("28L", "28R", 750),
    ("1L", "1R", 750),
    *((first, second, "crossing") for first in ("28L", "28R") for second in ("1L", "1R")),
)
LAYOUTS = {
    "mixed": ("9=M",),
    "crossing": ("9=A 18=D", ("9", "18", "crossing")),
    "crossing near both thresholds": ("9=A 18=D", ("9", "18", "crossing", 1000, 1000)),
    "crossing far from both": ("9=A 18=D", ("9", "18", "crossing", 9000, 10000)),
    "crossing arrivals": ("9=A 18=A", ("9", "18", "crossing")),
    "crossing departures": ("9=D 18=D", ("9", "18", "crossing", 2000, 6000)),
    "departures that cross in the air": ("9=D 18=D", ("9", "18", "crossing", 7000, 9000)),
    "crossing, one mixed": ("9=M 18=D", ("9", "18", "crossing")),
    "crossing, one mixed and one for arrivals": ("9=M 18=A", ("9", "18", "crossing")),
    "crossing, both mixed": ("9=M 18=M", ("9", "18", "crossing")),
    "converging": ("9=A 14=D", ("9", "14", "converging", 9000, 9000)),
    "dependent": ("9L=A 9R=A", ("9L", "9R", 3000)),
    "dependent, both mixed": ("9L=M 9R=M", ("9L", "9R", 2600)),
    "two close pairs that cross": SAN_FRANCISCO,
    "one crosses two": ("9=A 18L=D 18R=D", ("9", "18L", "crossing"), ("9", "18R", "crossing")),
}
ROUGHER_IF_HEAVY = ("crossing, one mixed", "two close pairs that cross", "one crosses two")


@pytest.mark.parametrize(("standard", "fleet"), FLEETS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_curve_agrees_with_an_event_simulation_within_3_percent_or_4_and_a_half_in_heavy_crossings(
    layout, standard, fleet
):
    keys = keys_of(*LAYOUTS[layout], standard=standard, fleet=fleet)
    errors = errors_percent(aircap.airfield_curves(keys).vertices_an_hour, simulated_points(keys))
    assert abs(errors).max() < (4.5 if "J" in fleet and layout in ROUGHER_IF_HEAVY else 3)


def test_the_nearer_the_intersection_the_nearer_to_two_runways():
    totals = [airfield("9=A 18=D", ("9", "18", "crossing", feet, feet)).total_an_hour for feet in (500, 5000, 9000)]
    one, two = airfield("9=M").total_an_hour, airfield("9=A 18=D", ("9", "18", "independent")).total_an_hour
    assert 0.85 * two < totals[0] < two
    assert totals[0] > totals[1] > totals[2] == pytest.approx(one, rel=0.05)


def test_dependent_approaches_lie_between_close_and_independent_ones_and_visual_ones_need_no_stagger():
    close, dependent, apart = (airfield("9L=A 9R=A", ("9L", "9R", ft), approaches="both") for ft in (2499, 2500, 3600))
    assert close.total_an_hour < dependent.total_an_hour < apart.total_an_hour
    assert dependent.visual.vertices_an_hour == apart.visual.vertices_an_hour
    assert airfield("9L=A 9R=A", ("9L", "9R", "dependent")).vertices_an_hour == dependent.vertices_an_hour
    assert "side by side" in close.notes[0]


@pytest.mark.parametrize(
    ("fleet", "feet", "an_hour"), [("B", (9000, 9000), 30), ("B", (9000, 2000), 60), ("C", (9000, 9000), 3600 / 54.77)]
)
def test_departures_keep_their_wake_interval_only_where_both_paths_cross_in_the_air(fleet, feet, an_hour):
    """A B waits 2 minutes behind a B, and a C behind a C only for the roll to the intersection."""
    found = airfield("9=D 18=D", ("9", "18", "crossing", *feet), standard="FAA", fleet={fleet: 100})
    assert found.total_an_hour == pytest.approx(an_hour, abs=0.01)


def test_dependent_approaches_keep_a_mile_and_a_half_apart_from_3600_feet():
    """At 120 kt and with no buffer, each follows the other by the diagonal's part along the track."""
    rules = {"fleet": {"M": 100}, "speed_kt": 120, "buffer_seconds": 0, "least_arrival_nm": 1.5, "occupancy_seconds": 0}
    for feet, diagonal_nm in ((3599, 1), (3600, 1.5), (4300, 1.5)):
        keys = keys_of("9L=A 9R=A", ("9L", "9R", feet), **rules)
        keys["pairs"][0]["layout"] = "dependent parallel"
        seconds = 30 * (diagonal_nm**2 - (feet / 6076) ** 2) ** 0.5
        assert aircap.airfield_curves(keys).total_an_hour == pytest.approx(3600 / seconds)
    three = [airfield("9L=A 9C=A 9R=A", ("9L", "9C", feet)) for feet in (3700, 3900)]
    assert [each.pairs[0].layout for each in three] == ["dependent parallel", "independent"]
    assert three[0].total_an_hour < three[1].total_an_hour


@pytest.mark.parametrize("role", "AD")
def test_on_visual_approaches_close_parallels_fly_in_pairs_unless_there_is_wake_between(role):
    def totals(fleet):
        lies = (750, "independent")
        layouts = [(f"9L={role}",), *((f"9L={role} 9R={role}", ("9L", "9R", lie)) for lie in lies)]
        return [airfield(*each, standard="FAA", fleet=fleet, approaches="visual").total_an_hour for each in layouts]

    (one, close, apart), (one_heavy, close_heavy, _) = totals({"F": 100}), totals({"B": 100})
    assert close == pytest.approx(apart) == 2 * one
    assert close_heavy == pytest.approx(one_heavy)


@pytest.mark.parametrize(
    ("layout", "limit"),
    [
        (("9=M",), "arrivals and departures taking turns on 9"),
        (("9L=A 9R=D",), "the separation between arrivals on 9L, and by the interval between departures on 9R"),
        (LAYOUTS["crossing"], "the crossing of 9 and 18"),
        (LAYOUTS["dependent"], "the stagger between the approaches to 9L and 9R"),
        (("9L=A 9R=A", ("9L", "9R", 900)), "the close parallels 9L/9R, which count as one runway for wake"),
        (("9=D 18=D", ("9", "18", "crossing", 0, 0)), "the interval between departures on 9 and 18"),
    ],
)
def test_the_constraint_that_binds_is_named(layout, limit):
    fleet = {"M": 100} if "9=D" in layout[0] else {"M": 85, "H": 15}
    assert airfield(*layout, fleet=fleet).limited_by == limit


def is_under(lower, higher):
    """To a thousandth of a flight an hour, however an arrival and a departure count."""

    def most(each, weight):
        return max(weight * arrivals + (1 - weight) * departures for arrivals, departures in each.vertices_an_hour)

    return all(most(lower, step / 20) <= most(higher, step / 20) + 1e-3 for step in range(21))


role, feet = st.sampled_from("ADM"), st.integers(0, 12_000)
rules = st.fixed_dictionaries(
    {
        "fleet": st.lists(st.integers(0, 9), min_size=4, max_size=4)
        .filter(any)
        .map(lambda parts: dict(zip("JHML", (part / sum(parts) for part in parts), strict=True))),
        "convention": st.sampled_from(["leader joins", "follower joins", "leader lands"]),
        "buffer": st.sampled_from(["flat", "Harris"]),
        "buffer_seconds": st.integers(0, 40),
        "least_arrival_nm": st.floats(2, 6),
        "least_departure_seconds": st.integers(40, 150),
        "release_nm": st.floats(0.5, 4),
        "occupancy_seconds": st.integers(30, 90),
    }
)


@st.composite
def systems(draw):
    """Two parallels and two more across them, or some of those."""
    names = draw(st.lists(st.sampled_from(["9L", "9R", "18L", "18R"]), min_size=2, max_size=4, unique=True))
    across = st.just(("independent",)) | st.tuples(st.sampled_from(["crossing", "converging"]), feet, feet)
    pairs = [
        (first, second, *draw(st.tuples(st.integers(700, 5000)) if first[:-1] == second[:-1] else across))
        for first, second in combinations(names, 2)
    ]
    return [f"{name}={draw(role)}" for name in names], pairs


@settings(max_examples=60)
@given(role, role, st.sampled_from(["crossing", "converging"]), feet, feet, rules)
def test_a_crossing_pair_lies_between_either_runway_and_two_free_ones(first, second, layout, near, far, rules):
    crossing = airfield(f"9={first} 18={second}", ("9", "18", layout, near, far), **rules)
    assert is_under(airfield(f"9={first}", **rules), crossing)
    assert is_under(airfield(f"18={second}", **rules), crossing)
    assert is_under(crossing, airfield(f"9={first} 18={second}", ("9", "18", "independent"), **rules))


@settings(max_examples=40)
@given(systems(), rules)
def test_visual_is_never_below_instrument(system, rules):
    both = airfield(" ".join(system[0]), *system[1], **rules, approaches=["visual", "instrument"])
    assert is_under(both, both.visual)


@settings(max_examples=60)
@given(systems(), rules, st.floats(1, 2), st.data())
def test_a_wider_separation_never_helps(system, rules, factor, data):
    runways, pairs = " ".join(system[0]), system[1]
    before = airfield(runways, *pairs, **rules)
    key = data.draw(st.sampled_from([key for key in rules if key.endswith(("_nm", "_seconds"))]))
    assert is_under(airfield(runways, *pairs, **rules | {key: rules[key] * factor}), before)
    further = [(*pair[:3], *(each * factor for each in pair[3:])) for pair in pairs]
    assert is_under(airfield(runways, *further, **rules), before)


@settings(max_examples=60)
@given(systems(), rules)
def test_one_more_runway_or_role_never_hurts(system, rules):
    (*others, last), pairs = system
    whole, name = airfield(" ".join(system[0]), *pairs, **rules), last[:-2]
    assert is_under(airfield(" ".join(others), *(pair for pair in pairs if name not in pair), **rules), whole)
    assert is_under(whole, airfield(" ".join([*others, f"{name}=M"]), *pairs, **rules))


@settings(max_examples=15)
@given(systems())
def test_the_diagram_crosses_no_runways_that_are_said_not_to(system):
    found = airfield(" ".join(system[0]), *system[1])
    drawn = {runway.name: runway for runway in runway_diagram(streams_named_in(found.runways), found.pairs).runways}
    crossing = [pair for pair in found.pairs if pair.layout == "crossing"]
    for pair in found.pairs if len(crossing) < 2 else ():
        assert drawn[pair.runways[0]].crosses(drawn[pair.runways[1]], 1) == (pair in crossing)


def test_the_diagram_of_san_francisco_has_left_on_the_left_and_all_four_crossings():
    found = example("san-francisco")
    drawn = {runway.name: runway for runway in runway_diagram(streams_named_in(found.runways), found.pairs).runways}
    assert drawn["1L"].threshold.real < drawn["1R"].threshold.real
    assert drawn["28L"].threshold.imag > drawn["28R"].threshold.imag  # further south
    assert all(drawn[first].crosses(drawn[second]) for first in ("28L", "28R") for second in ("1L", "1R"))


def test_init_gives_examples_that_the_command_reads_with_a_curve_for_each_weather(home):
    home.aircap("init")
    path = home.root / "examples/laguardia.toml"
    found = json.loads(home.aircap("airfield", path, "--format", "json").stdout)
    assert (found["approaches"], found["visual"]["approaches"]) == ("instrument", "visual")
    assert "(22 | 13), on visual approaches: up to" in home.aircap("airfield", path).stdout
    assert "60,37,37,visual\n" in home.aircap("airfield", path, "--format", "csv").stdout


def test_a_scenario_and_a_practical_capacity_take_the_weather_as_it_comes_and_the_page_gives_the_record(home):
    """SFO flies 10 arrivals and 10 departures a slot, in bad weather on half of its days."""
    rows = [
        f"SFO,2024-03-{day:02} {slot // 4:02}:{slot % 4 * 15:02},10,10,{'VFR' if day % 2 else 'IFR'}"
        for day in range(11, 19)
        for slot in range(24, 88)
    ]
    home.write("inputs/sfo.csv", "\n".join(["airport,time,arrivals,departures,weather", *rows]))
    for name in ("instrument", "visual", "both"):
        more = {"compared_with": "one-runway", "approaches": name, "airport": "SFO"}
        home.write(f"airfields/{name}.toml", toml(keys_of("9L=A 9R=D", **more)))
    home.write("airfields/one-runway.toml", toml(keys_of("9=M", airport="SFO")))
    rush = {"airfield": "both", "arrivals": [60, 0, 0, 0], "departures": [0] * 4, "sustained": False}
    home.write("scenarios/changing.toml", toml(rush | {"weather": ["VFR", "MVFR", "IFR", "VMC"]}))
    home.write("scenarios/unknown.toml", toml(rush))
    home.write("inputs/taf.txt", "202403191730 TAF KSFO 191730Z 1918/2024 28010KT P6SM SKC FM192030 28010KT 1SM OVC005")
    forecast = {"airport": "SFO", "weather": "forecast", "start": "2024-03-19 13:00", "as_of": "2024-03-19 12:00"}
    home.write("scenarios/forecast.toml", toml(rush | forecast))
    home.aircap("run")
    with pytest.raises(aircap.AircapError, match="weather has no effect, since visual has one curve"):
        aircap.allocate(rush | {"airfield": "visual", "weather": "IFR"}, home=home.root)

    def landed(scenario):
        return [
            flights
            for (flights,) in home.sql(f"SELECT arrivals FROM allocations WHERE scenario = '{scenario}' ORDER BY slot")
        ]

    assert (landed("changing"), landed("unknown"), landed("forecast")) == ([13, 9, 9, 13], [9] * 4, [13, 13, 9, 9])
    assert "planned on instrument approaches" in home.one(
        "SELECT warnings FROM allocation_summaries WHERE scenario = 'unknown'"
    )
    movements = dict(home.sql("SELECT airfield, movements FROM practical_capacities"))
    assert movements["instrument"] < movements["both"] < movements["visual"]
    assert "one-runway, which a gain is over, is 26% below the record of 80" in home.one(
        "SELECT caveat FROM practical_capacities WHERE airfield = 'both'"
    )
    page = " ".join((home.paths.report / "airfields/both.html").read_text().split())
    assert page.index("record is 80 movements") < page.index("far apart") < page.index("more movements a day")
    assert ("<title>9L: arrivals</title>" in page, "limited by the separation between arrivals on 9L" in page) == (
        True,
        True,
    )
