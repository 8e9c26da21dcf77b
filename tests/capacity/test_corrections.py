import pytest

from aircap import allocate

from homes import HEADER, TestHome, count_file, toml

SIGNED = {"airport": "KSFO", "author": "Tower", "reason": "Runway works"}
RUSH = {"airport": "SFO", "arrivals": [18] * 8, "departures": [18] * 8}


pytestmark = pytest.mark.xdist_group("corrections")


@pytest.fixture(scope="module")
def uncorrected(tmp_path_factory):
    home = TestHome(tmp_path_factory.mktemp("uncorrected"))
    home.write("inputs/sfo.csv", count_file(slots=600, conditions=","))
    home.write("scenarios/rush.toml", toml(RUSH))
    return home.build()


@pytest.fixture
def airport(uncorrected, tmp_path):
    return uncorrected.copy(tmp_path / "home")


def correct(home, *entries):
    home.write("corrections.toml", "".join(f"[[correction]]\n{toml(SIGNED | entry)}" for entry in entries))


def test_a_correction_changes_the_next_plan_survives_new_data_and_is_undone_by_removal(airport):
    before = airport.tables()
    correct(airport, {"max_arrivals": 5})
    airport.build()
    assert airport.sql("SELECT max(arrivals), any_value(curve_id) FROM allocations") == [
        (5, "SFO.ALL.ALL.15min.corrected")
    ]
    assert "corrected by Tower: Runway works" in airport.one("SELECT warnings FROM allocation_summaries")
    assert set(before["curves"]) < set(airport.tables("curves")["curves"])
    assert airport.sql("SELECT estimate_id, action FROM corrections WHERE NOT derived") == [
        ("SFO.ALL.ALL.15min.rank.p95", "cap")
    ]
    assert airport.one("SELECT max_arrivals FROM curves WHERE curve_id = 'SFO.ALL.ALL.60min.corrected'") == 20
    assert max(allocate(RUSH | {"corrected": False}, home=airport.root).plan.rates)[0] > 5

    more = airport.write("inputs/more.csv", count_file(start="2024-03-01", most=20, conditions=","))
    assert airport.build().one("SELECT max(arrivals) FROM allocations") == 5
    more.unlink()
    airport.paths.corrections.unlink()
    assert airport.build(prune=True).tables() == before


@pytest.mark.parametrize("change", [{"scale": 1.5}, {"curve": [[18, 18]]}])
def test_a_raised_curve_is_not_undone_by_the_longer_windows(airport, change):
    def served():
        return airport.one("SELECT sum(arrivals + departures) FROM allocations")

    before = served()
    correct(airport, change)
    airport.build()
    assert served() >= 1.4 * before
    correct(airport, change, {"window_minutes": 60, "max_total": 40})
    assert airport.build().sql("SELECT window_minutes FROM corrections WHERE derived ORDER BY 1") == [
        (30,),
        (45,),
        (60,),
    ]
    assert served() == 80


def test_every_entry_that_covers_a_group_applies(home):
    for month, conditions in enumerate(["North,VFR", "North,IFR", "South,VFR", "South,IFR"], 1):
        home.write(f"inputs/{month}.csv", count_file(start=f"2024-0{month}-01", conditions=conditions))
    correct(home, {"max_total": 10}, {"weather": "IFR", "max_total": 5}, {"configuration": "North", "max_total": 8})
    query = "SELECT configuration, list(total_an_hour ORDER BY weather) FROM capacities WHERE basis = 'corrected'"
    assert dict(home.build(diagnostics=True).sql(f"{query} GROUP BY 1")) == {
        "ALL": [40, 20, 40],  # in all weather, IFR and VFR
        "North": [32, 20, 32],
        "South": [40, 20, 40],
    }
    plan = allocate(RUSH | {"configuration": "South", "weather": "IFR"}, home=home.root)
    assert (set(map(sum, plan.plan.rates)), "corrected by Tower" in str(plan.warnings)) == ({5}, True)


@pytest.mark.parametrize(("change", "total"), [({"scale": 0.5}, 20), ({"max_total": 6}, 24), ({"curve": [[7, 8]]}, 60)])
def test_an_entry_with_no_window_corrects_hourly_counts(home, change, total):
    home.write(
        "inputs/hours.csv", [HEADER, *(f"SFO,2024-01-{1 + n // 24:02}T{n % 24:02}:00Z,20,20,," for n in range(200))]
    )
    correct(home, change)
    assert home.build(diagnostics=True).sql("SELECT basis, total_an_hour FROM capacities") == [("corrected", total)]
    assert home.sql("FROM corrections WHERE curve_id IS NULL") == []


def test_an_entry_that_changes_nothing_changes_no_basis_and_is_warned_of(airport):
    before = airport.tables("capacities", "capacity_points", "curves")
    correct(airport, {"max_arrivals": 100})
    assert "the cap of SFO by Tower (Runway works) changes no curve" in airport.run().stderr
    assert airport.tables("capacities", "capacity_points", "curves") == before


def test_a_whole_curve_can_stand_where_there_is_no_estimate_but_a_cap_cannot(airport):
    correct(airport, {"weather": "LIFR", "curve": [[3, 3]]}, {"weather": "IFR", "max_total": 9})
    errors = airport.run(status=1).stderr
    assert "weather IFR has no 15-minute curve to cap" in errors
    assert "the curve of SFO by Tower (Runway works) replaces no estimate" in errors
    assert set(allocate(RUSH | {"weather": "LIFR"}, home=airport.root).plan.rates) == {(3, 3)}


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([{"scale": 0.9, "reason": " "}], "correction item 1.reason"),
        ([{"scale": 0.9, "max_total": 3}], "give one change"),
        ([{"curve": [[1, 9], [2, 3], [9, 2]]}], "not concave"),
        ([{"scale": 0.9}, {"scale": 0.8, "airport": "sfo"}], "correction item 2: SFO"),
    ],
)
def test_a_bad_correction_stops_the_run(airport, entries, message):
    before = airport.tables()
    correct(airport, *entries)
    assert message in airport.run(status=1).stderr
    assert airport.tables() == before
