"""The Dagster assets: one for each table, and for each kind of file that goes in or comes out.

Read them in the order of the data: `inputs`, `traffic`, `spacing`, `capacity`, `delays`, `plans`, `published`.
Their `deps` are the only statement of that order. The work that each one names is in `aircap.steps`.
"""
