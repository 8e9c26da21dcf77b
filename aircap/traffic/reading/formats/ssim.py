"""IATA's SSIM chapter 7: records of 200 characters, of which type 3 is a flight's leg. As a table, it has the legs."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from aircap.errors import AircapError
from aircap.home.decoding import text_of
from aircap.traffic.reading.formats.table import Header

RECORD_LENGTH = 200
HEADER, CARRIER, LEG, SEGMENT, TRAILER, PADDING = "123450"

# The data elements that tell code shares: on the operating leg, the flights that duplicate it; on a duplicate, the
# flight that operates it; and with disclosure Z, the airline that does.
ELEMENTS = {"duplicates": "010", "operating_flight": "050", "disclosed_operator": "127"}

# Each field's first and last place, from 1. The times are the aircraft's, and not the passengers'.
LEG_FIELDS = {
    "itinerary": (2, 11),
    "leg": (12, 13),
    "service_type": (14, 14),
    "valid_from": (15, 21),
    "valid_to": (22, 28),
    "days": (29, 35),
    "every_weeks": (36, 36),
    "origin": (37, 39),
    "departure": (44, 47),
    "departure_offset": (48, 52),
    "destination": (55, 57),
    "arrival": (58, 61),
    "arrival_offset": (66, 70),
    "aircraft_type": (73, 75),
    "owner": (129, 131),
    "disclosure": (149, 149),
    "departure_variation": (193, 193),
    "arrival_variation": (194, 194),
}
# Only the legs that are wanted are split into their fields. The next three are of the leg's carrier record.
COLUMNS = ("record", "time_mode", "carrier_from", "carrier_to", *ELEMENTS)

_RECORD, _TYPE = pl.col("record"), pl.col("type")


def looks_like_ssim(data: bytes) -> bool:
    start = rb"\W*(1AIRLINE STANDARD SCHEDULE|2[LU][A-Z0-9 ]{3}.{9}\d\d[A-Z]{3}\d\d|3.{13}(\d\d[A-Z]{3}\d\d){2})"
    return bool(re.match(start, data[:400].replace(b"\0", b"")))


def refuse_messages(data: bytes) -> None:
    """Those of SSIM's other chapters, which are no tables. Each starts with its kind, then its season or time mode."""
    start = data[:1000].replace(b"\0", b"").decode("latin-1").upper()
    slots = re.search(r"(?m)^\W*(SAL|SAQ|SCR|SHL|SIR|SMA|WCR|WIR)\s*^(/.*\s*^)?[SW]\d\d\s", start)
    changes = re.search(r"(?m)^\W*(SSM|ASM)\s*^(UTC|LT)\s", start)
    if slots or changes:
        kind = f"slot message ({slots[1]}, SSIM chapter 6)" if slots else "schedule message (SSIM chapter 4 or 5)"
        raise AircapError(
            f"it is a {kind}, which aircap does not read; export the schedule as a table, or as an SSIM chapter 7 file"
        )


class Ssim:
    format = "SSIM chapter 7"

    def __init__(self, data: bytes, encoding: str | None) -> None:
        text = text_of(data, encoding).content.encode()
        if b"\n" not in text[: 2 * RECORD_LENGTH]:  # the records follow each other with no line ends
            text = b"\n".join(text[at : at + RECORD_LENGTH] for at in range(0, len(text), RECORD_LENGTH))
        records = pl.read_lines(text, name="record").with_row_index("line", 1).cast({"line": pl.Int64})
        self._records = records.with_columns(type=_RECORD.str.head(1))
        _require_whole(self._records.filter(~_TYPE.is_in([PADDING, "", " ", "\x1a"])))

    def headers(self) -> Iterator[Header]:
        yield Header(0, [f"ssim {name}" for name in COLUMNS])

    def body(self, header: Header, columns: Sequence[int]) -> pl.DataFrame:
        of_carrier = {"time_mode": _places(2, 2), "carrier_from": _places(15, 21), "carrier_to": _places(22, 28)}
        records = self._records.lazy().with_columns(
            **{name: pl.when(_TYPE == CARRIER).then(field).forward_fill() for name, field in of_carrier.items()},
            leg_line=pl.when(_TYPE == LEG).then("line").forward_fill(),
        )
        element, data = _places(31, 33), _places(40, 194).str.strip_chars_end()
        elements = records.filter(_TYPE == SEGMENT, element.is_in(list(ELEMENTS.values())))
        elements = elements.group_by("leg_line").agg(
            **{name: data.filter(element == number).str.join("/") for name, number in ELEMENTS.items()}
        )
        legs = records.filter(_TYPE == LEG)
        return (
            legs.join(elements, on="leg_line", how="left", maintain_order="left")
            .select("line", problem=pl.lit(None, pl.String), **{str(at): COLUMNS[at] for at in columns})
            .collect()
        )

    def texts(self, lines: Sequence[int]) -> list[str]:
        return [self._records["record"][line - 1].rstrip() if line else "" for line in lines]


def leg_fields(*names: str) -> list[pl.Expr]:
    """Of each `record`; with no names, all of them."""
    return [_places(*LEG_FIELDS[name]).alias(name) for name in names or LEG_FIELDS]


def _places(first: int, last: int) -> pl.Expr:
    return _RECORD.str.slice(first - 1, last - first + 1)


def _require_whole(records: pl.DataFrame) -> None:
    if (unknown := records.filter(~_TYPE.is_in([HEADER, CARRIER, LEG, SEGMENT, TRAILER]))).height:
        raise AircapError(f"line {unknown['line'][0]}: expected an SSIM record, of a type from 1 to 5; export it again")
    if (first := records.filter(_TYPE.is_in([CARRIER, LEG])).head(1))["type"].to_list() == [LEG]:
        raise AircapError(
            f"line {first['line'][0]}: no carrier record (type 2) says whether the times are UTC or local; "
            "export the whole SSIM file"
        )
    line, last, record_type = records.row(-1)
    if record_type != TRAILER or last[193:194] == "C":  # C says that another carrier follows
        raise AircapError(f"line {line}: the SSIM file is cut off before its last trailer (type 5); copy it whole")
