"""What any list may say of a flight besides its times, and the movement that it amounts to."""

import re
from collections.abc import Callable, Collection
from functools import partial

import polars as pl

from aircap.errors import AircapError
from aircap.names import conditions
from aircap.traffic.reading import cells
from aircap.traffic.reading.code_shares import FLIGHT_NUMBER, with_main_flights
from aircap.traffic.reading.rows import Rows

HELIPAD = "helipad"
OVERFLIGHT = "overflight"
SURFACE = "train or bus"
TOUCH_AND_GO = "touch-and-go"
INSTANT = pl.Datetime("us", "UTC")
OF_SCHEDULES = {
    "name": pl.String,
    "exempt": pl.Boolean,
    "priority": pl.String,
    "stated_offset": pl.Int64,
    "stated_zone": pl.String,
}

DETAILS = {
    "flight": "flight identifier flightid fltid callsign acid arcid flightname flightnumber flightno fltno flt id "
    "number",
    "carrier": "carrier airline airlinecode operator",
    "number": "",
    "registration": "registration reg aircraftregistration aircraftreg acreg regno tailnumber tailnum tailno tail "
    "icao24",
    "main_flight": "mainflight operatingflight operatingflightnumber masterflight codesharedflightiatanumber "
    "codesharedflighticaonumber flightcodesharedflightiata flightcodesharedflighticao csflightiata codesharedflight "
    "codeshareof",
    "code_share": "codesharestatus iscodeshare iscodeshared codeshared codeshare codeshares codesharescodeshares",
    "status": "status flightstatus flightstate flightstates publicflightstateflightstates statustext remarks remark",
    "cancelled": "cancelled canceled iscancelled iscanceled",
    "diverted": "diverted isdiverted",
    "wake": "wake wakecategory wakecat wakeclass waketurbulence waketurbulencecategory wtc wktrc",
    "aircraft_class": "class acclass aircraftclass aircraftcategory",
    "aircraft_type": "aircrafttype actype acfttype arctyp equipment equipmenttype equip eqp aircrafttypeiatamain "
    "aircraftiata aircraftiatacode aircraftmodel aircraftcode aircraft type",
    "service_type": "servicetype svctype",
    "de_icing": "deantiicing deicing deiced",
    "stand": "stand stnd standnumber parkingstand parkingposition gate gatename gatenumber bay ramp",
    "off_block": "offblock offblocktime actualoffblocktime aobt pushback pushbacktime gateout",
}
OF_ARRIVALS = {
    "in_block": "inblock inblocktime actualinblocktime aibt onblock onblocktime gatein",
    "entry_time": "entrytime tmaentrytime asmaentrytime c40time c40crosstime a40fixtime c100time a100fixtime",
    "entry_point": "entrypoint entryfix a40fix a100fix",
    "entry_bearing": "entrybearing c40brg c40bearing c100brg c100bearing",
}
OTHER_TIMES = {"departure": ("off_block",), "arrival": ("in_block", "entry_time")}  # than that on the runway

_CANCELLED = re.compile(
    r"cancel|\b(cnx|cnl|cnld|cxl|cxld|cx|cncl|canc|canx)\b|^c$|not oper|no.?op|annul|anul|gestrichen|storn|inställ"
    r"|innstil|aflyst|kansell|peru(t|u)|odwo|zrušen|törölve|iptal|отмен|取消|欠航|결항"
)
_STILL_FLEW = re.compile(r"\b(ifr|plan|slot|ctot|delay(ed)? .*cancel\w*)\b")  # what was cancelled is not the flight
_DIVERTED = re.compile(r"\b(div|dvt)\b|diver(t|s)|redirect|d[ée]rout|umgeleitet|desviad|dirott|uitgeweken|备降")
_DIVERTED_HERE = re.compile(r"\b(from|in|here)\b")
_ORDINARY_STATUS = re.compile(
    r"arr|dep|land|lnd|air|active|sch|exp|est|del|late|early|time|gate|board|bag|route|flight|taxi|block|check"
    r"|final|approach|complet|flown|operat|confirm|actual|normal|unknown|^ok$|^[adeln]$"
)
_PLACEHOLDERS = {"ZZZZ", "ZZZZZ", "XXXX", "XXXXX", "BLOCKED", "PRIVATE", "UNK", "UNKN", "TBA", "TBD", "TBN", "0"}
_HELICOPTER = r"(?i)^\W*(hel[io]?|helicopters?|rotorcraft)\W*$"
# IATA's equipment codes for what runs on land or water, and its service types for the same.
_SURFACE_VEHICLE = (
    r"(?i)^\W*(BUS|HOV|LCH|LMO|RFS|TRN|TRS|ICE|TGV|THL)\W*$"
    r"|\b(train|rail|bus|coach|ferry|boat|hovercraft|limousine|truck|road feeder|surface)\b"
)
_SURFACE_SERVICE = r"^\W*[UV]\W*$"
_WAKE_WORDS = {"LIGHT": "L", "MEDIUM": "M", "HEAVY": "H", "SUPER": "J", "SUPER HEAVY": "J"}


