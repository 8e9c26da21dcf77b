"""What-if airfields: against published examples, an independent simulation, and common sense."""

import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aircap
from aircap.capacity.airfields.standards import STANDARDS

from homes import TestHome, toml
from runways import SITES, fly, reach


def runways(*roles):
    return [{"name": name, "role": role} for name, role in zip(("9L", "9R", "9C", "10"), roles, strict=False)]


def airfield(*roles, **keys):
    return aircap.airfield_curves({"runways": runways(*roles), **keys})


def by_pair(classes, rows):
    return {leader: dict(zip(classes, row, strict=True)) for leader, row in zip(classes, rows, strict=True)}


def matrix(table):
    return np.array([list(row.values()) for row in table.values()])


@pytest.fixture(scope="module")
def examples(reference):
    return {each["id"]: each for each in json.loads((reference / "expected/runway-examples.json").read_text())}


def own_standard(inputs, classes, **more):
    return {
        "standard": "own",
        "fleet": dict(zip(classes, inputs["mix"], strict=True)),
        "speed_kt": dict(zip(classes, inputs["speed_kt"], strict=True)),
        "occupancy_seconds": dict(zip(classes, inputs.get("rot_s", [50] * 3), strict=True)),
        "arrival_nm": by_pair(classes, inputs["separation_nm"]),
        "approach_nm": inputs["path_nm"],
        "buffer_seconds": 0,
    } | more


def test_tranis_example_under_each_convention_and_in_mixed_use(examples):
    inputs, expected = examples["trani-arrivals"]["inputs"], examples["trani-arrivals"]["recomputed"]
    keys = own_standard(inputs, inputs["classes"])
    assert matrix(airfield("arrivals", **keys).arrival_seconds) == pytest.approx(np.array(expected["gaps_s"]), abs=0.01)
    buffered = {"buffer": "Harris", "buffer_seconds": 1.645 * inputs["sigma_s"]}
    for name, more in {
        "arrivals": {},
        "arrivals_buffered": buffered,
        "arrivals_if_follower_at_gate": {"convention": "follower joins"},
        "arrivals_if_threshold": {"convention": "leader lands"},
    }.items():
        assert airfield("arrivals", **keys | more).arrivals_an_hour == pytest.approx(expected[name], abs=0.01)
    mixed = airfield("mixed", **keys | buffered, least_departure_seconds=90, gap_buffer_seconds=0)
    assert mixed.vertices_an_hour[-1] == pytest.approx((24.6, 27.1), abs=0.05)


def test_the_examples_of_buffers_and_of_departures(examples):
    example = examples["pdca-arrivals-buffered"]
    found = airfield("arrivals", **own_standard(example["inputs"], "abc", buffer="Harris", buffer_seconds=15))
    published = np.add(example["published"]["gaps_s"], example["published"]["buffers_s"])
    assert matrix(found.arrival_seconds) == pytest.approx(published, abs=0.03)
    assert found.arrivals_an_hour == pytest.approx(example["published"]["arrivals"], abs=example["tolerance"])

    for buffer, name in ((0, "arrivals"), (10, "arrivals_buffered")):
        found = airfield("arrivals", fleet={"H": 1}, speed_kt=150, buffer_seconds=buffer)
        assert found.arrivals_an_hour == pytest.approx(examples["gmu-one-class"]["published"][name], abs=0.05)

    inputs = examples["departures-only"]["inputs"]
    keys = {"standard": "own", "speed_kt": 140, "fleet": dict(zip(inputs["classes"], inputs["mix"], strict=True))}
    found = airfield("departures", **keys, departure_seconds=by_pair(inputs["classes"], inputs["departure_gap_s"]))
    assert found.departures_an_hour == pytest.approx(examples["departures-only"]["published"]["departures"], abs=0.05)


