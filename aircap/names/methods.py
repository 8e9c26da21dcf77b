"""The ways in which a capacity curve is made, as the column `curves.method` names them."""

METHODS = ("frequency", "rank", "proximity", "quantile")  # that estimate a curve from counts
CORRECTED = "corrected"  # by an expert
ADJUSTED = "adjusted"  # a planning or spacing curve, as the rules for the capacity to quote have changed it
SPACING = "spacing"  # from the measured intervals between flights
AIRFIELD = "airfield"  # from the intervals of a what-if

PLANNING = "planning"  # stands for the method and percentile that plans use
