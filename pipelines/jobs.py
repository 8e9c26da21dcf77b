"""The jobs. Both run every asset, each of which does only the work that has become due."""

import dagster as dg

refresh = dg.define_asset_job(
    "refresh", description="Read new and changed files, build all that depends on them, publish, and write the report."
)
replay = dg.define_asset_job(
    "replay", description="A refresh that also plans past days on earlier months' curves. It asks which days."
)
