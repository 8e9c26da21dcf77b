"""The layouts that aircap knows. A new one is a `Layout` in a file here, and its name in a list below."""

from aircap.reading.layouts import configurations, counts, demand, flights, movements, rates, weather

# The first that fits is used, so the more particular come first.
INPUT_LAYOUTS = (
    counts.ASPM,
    counts.EUROCONTROL,
    counts.PLAIN,
    counts.SCHEDULED,
    flights.ASPM_FLIGHTS,
    flights.ASPM_REPORT,
    flights.BTS,
    flights.BTS_REPORT,
    movements.NASA,
    movements.PLAIN,
    weather.LAMP,
    weather.ASOS,
    weather.METAR,
    configurations.NASA,
    configurations.PLAIN,
    weather.PLAIN,
    rates.EUROCONTROL,
    rates.PLAIN,
)
DEMAND_LAYOUTS = (demand.ASPM, demand.FORECAST, demand.FLIGHTS)
