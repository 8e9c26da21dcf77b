"""What a capacity to quote rests on."""

from aircap.names.methods import CORRECTED, PLANNING, SPACING

AT_LEAST = "at least"
BASES = (CORRECTED, PLANNING, SPACING, AT_LEAST)
IN_WORDS = {
    CORRECTED: "as an expert has corrected it",
    PLANNING: "by its planning curve",
    SPACING: "by the spacing between its flights",
    AT_LEAST: "as a lower bound, from what it has flown",
}
WHAT_WOULD_TELL = "a flight list with runways and runway times, or an airfield file, would show what the runways can do"
