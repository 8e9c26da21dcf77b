"""The Dagster assets: one for each table, setting, and kind of file that goes in or comes out.

A table's asset is drawn from its stage's declaration, by `stages`. The other modules hold the assets that do more.
"""
