"""The review: how an airport did in a period, whether that differs from another, and why.

`figures` has the mathematics, and `steps` stores each month's indicators in `tables`. `reviewing` reads the same days
back for any period, and `wording` says what they show.
"""