def test_the_examples_in_a_fixed_order(examples):
    """They are in statute miles throughout, so their distances and speeds can stand as they are."""

    def landed(inputs, order, speeds):
        found = airfield(
            "mixed",
            standard="own",
            order=list(order),
            speed_kt=dict(zip(inputs["classes"], speeds, strict=True)),
            arrival_nm=by_pair(inputs["classes"], inputs["separation_mi"]),
            approach_nm=inputs["path_mi"],
            occupancy_seconds=inputs["rot_s"],
            least_departure_seconds=inputs["departure_gap_s"],
            convention="follower joins",
            buffer_seconds=0,
        )
        return found, [found.arrival_seconds[order[at]][order[at + 1]] for at in range(len(order) - 1)]

    example = examples["horonjeff-12-2"]
    _, gaps = landed(example["inputs"], "BAABA", example["inputs"]["speed_mph"])
    assert gaps == pytest.approx(np.diff(example["published"]["threshold_s"]))
    example = examples["kkjkj-mixed"]
    found, gaps = landed(example["inputs"], "KKJKJ", [3600 / pace for pace in example["inputs"]["seconds_per_mi"]])
    assert gaps == pytest.approx(np.diff(example["published"]["threshold_s"]))
    assert found.arrivals_an_hour == pytest.approx(example["published"]["arrivals"], abs=0.05)
    assert sum(found.vertices_an_hour[-1]) == pytest.approx(example["recomputed"]["total"], abs=0.05)


def simulated(name, fleet, least_in_a_gap, vacating=True, count=20_000):
    """Arrivals and departures an hour, flight by flight, with the defaults. A gap is stretched to hold that many."""
    standard, random = STANDARDS[name], np.random.default_rng(0)
    landing, leaving = (
        random.choice(list(fleet), n, p=np.array(list(fleet.values())) / 100).tolist() for n in (count, 6 * count)
    )
    now = may_roll = left = 0
    for leader, follower in pairwise(landing):
        ahead, behind = standard.speed_kt[leader] / 3600, standard.speed_kt[follower] / 3600
        miles = standard.arrival_nm.get(leader, {}).get(follower, 3)
        # The leader is 6 NM out, with the follower `miles` behind it; or the follower closes up to that at touchdown.
        lands = now + max((6 + miles) / behind - 6 / ahead, miles / behind) + 15
        clear, in_gap = now + vacating * standard.occupancy_seconds[leader], 0
        while (roll := max(clear, may_roll)) + 2 / behind + 15 <= lands or in_gap < least_in_a_gap:
            lands = max(lands, roll + 2 / behind + 15)
            may_roll = roll + standard.departure_seconds.get(leaving[left], {}).get(leaving[left + 1], 60)
            left, in_gap = left + 1, in_gap + 1
        now = lands
    return 3600 * (count - 1) / now, 3600 * left / now


FLEETS = [
    ("ICAO", {"M": 100}),
    ("ICAO", {"M": 85, "H": 15}),
    ("ICAO", {"M": 55, "H": 42, "J": 3}),
    ("ICAO", {"L": 15, "M": 70, "H": 15}),
    ("RECAT-EU", {"B": 20, "C": 5, "D": 60, "E": 15}),
    ("FAA", {"B": 8, "C": 4, "E": 5, "F": 55, "G": 20, "H": 6, "I": 2}),
]


@pytest.mark.parametrize(("standard", "fleet"), FLEETS)
def test_mixed_use_agrees_with_a_simulation_within_2_percent(standard, fleet):
    curve = airfield("mixed", standard=standard, fleet=fleet).vertices_an_hour
    for least_in_a_gap in (0, 1):
        arrivals, departures = simulated(standard, fleet, least_in_a_gap)
        assert reach(curve, arrivals / (arrivals + departures)) == pytest.approx(arrivals + departures, rel=0.02)


