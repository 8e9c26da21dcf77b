"""TAFs as text: bare or in bulletins, each perhaps after a stamp of its date, on the same line or the one before."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from aircap.traffic.reading import cells, taf
from aircap.traffic.reading.formats.delimited import Delimited
from aircap.traffic.reading.formats.metar_lines import DATE
from aircap.traffic.reading.formats.table import HEAD_LINES, Header, body_schema
from aircap.traffic.reading.metar import REPORT
from aircap.traffic.reading.taf_groups import SPAN, is_group

_STAMP = re.compile(rf'({DATE})(?: UTC)?(?:[\s,;"]+|$)')
_BULLETIN = re.compile(r"F[CT][A-Z]{2}\d\d [A-Z]{4} \d{6}( [A-Z]{3})?")  # the WMO's heading
_PREFIX = re.compile(rf"{taf.FLAG}( {taf.FLAG})*|AMM?ENDMENT|CORRECTION")  # on a line of its own
_PART = re.compile(r"^PART \d+ OF \d+ ?")  # of a long bulletin
_OTHER_HEADING = re.compile(r"\d{3}|\d{5}|TAF[A-Z0-9]{3}|ZCZC.*|NNNN|[#<].*|[^\w=]*")


def holds_tafs(text: Delimited) -> bool:
    """Whether one starts a line, where no header of a table stands above it."""
    head = text.texts(range(1, min(HEAD_LINES, len(text)) + 1))
    first, lines = next((line for line in head if line.strip()[:1] not in "#"), ""), list(map(_tidy, head))
    if re.match(r'"?[a-zA-Z_ ]+"?[,;\t|]', first):
        return False
    if any(_BULLETIN.fullmatch(line) or re.match(taf.START, _unstamped(line)[1]) for line in lines):
        return True
    return bool(re.match(REPORT, _unstamped(_tidy(first))[1])) and b" TAF " in text  # an archive lists its METARs first


@dataclass
class _Report:
    stamp: str | None
    words: str
    lines: list[int]
    problem: str | None = None


class TafLines:
    format = "TAF lines"

    def __init__(self, text: Delimited) -> None:
        self._reports = {report.lines[0]: report for report in _reports(text)}

    @property
    def reports(self) -> list[str]:
        return [report.words for report in self._reports.values()]

    @property
    def lines(self) -> set[int]:
        """Those that the TAFs take up."""
        return {line for report in self._reports.values() for line in report.lines}

    def headers(self) -> Iterator[Header]:
        yield Header(0, ["issued", "taf"])

    def body(self, header: Header, columns: Sequence[int]) -> pl.DataFrame:
        rows = [(line, report.problem, report.stamp, report.words) for line, report in self._reports.items()]
        return pl.DataFrame(rows, schema=body_schema((0, 1)), orient="row")

    def texts(self, lines: Sequence[int]) -> list[str]:
        return [self._reports[line].words if line in self._reports else "" for line in lines]


def _reports(text: Delimited) -> list[_Report]:
    """One ends at its =, or where the next starts. METARs among them are left for their own reader."""
    reports, stamp, is_open, in_bulletin, follows_a_gap = list[_Report](), None, False, False, False
    for number, line in enumerate(map(_tidy, text.texts(range(1, len(text) + 1))), 1):
        its_stamp, words = _unstamped(line)
        words = _PART.sub("", words)
        stamp, is_open = its_stamp or stamp, is_open and not its_stamp
        if _BULLETIN.fullmatch(words) or _PREFIX.fullmatch(words):
            is_open, in_bulletin = False, True
        elif _OTHER_HEADING.fullmatch(words):
            pass
        elif _starts_a_taf(words, in_bulletin=in_bulletin, is_open=is_open):
            reports.append(_Report(stamp, words, [number]))
            is_open, stamp = "=" not in words, stamp if in_bulletin else None
        elif re.match(REPORT, words):
            is_open, stamp = False, None
        elif is_open and not (follows_a_gap and _is_prose(words)):
            reports[-1].words += f" {words}"
            reports[-1].lines.append(number)
            is_open = "=" not in words
        follows_a_gap = not words
    if is_open and len(reports) > 1 and all("=" in report.words for report in reports[:-1]):
        reports[-1].problem = "the file ends in the middle of this TAF; copy it whole, or end the TAF with ="
    return reports


def _starts_a_taf(words: str, *, in_bulletin: bool, is_open: bool) -> bool:
    """One that is garbled does too, so that it is refused, and neither lost nor joined to the one before."""
    if is_open and re.match(rf"\w+ {SPAN}", words) and is_group(words.split()[0]):
        return False  # the end of one period and the start of the next, as in SHRA 1217/1305
    if words.startswith("TAF ") or re.match(taf.START, words):
        return True
    if re.match(REPORT, words):
        return in_bulletin and not words.startswith(("METAR", "SPECI"))
    return not is_open and not _is_prose(words) and (in_bulletin or bool(re.search(rf"{SPAN}|\bFM\d", words)))


def _is_prose(words: str) -> bool:
    """As a title or a footer is. A year would pass for a visibility."""
    return not any(is_group(word) or word == "=" for word in re.findall(r"[^\s=]+|=", words) if not word.isdecimal())


def _tidy(line: str) -> str:
    return " ".join(cells.tidy(line).upper().split())


def _unstamped(line: str) -> tuple[str | None, str]:
    """A stamp has a year, which tells it from a group of figures that is carried over to the next line."""
    stamp = _STAMP.match(line)
    if stamp and re.match(r"(19|20)\d\d\D?[01]\d\D?[0-3]\d|\d\d?[./-]\d\d?[./-]\d{4}", stamp[1]):
        return stamp[1], line[stamp.end() :].strip('"')
    return None, line.strip('"')
