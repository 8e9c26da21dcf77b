"""Every asset check can fail."""

from aircap.pipelines.definitions import ASSETS
from aircap.steps import STAGES
from aircap.store.working import open_store
from aircap.tables import SCHEMA

STEPS = [stage for stage in STAGES if stage.checks]
PLANNING = "curve_id = 'DEMO.ALL.ALL.15min.rank.p95'"
DAMAGE = [
    ("rows_accounted_for", "DELETE FROM counts WHERE line = 7"),
    ("movements_accounted_for", "UPDATE working.movement_counts SET arrivals = arrivals + 1"),
    ("waiting_pairs_were_seen", "UPDATE runway_spacings SET pairs = pairs // 10"),
    ("predicted_from_earlier_months", "UPDATE taxi_delays SET predicted_minutes = 1"),
    ("planning_curves_all_judged", f"DELETE FROM curve_diagnostics WHERE {PLANNING}"),
    ("lower_bounds_were_flown", "UPDATE capacities SET total_an_hour = record_an_hour + 1"),
    ("slots_all_observed", "UPDATE observations SET frequency = frequency + 1 WHERE arrivals = 3"),
    ("curves_are_concave", f"UPDATE curve_vertices SET departures = departures - 5 WHERE position = 3 AND {PLANNING}"),
    ("curves_cover_their_percentile", f"UPDATE curve_constraints SET bound = bound - 2 WHERE {PLANNING}"),
    ("curves_cover_their_percentile", f"UPDATE curves SET percentile = 99.4 WHERE {PLANNING}"),
    ("lower_percentiles_lie_inside", f"UPDATE curve_vertices SET departures = departures + 9 WHERE {PLANNING}"),
    ("plans_fit_their_curves", "UPDATE allocations SET departures = 31 WHERE scenario = 'gilbo-1993'"),
    ("plans_fit_their_curves", "UPDATE allocation_constraints SET bound = bound // 2 WHERE window_minutes = 60"),
    ("retimings_keep_their_limits", "UPDATE coordination_windows SET proposed = scheduled"),
    ("retimings_keep_their_limits", "UPDATE coordinated_flights SET exempt = true"),
]


def failing(store):
    return {name for step in STEPS for name in step.failures(store, list(store.fingerprints(step.name)))}


def test_each_check_passes_on_the_demo_and_fails_on_damaged_rows(demo, tmp_path):
    home = demo.copy(tmp_path / "home")
    assert {name for name, _ in DAMAGE} == {
        key.name for asset in ASSETS for key in asset.check_keys if not key.name.endswith("_refused")
    }
    with open_store(home.paths, SCHEMA) as store:
        assert failing(store) == set()
        for name, damage in DAMAGE:
            store.connection.begin()
            store.connection.execute(damage)
            assert name in failing(store)
            store.connection.rollback()
