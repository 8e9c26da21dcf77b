"""The validation page's section on the review."""

import json
from pathlib import Path

import numpy as np

import aircap
from aircap.home.paths import Home
from aircap.reviews.figures.indicators import INDICATORS
from aircap.reviews.wording import with_interval
from aircap.store.published import open_published

from from_tests import shuffled_verdicts
from markdown_tables import markdown

WEEKS, TRIALS = ((2, 2), (2, 8), (4, 4), (12, 12)), 40
PAIRS = {
    "San Francisco, with two runways closed": ("SFO", "2014-05-17..2014-08-09", "2014-08-11..2014-10-31"),
    "Frankfurt, in a quiet fortnight": ("FRA", "2023-05-16..2023-05-31", "2023-06"),
}

SECTION = """\
## The review

Changi's indicators for 1 to 14 July 2024, beside those of a separate implementation:

{changi}

The peak at equal traffic, in movements an hour:

{pairs}

### False changes

Each airport's whole weeks were dealt at random into two periods, {trials} times, so that any change is chance. A 95%
interval should find one in about 5 verdicts of 100. The flight lists add punctuality, additional times and costs.

{shuffled}
"""


def review_section(data: Path, *, of_counts: Home, of_lists: Home) -> str:
    [expected] = json.loads((data.parent / "expected/indicators.json").read_text())["separate_implementation"]
    found = aircap.review(expected["airport"], period=expected["period"], home=of_lists.root).indicators
    changi = [
        [INDICATORS[each.indicator].label, each.value, expected[each.indicator]]
        for each in found
        if each.indicator in expected
    ]
    pairs = []
    for name, (airport, period, against) in PAIRS.items():
        review = aircap.review(airport, period=period, against=against, home=of_counts.root)
        [peak] = [each for each in review.indicators if each.indicator == "peak_at_equal_traffic"]
        pairs.append([name, review.title, with_interval(peak), peak.verdict])
    shuffled = []
    for name, home in (("counts", of_counts), ("flight lists", of_lists)):
        with open_published(home) as database:
            for weeks in WEEKS:
                airports = database.column("SELECT airport FROM reviews ORDER BY airport")
                by_airport = [each for code in airports if (each := shuffled_verdicts(database, code, weeks, TRIALS))]
                if by_airport:
                    verdicts = np.concatenate(by_airport)
                    against = f"{weeks[0]} against {weeks[1]}"
                    shuffled.append([name, against, len(by_airport), f"{len(verdicts):,}", f"{verdicts.mean():.1%}"])
    return SECTION.format(
        changi=markdown(changi, ["indicator", "aircap", "separate"]),
        pairs=markdown(pairs, ["airport", "periods", "change", "verdict"]),
        trials=TRIALS,
        shuffled=markdown(shuffled, ["from", "weeks", "airports", "verdicts", "that are a change"]),
    )
