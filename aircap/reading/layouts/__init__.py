"""The layouts that aircap knows. A new one is a `Layout` in a file here, and its name in a list below."""

from aircap.reading.layouts import counts, demand

# The first that fits is used, so the more particular come first.
INPUT_LAYOUTS = (counts.PLAIN,)
DEMAND_LAYOUTS = (demand.FORECAST, demand.FLIGHTS)
