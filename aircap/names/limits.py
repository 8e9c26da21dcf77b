"""Bounds on the numbers that users give, where more than one subject must know them."""

MAX_COUNT = 10_000  # flights in one slot, or at a vertex of a stated curve

# On the mean wait at the practical capacity. Four minutes is the FAA's classical level; airports use up to ten.
DEFAULT_LIMIT_MINUTES, MOST_LIMIT_MINUTES = 4, 20

SHARES_TOLERANCE = 0.011  # for shares that must add up to 1, so that thirds may be written 0.33

SEASON_WEEKS = 31  # the longest that is coordinated, and so the longest that a timetable is written out for
MANY_DAYS = 'it is a timetable for many days; choose one in a scenario, as in start = "tomorrow"'
