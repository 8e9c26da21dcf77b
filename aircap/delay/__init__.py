"""The delay to expect when demand and service are random, the delay that was measured, practical capacity and
declarations.

`queues` has the mathematics, and `steps` stores the results in `tables`. The `stored_` modules read them back.
"""

ARRIVALS_UNCHECKED = "the arrivals' wait has not been checked against any measurement"
ARRIVALS_FITTED = "the arrivals' rate is fitted to measured terminal times"
SCATTERED = {
    "measured": "The schedule is scattered as the airport's own flights have been early and late.",
    "assumed": "The schedule is scattered by up to half an hour either way, as its punctuality is not known.",
}


def on_the_rates(*, calibrated: bool, arrivals_calibrated: bool) -> str:
    if calibrated and arrivals_calibrated:
        return "the rates are fitted to measured taxi and terminal times"
    departures = "fitted to measured taxi times" if calibrated else "uncalibrated"
    return f"the departures' rate is {departures}, and {on_the_arrivals(arrivals_calibrated=arrivals_calibrated)}"


def on_the_arrivals(*, arrivals_calibrated: bool) -> str:
    return ARRIVALS_FITTED if arrivals_calibrated else ARRIVALS_UNCHECKED