def read_details(rows: Rows) -> None:
    """Also add `fate`: cancelled, diverted or null."""
    for name in ("flight", "main_flight", "carrier", "number", "registration"):
        rows.parse_optional(name, _identifier, pl.String)
    classes = [pl.col(name).str.contains(_HELICOPTER) for name in ("wake", "aircraft_class") if name in rows]
    rows.add(is_helicopter=pl.any_horizontal(False, *classes).fill_null(False))
    marks = {"aircraft_type": _SURFACE_VEHICLE, "aircraft_class": _SURFACE_VEHICLE, "service_type": _SURFACE_SERVICE}
    for name, mark in marks.items():
        rows.parse_optional(name, partial(_is_marked, mark), pl.Boolean, into=f"{name}_is_surface")
    rows.add(is_surface=pl.any_horizontal(pl.col(f"{name}_is_surface").fill_null(False) for name in marks))
    rows.parse_optional("de_icing", _is_after_off_block, pl.Boolean)
    rows.parse_optional("code_share", _flights_named, pl.List(pl.String), into="shares_with")
    rows.parse_optional("wake", _wake, pl.String)
    for name in ("stand", "entry_point"):
        rows.parse_optional(name, _place, pl.String)
    rows.parse_optional("entry_bearing", _bearing, pl.Float64)
    rows.parse_optional("code_share", _marks_a_code_share, pl.Boolean)
    rows.parse_optional("status", str.lower, pl.String)
    for name in ("cancelled", "diverted"):
        rows.parse_optional(name, cells.flag, pl.Boolean)
    rows.parse("status", fate_in, pl.String, into="fate")
    _warn_of_unknown_statuses(rows)

    flight, status = pl.col("flight"), pl.col("status")
    number = pl.coalesce("number", pl.when(flight.str.contains(r"^\d+$")).then(flight)).str.strip_chars_start("0")
    tells_one_flight = ~flight.str.contains(r"^[A-Z]{1,3}$")  # not an airline alone, or VFR
    rows.add(
        flight=pl.coalesce(pl.concat_str("carrier", number), pl.when(tells_one_flight).then(flight)),
        code_share=(pl.col("code_share") | status.str.contains(r"code.?share")).fill_null(False),
        fate=pl.coalesce(*(pl.when(name).then(pl.lit(name)) for name in ("cancelled", "diverted")), "fate"),
    )


