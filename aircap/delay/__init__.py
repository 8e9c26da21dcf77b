"""The delay to expect when demand and service are random, and the delay that was measured. Pure: no files, no database.

A curve → the `service` that is kept up on it → the `queue` → `expected` waits → `practical` capacity.
Off-block times → additional `taxi` time → the `fitting` of that service.
"""

DEFAULT_LIMIT_MINUTES, MOST_LIMIT_MINUTES = 4, 20  # on the mean wait, at the practical capacity
ARRIVALS_UNCHECKED = "the arrivals' wait has not been checked against any measurement"
