"""The jobs. In `refresh` and `replay`, each asset does only the work that has become due."""

import dagster as dg

from aircap.assets.curves import curves

ALL_BUT_THE_PARTITIONS = dg.AssetSelection.all() - dg.AssetSelection.assets(curves)  # curve_vertices records those

refresh = dg.define_asset_job(
    "refresh",
    ALL_BUT_THE_PARTITIONS,
    description="Read new and changed files, build all that depends on them, publish, and write the report.",
)
replay = dg.define_asset_job(
    "replay",
    ALL_BUT_THE_PARTITIONS,
    description="A refresh that also plans past days on earlier months' curves. It asks which days or months.",
)
estimate_curves = dg.define_asset_job(
    "estimate_curves",
    [curves],
    description="Estimate and check some groups' curves again. The next refresh publishes them.",
)