def as_movements(events: pl.DataFrame, *, partial_traffic: bool = False, operators_only: bool = False) -> pl.DataFrame:
    """Rows with details, `airport`, `timezone`, `direction` and `time`, each with the `reason` if it is no movement.

    One that is no movement has whatever time places it, and may have none. A helicopter does not approach or taxi as
    the others do, and nor does a flight that is de-iced on its way to the runway. So they keep only how late they were.
    """
    absent: dict[str, pl.DataType] = dict.fromkeys(("scheduled", "off_block", "in_block", "entry_time"), INSTANT)
    absent |= {"runway": pl.String(), "to_the_hour": pl.Boolean(), "is_due_on_runway": pl.Boolean()}
    events = events.with_columns(pl.lit(None, dtype).alias(n) for n, dtype in absent.items() if n not in events.columns)
    if not operators_only:
        events = with_main_flights(events)
    direction, fate, is_timeless = pl.col("direction"), pl.col("fate"), pl.col("time").is_null()
    taxis_as_usual = ~pl.col("is_helicopter") & ~pl.col("de_icing").fill_null(False)
    lands_as_usual = (direction == "arrival") & ~pl.col("is_helicopter")
    at_stand = pl.when(direction == "departure").then("off_block").when(direction == "arrival").then("in_block")
    is_due_at_stand = ~pl.col("is_due_on_runway").fill_null(False)
    reasons = {
        SURFACE: pl.col("is_surface"),
        "cancelled": fate == "cancelled",
        "diverted": (fate == "diverted") & (direction == "arrival"),  # its take-off still happened
        OVERFLIGHT: direction == OVERFLIGHT,
        HELIPAD: pl.col("runway") == HELIPAD,
        "code share": is_timeless & pl.col("code_share"),
        "no runway time": is_timeless,
    }
    return events.select(
        "line",
        "airport",
        "timezone",
        direction.replace(OVERFLIGHT, None),
        pl.coalesce("time", "scheduled", "off_block"),
        "scheduled",
        pl.col("runway").replace(HELIPAD, None),
        "flight",
        "registration",
        "main_flight",
        "code_share",
        "wake",
        "stand",
        off_block=pl.when(direction == "departure", taxis_as_usual).then("off_block"),
        **{name: pl.when(lands_as_usual).then(name) for name in OF_ARRIVALS},
        seconds_late=pl.when(is_due_at_stand).then(at_stand - pl.col("scheduled")).dt.total_seconds(),
        to_the_hour=pl.col("to_the_hour").fill_null(False),
        partial=pl.lit(partial_traffic),
        reason=pl.coalesce(pl.when(applies).then(pl.lit(reason)) for reason, applies in reasons.items()),
    ).hstack(events.select(name for name in OF_SCHEDULES if name in events.columns).get_columns())


def fate_in(status: str) -> str | None:
    """
    >>> [fate_in(status) for status in ("Canceled", "['CNX']", "Diverted to BRU", "Diverted from BRU", "Landed")]
    ['cancelled', 'cancelled', 'diverted', None, None]
    """
    words = status.lower()
    if _CANCELLED.search(words) and not _STILL_FLEW.search(words):
        return "cancelled"
    return "diverted" if _DIVERTED.search(words) and not _DIVERTED_HERE.search(words) else None


def operation_parser(seen: Collection[str], label: str = "") -> Callable[[str], str]:
    """For a file whose direction column holds the words `seen`, which settle what a single letter means.

    The column's `label` settles what true and false mean.

    >>> operation_parser({"A", "D", "T"})("T"), operation_parser({"L", "T"})("T"), operation_parser({"I", "O"})("O")
    ('touch-and-go', 'departure', 'departure')
    >>> operation_parser({"T", "F"}, "isArrival")("T")
    'arrival'
    """
    if as_flag := cells.direction_flag(seen, label):
        return as_flag
    words = {word.lower() for word in seen}
    letters = {"l": "arrival", "i": "arrival"}
    if "departure" in map(cells.or_missing(cells.direction), words):
        letters |= {"t": TOUCH_AND_GO, "o": OVERFLIGHT}
    else:
        letters |= {letter: "departure" for partner, letter in ("lt", "io") if partner in words}

    def operation(text: str) -> str:
        word = re.sub(r"[\W_]", "", text.lower())
        if re.fullmatch(r"t[ng]?go?|t?(ouch|stop)(and|n)?go(es)?", word):
            return TOUCH_AND_GO
        if re.fullmatch(r"over(flight|fly)s?|ov[fr]l?|transit|goaround|(missed|low)(approach|pass)", word):
            return OVERFLIGHT
        return letters.get(word) or cells.direction(text)

    return operation


