"""Capacity from the time between one movement and the next. Pure: no files, no database.

movements → gaps, less the false ones → intervals and conflicts (both through `waiting`) → the runways in use →
capacity → an hourly curve.
"""