def test_close_parallels_lie_between_one_runway_and_two_and_agree_with_the_simulation():
    fleet, pair = {"M": 85, "H": 15}, {"runways": ["9L", "9R"]}
    close = airfield("mixed", "mixed", fleet=fleet, pairs=[pair | {"centrelines_ft": 1200}])
    one, two = airfield("mixed", fleet=fleet), airfield("arrivals", "departures", fleet=fleet)
    assert (close.arrivals_an_hour, close.departures_an_hour) == (one.arrivals_an_hour, one.departures_an_hour)
    assert one.total_an_hour < close.total_an_hour < two.total_an_hour
    arrivals, departures = simulated("ICAO", fleet, 1, vacating=False)
    assert reach(close.vertices_an_hour, arrivals / (arrivals + departures)) == pytest.approx(
        arrivals + departures, rel=0.02
    )
    apart = airfield("arrivals", "departures", fleet=fleet, pairs=[pair | {"centrelines_ft": 2500}])
    assert (apart.vertices_an_hour, apart.notes, "9L and 9R" in two.notes[0]) == (two.vertices_an_hour, [], True)


roles = st.lists(st.sampled_from(["arrivals", "departures", "mixed"]), min_size=1, max_size=3)
rules = st.fixed_dictionaries(
    {
        "fleet": st.lists(st.integers(0, 9), min_size=4, max_size=4)
        .filter(any)
        .map(lambda parts: dict(zip("JHML", (part / sum(parts) for part in parts), strict=True))),
        "speed_kt": st.fixed_dictionaries({"L": st.integers(50, 140), "H": st.integers(130, 170)}),
        "convention": st.sampled_from(["leader joins", "follower joins", "leader lands"]),
        "buffer": st.sampled_from(["flat", "Harris"]),
        "buffer_seconds": st.integers(0, 60),
        "least_arrival_nm": st.floats(2, 6),
        "least_departure_seconds": st.integers(40, 150),
        "release_nm": st.floats(1, 4),
        "occupancy_seconds": st.integers(30, 90),
    }
)


def is_under(lower, higher):
    return all(higher.curves[minutes].envelopes(*v) for minutes, curve in lower.curves.items() for v in curve.vertices)


@settings(max_examples=150)
@given(roles, rules, st.booleans(), st.data())
def test_a_wider_separation_never_raises_a_curve(roles, rules, close, data):
    if close and len(roles) > 1:
        rules["pairs"] = [{"runways": ["9L", "9R"], "layout": "close parallel"}]
    leader, follower = data.draw(st.sampled_from("JHML")), data.draw(st.sampled_from("JHML"))
    rules |= {"arrival_nm": {leader: {follower: 4}}, "departure_seconds": {leader: {follower: 70}}}
    factor = data.draw(st.floats(1, 2))
    wider = {
        key: rules[key] * factor
        for key in rules
        if key.endswith(("_nm", "_seconds")) and not isinstance(rules[key], dict)
    }
    wider |= {"arrival_nm": {leader: {follower: 4 * factor}}, "departure_seconds": {leader: {follower: 70 * factor}}}
    key = data.draw(st.sampled_from(sorted(wider)))
    assert is_under(airfield(*roles, **rules | {key: wider[key]}), airfield(*roles, **rules))


@settings(max_examples=60)
@given(roles, rules, st.sampled_from(["arrivals", "departures", "mixed"]))
def test_one_more_runway_never_lowers_a_curve(roles, rules, role):
    before, after = airfield(*roles, **rules), airfield(*roles, role, **rules)
    assert is_under(before, after)
    assert after.total_an_hour > before.total_an_hour
    close = [{"runways": [runways(*roles, role)[index]["name"] for index in (0, -1)], "layout": "close parallel"}]
    assert is_under(before, airfield(*roles, role, **rules, pairs=close))