def runway_or_helipad(text: str) -> str | None:
    """
    >>> [runway_or_helipad(text) for text in ("09L", "H1", "Helipad", "09H", "UNK")]
    ['9L', 'helipad', 'helipad', 'helipad', None]
    """
    if re.fullmatch(
        r"(H|HP|HEL|HELI|HELO|HELI ?PAD|HELIPORT|PAD|FATO)([ -]?\d{1,2}[A-Z]?|[ -]?[A-Z])?|\d\d?H", text.upper()
    ):
        return HELIPAD
    if (runway := conditions.runway(text)) is None and _identifier(text):
        raise AircapError("expected a runway such as 09L, or a helipad such as H1")
    return runway


def _identifier(text: str) -> str | None:
    name = text.upper().removesuffix(".0")
    return None if name in cells.MISSING or name in _PLACEHOLDERS else re.sub(r"[\s-]", "", name) or None


def _is_marked(mark: str, text: str) -> bool:
    return bool(re.search(mark, text))


def _is_after_off_block(de_icing: str) -> bool:
    """EUROCONTROL's letters are A for after off-block, B for before, Z for at an unknown place, and N for none."""
    word = de_icing.lower()
    if word not in ("a", "after", "remote", "b", "before", "stand", "z") and cells.or_missing(cells.flag)(word) is None:
        raise AircapError("expected A if it was de-iced after off-block, B if before, or N if not at all")
    return word in ("a", "after", "remote")


def _place(text: str) -> str | None:
    return None if text.upper() in cells.MISSING - {"M"} else text.upper().removesuffix(".0")


def _bearing(text: str) -> float:
    if not -180 <= (degrees := cells.number(text.removesuffix("°"))) <= 360:
        raise AircapError("expected degrees, from 0 to 360")
    return degrees % 360


def _wake(text: str) -> str:
    """ICAO's letter, where the text is one of ICAO's classes. EUROCONTROL adds a letter for the engines.

    >>> [_wake(text) for text in ("Heavy", "MJ", "CAT-B", "B757")]
    ['H', 'M', 'B', 'B757']
    """
    word = "L" if re.match(_HELICOPTER, text) else re.sub(r"^(RE)?CAT[ -]?", "", text.upper())
    if not re.fullmatch(
        r"[A-JLMS]|[LMH][JTP]|SMALL\+?|LARGE|B757|(UPPER|LOWER) \w+", word := _WAKE_WORDS.get(word, word)
    ):
        raise AircapError("expected a wake class such as L, M, H or J")
    return word[0] if len(word) == 2 else word


def _marks_a_code_share(text: str) -> bool:
    """A list of flight numbers is no mark: it is as often on the operator's own row."""
    word = re.sub(r"[\W_]", "", text.lower())
    return bool(re.fullmatch(r"(is)?codeshared?|marketing", word) or cells.or_missing(cells.flag)(text))


def _flights_named(text: str) -> list[str] | None:
    """
    >>> _flights_named("['KL2746', 'dl 9361']"), _flights_named("IsOperator")
    (['KL2746', 'DL9361'], None)
    """
    return [re.sub(r"\s", "", name) for name in re.findall(rf"\b{FLIGHT_NUMBER}\b", text.upper())] or None


def _warn_of_unknown_statuses(rows: Rows) -> None:
    """Only where no word for a cancellation has been found, since one of them may then be it."""
    statuses = rows.good["status"].drop_nulls().unique().sort().to_list()
    unknown = [status for status in statuses if not _ORDINARY_STATUS.search(status) and not fate_in(status)]
    is_free_text = "remark" in rows.labels.get("status", "").lower()
    if unknown and len(statuses) > 1 and not is_free_text and "cancelled" not in map(fate_in, statuses):
        listed = ", ".join(f'"{status[:30]}"' for status in unknown[:5])
        rows.warn(
            f'flights whose {rows.labels["status"]} is {listed} were counted; write "cancelled" for any that did '
            "not fly, or say so with values under [[files]] in aircap.toml",
            rows.good.filter(pl.col("status").is_in(unknown))["line"],
        )