GOOD = {"fleet": {"M": 100}, "runways": runways("mixed", "mixed")}
PAIR = {"runways": ["9L", "9R"]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fleat": {}}, 'unknown key "fleat"; did you mean "fleet"?'),
        ({"fleet": {"M": 60, "H": 20}}, "fleet: the shares add up to 80"),
        ({"fleet": {"M": 110, "H": -10}}, 'fleet.H is "-10"'),
        ({"fleet": {"D": 100}}, 'fleet: "D" is not a class of the ICAO standard; expected one of J, H, M, L'),
        ({"fleet": {"M": 50, "medium": 50}}, "fleet: a class is given twice"),
        ({"order": ["M"]}, "give the fleet once"),
        ({"standard": "RECAT"}, 'did you mean "RECAT-EU"?'),
        ({"standard": "own"}, 'speed_kt has nothing for the class "M"'),
        ({"arrival_nm": {"M": {"X": 4}}}, 'arrival_nm.M: "X" is not a class'),
        ({"speed_kt": 0}, 'speed_kt is "0"'),
        ({"runways": []}, "there are no runways"),
        ({"runways": [{"name": "north", "role": "mixed"}]}, 'runways item 1.name: "north" is not a runway'),
        ({"runways": [{"name": "9", "role": "both"}]}, 'expected "arrivals", "departures" or "mixed"'),
        ({"runways": runways("arrivals") + runways("departures")}, "9L is named twice"),
        ({"runways": [{"name": name, "role": "mixed"} for name in ("09L", "27R")]}, "two ends of one runway"),
        ({"runways": [{"name": name, "role": "mixed"} for name in ("09L", "27L")]}, "opposite-direction use is not"),
        (
            {"runways": [{"name": name, "role": "mixed"} for name in (9, 18)]},
            "18 and 9 are not parallel; add [[pairs]]",
        ),
        ({"pairs": [PAIR | {"layout": "land and hold short"}]}, 'are not modelled; only "independent", "close'),
        ({"pairs": [PAIR | {"layout": "crosing"}]}, 'did you mean "crossing"?'),
        ({"pairs": [PAIR | {"layout": "crossing"}]}, "9L and 9R have one heading, so they cannot meet"),
        ({"pairs": [PAIR | {"centrelines_ft": 900, "intersection_ft": [1, 2]}]}, "intersection_ft goes with layout"),
        ({"pairs": [PAIR | {"layout": "crossing", "intersection_ft": [-1, 2]}]}, 'intersection_ft item 1 is "-1"'),
        ({"pairs": [PAIR | {"layout": "crossing", "intersection_ft": 3000}]}, "expected two distances"),
        ({"approaches": "ILS"}, 'approaches: expected "instrument", "visual", or both'),
        ({"approaches": "visual", "standard": "own", "speed_kt": 140}, "not modelled for your own standard"),
        ({"pairs": [PAIR | {"centrelines_ft": 900, "layout": "dependent"}]}, "takes both, from 2,500 ft apart"),
        ({"pairs": [PAIR]}, "give either layout or centrelines_ft"),
        ({"pairs": [{"runways": ["9L", "9C"], "layout": "independent"}]}, "expected two of the runways 9L, 9R"),
        (
            {
                "runways": runways("mixed", "mixed", "mixed"),
                "pairs": [{"runways": ["9C", other], "centrelines_ft": 800} for other in ("9L", "9R")],
            },
            "three close parallels are not modelled",
        ),
        ({"closed": ["9L"]}, "closed needs measured = true"),
        ({"measured": True}, "needs the airport"),
        ({"measured": True, "airport": "SFO", "buffer_seconds": 5}, "buffer_seconds cannot change measured spacing"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_remedy(home, keys, message):
    path = home.write("field.toml", toml(GOOD | keys))
    errors = home.aircap("airfield", path, status=1).stderr
    assert (f"{path}: " in errors, message in errors) == (True, True), errors


def test_the_command_needs_no_home_and_prints_what_the_function_gives(home):
    path = home.write("field.toml", toml(GOOD))
    found = aircap.airfield_curves(path)
    assert json.loads(home.aircap("airfield", path, "--format", "json").stdout) == found.to_dict()
    assert (
        "60,{},{}\n".format(*found.curves[60].vertices[-1]) in home.aircap("airfield", path, "--format", "csv").stdout
    )
    assert f"field (9L, 9R | 9L, 9R): up to {found.total_an_hour:.1f} movements" in home.aircap("airfield", path).stdout
    assert [path.name for path in home.root.iterdir()] == ["field.toml"]


def test_airfields_alone_make_a_home_and_a_bad_one_stops_no_other(home, tmp_path):
    name = "Plan <b> 2.0"
    good = home.write(f"airfields/{name}.toml", toml(GOOD))
    home.write("airfields/bad.toml", "runways = [")
    home.write("airfields/notes.txt", "to do")
    home.write("scenarios/rush.toml", toml({"airfield": name, "arrivals": [30, 0], "departures": [0, 0]}))
    home.write("scenarios/stuck.toml", toml({"airfield": "bad", "arrivals": [1], "departures": [1]}))
    errors = home.aircap("run", status=1).stderr
    assert "refused: airfields/bad.toml: not valid TOML" in errors
    assert "refused: airfields/notes.txt: an airfield file is TOML" in errors
    assert 'scenarios/stuck.toml: there is no curve for the airfield "bad"; add or mend airfields/bad.toml' in errors
    [(key,)], curves = (
        home.sql("SELECT airfield_id FROM airfields WHERE status = 'solved'"),
        aircap.airfield_curves(good).curves,
    )
    for minutes, curve in curves.items():
        assert tuple(home.vertices(f"{key}.ALL.ALL.{minutes}min.airfield")) == curve.vertices
    assert home.one("SELECT arrivals FROM allocations WHERE slot = 1") == curves[15].max_arrivals
    assert "may bind sooner" in home.one("SELECT warnings FROM allocation_summaries")
    page = home.paths.report / f"airfields/{key}.html"
    assert "Plan &lt;b&gt; 2.0" in page.read_text()
    home.aircap("plot", name, "-o", tmp_path / "what-if.svg")
    assert "Arrivals an hour" in (tmp_path / "what-if.svg").read_text()
    good.unlink()
    home.aircap("run", status=1)
    assert (home.sql("FROM curves"), home.sql("FROM allocations"), page.exists()) == ([], [], False)


@pytest.mark.xdist_group("what-ifs")
class TestFromMeasuredSpacing:
    """Arrivals on 9L 88 s apart, and departures on 9R 66 s apart. A tenth are heavy, with 1.6 times as long behind."""

    @pytest.fixture(scope="class")
    @staticmethod
    def what_if(tmp_path_factory):
        home = TestHome(tmp_path_factory.mktemp("measured"))
        home.write("inputs/sim.csv", fly(SITES["segregated runways"], 0.7, days=12, heavy_share=0.1).write_csv())
        home.write(
            "inputs/crs.csv",
            fly(SITES["crossing runways"], 0.7, days=6).drop("wake").write_csv().replace("SIMU", "CRS"),
        )
        home.build()

        def what_if(**keys):
            return aircap.airfield_curves({"airport": "SIMU", "measured": True} | keys, home=home.root)

        what_if.home = home
        return what_if

    def test_no_change_gives_the_spacing_curve(self, what_if):
        for airport in ("SIMU", "CRS"):
            assert what_if(airport=airport).curves[60].vertices == tuple(
                what_if.home.vertices(f"{airport}.ALL.ALL.60min.spacing")
            )

    def test_a_runway_is_added_or_closed(self, what_if):
        today, third = what_if(), [{"name": "9C", "role": "arrivals"}]
        assert what_if(runways=third).arrivals_an_hour == pytest.approx(2 * today.arrivals_an_hour)
        close = what_if(runways=third, pairs=[{"runways": ["9L", "9C"], "centrelines_ft": 900}])
        assert close.vertices_an_hour == today.vertices_an_hour
        assert what_if(closed=["27L"]).vertices_an_hour == [(0, 0), (today.arrivals_an_hour, 0)]  # 9R's other end

    def test_a_new_runway_may_cross_or_be_dependent(self, what_if):
        def with_third(name, role, **lies):
            pairs = [{"runways": [other, name], **lie} for other, lie in lies.items()]
            return what_if(runways=[{"name": name, "role": role}], pairs=pairs)

        free, crossing = {"layout": "independent"}, {"layout": "crossing"}
        apart, across = (with_third("18", "departures", **{"9L": lie, "9R": free}) for lie in (free, crossing))
        assert what_if().total_an_hour < across.total_an_hour < apart.total_an_hour
        assert "the crossing of 9L and 18" in across.limited_by
        assert what_if().limited_by.split(", and by ") == [
            "the separation between arrivals on 9L",
            "the interval between departures on 9R",
        ]
        dependent = with_third("9C", "arrivals", **{"9L": {"centrelines_ft": 3000}})
        assert dependent.arrivals_an_hour == pytest.approx(2 * what_if().arrivals_an_hour)  # the stagger takes 75 s

    def test_one_runway_across_two_takes_what_it_does_by_a_standard_with_the_same_intervals(self, what_if):
        today = what_if()
        roles = {"9L": "arrivals", "9C": "arrivals", "18": "departures"}
        layout = {
            "runways": [{"name": name, "role": role} for name, role in roles.items()],
            "pairs": [{"runways": [name, "18"], "layout": "crossing"} for name in ("9L", "9C")],
            "fleet": {"M": 100},
        }
        measured = what_if(closed=["9R"], present_fleet={"M": 100}, **layout)
        seconds = {"least_departure_seconds": 3600 / measured.departures_an_hour}
        miles = {"least_arrival_nm": (7200 / measured.arrivals_an_hour - 15) * 139 / 3600}
        standard = aircap.airfield_curves(layout | seconds | miles)
        assert measured.total_an_hour == pytest.approx(standard.total_an_hour, rel=0.005)
        assert measured.total_an_hour > 1.1 * today.total_an_hour

    def test_a_heavier_fleet_follows_the_measured_wake_pairs_or_else_the_standard(self, what_if):
        heavier = what_if(fleet={"M": 60, "H": 40})
        assert heavier.arrivals_an_hour == pytest.approx(3600 / (88 * (1 + 0.4 * 0.6)), rel=0.04)
        assert "by the measured wake pairs" in heavier.notes[0]
        fleets = {"present_fleet": {"M": 100}, "fleet": {"M": 50, "H": 50}}
        today, heavier = what_if(airport="CRS"), what_if(airport="CRS", **fleets)
        assert 3600 / heavier.departures_an_hour - 3600 / today.departures_an_hour == pytest.approx(60 / 4)

    def test_a_measured_conflict_stays_unless_the_file_lifts_it(self, what_if):
        assert what_if(airport="CRS").total_an_hour == pytest.approx(60, rel=0.05)
        freed = what_if(airport="CRS", pairs=[{"runways": ["9", "18"], "layout": "independent"}])
        assert freed.total_an_hour == pytest.approx(3600 / 90 + 3600 / 70, rel=0.05)
        assert not any("in each other's way" in note for note in freed.notes)
        assert what_if(airport="CRS", runways=[{"name": "18", "role": "mixed"}]).arrivals_an_hour < 63

    @pytest.mark.parametrize(
        ("keys", "message"),
        [
            ({"airport": "SFO"}, "SFO has no measured spacing"),
            ({"weather": "IFR"}, "there is no spacing curve for SIMU"),
            ({"closed": ["36"]}, "36 is not in use there; the runways are 9L, 9R"),
            ({"closed": ["9L", "9R"]}, "no runway is left"),
            ({"airport": "CRS", "fleet": {"H": 100}}, "state today's mix as present_fleet"),
            ({"standard": "RECAT-EU", "fleet": {"B": 100}}, "is not a class of the RECAT-EU standard"),
        ],
    )
    def test_what_cannot_be_worked_out_is_refused(self, what_if, keys, message):
        with pytest.raises(aircap.AircapError, match=message):
            what_if(**keys)


@pytest.mark.parametrize(("role", "lacking"), [("arrivals", "departures"), ("departures", "arrivals")])
def test_an_airfield_with_one_direction_says_so(home, role, lacking):
    home.write("airfields/half.toml", toml({"fleet": {"M": 100}, "runways": [{"name": "9", "role": role}]}))
    assert f"warning: airfields/half.toml: no runway takes {lacking}" in home.run().stderr
