"""Days of the week as people type them. They become figures: `135` is Monday, Wednesday and Friday."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import product

from aircap.errors import AircapError
from aircap.traffic.reading import cells

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
EVERY_DAY = "1234567"
SUNDAY_FIRST = "7123456"

_INITIALS = {figure: name[0] for figure, name in zip(EVERY_DAY, WEEKDAYS, strict=True)}
_TICKS = "1yx✓✔☑√•●"
_BLANKS = "0nox-._*· "
_SEVERAL = {r"daily|every ?day|all(?: days)?|^d$": EVERY_DAY, r"weekdays?": "12345", r"weekends?": "67"}
_EXPECTED = "expected days of the week, each once, such as Mon-Fri, Mon Wed Fri, 1.3.5.. with 1 for Monday, or 1111100"


def spellings_of(weekday: str) -> list[str]:
    """
    >>> spellings_of("friday")
    ['fridays', 'friday', 'frida', 'frid', 'fri', 'fr']
    """
    shortened = [weekday[:length] for length in range(len(weekday), 1, -1)]
    return [f"{weekday}s", *shortened, *(["weds"] if weekday == "wednesday" else [])]


# T and S could each be two days.
_FIGURES = {"m": "1", "w": "3", "f": "5"} | {
    spelling: figure for figure, name in zip(EVERY_DAY, WEEKDAYS, strict=True) for spelling in spellings_of(name)
}
_NAME = re.compile("|".join(sorted(_FIGURES, key=len, reverse=True)))


def with_weekdays_in_full(names: Sequence[str]) -> list[str]:
    """Of a header's names. Seven in a row that start as the weekdays do are the weekdays, though two are T and two S.

    >>> with_weekdays_in_full(["flight", *"smtwtfs"])[:4]
    ['flight', 'sunday', 'monday', 'tuesday']
    """
    for start, week in product(range(len(names) - 6), (WEEKDAYS, (WEEKDAYS[-1], *WEEKDAYS[:-1]))):
        stems = (name.rstrip("1") for name in names[start : start + 7])  # pandas numbers a repeated name
        if all(stem and weekday.startswith(stem) for stem, weekday in zip(stems, week, strict=True)):
            return [*names[:start], *week, *names[start + 7 :]]
    return list(names)


def weekdays_parser(column: Collection[str]) -> Callable[[str], str]:
    """For all the cells of a column, which may settle what one of them leaves open.

    A spreadsheet drops the first zeros of 0000011, and American timetables start their week on Sunday.

    >>> weekdays_parser({"1111100", "1"})("1"), weekdays_parser({"-MTWTF-", "------S"})("------S")
    ('7', '6')
    """
    if all(re.fullmatch(r"[01]{1,7}", text) for text in column) and any(len(text) > 1 for text in column):
        return lambda text: weekdays(text.zfill(7))
    texts = [text.lower() for text in column]
    starts_on_sunday = any(_by_initials(text, SUNDAY_FIRST) and not _by_initials(text, EVERY_DAY) for text in texts)
    return partial(weekdays, week=SUNDAY_FIRST if starts_on_sunday else EVERY_DAY)


def weekdays(text: str, week: str = EVERY_DAY) -> str:
    """
    >>> [weekdays(text) for text in ("1.3.5..", "0204000", "YYYYYNN", "Sat to Mon", "1-3,5-7", "1-3-5--", "X67")]
    ['135', '24', '12345', '167', '123567', '135', '12345']
    """
    typed = re.sub(r"[\u2010-\u2015\u2212]", "-", text.lower()).removesuffix(".0")
    for places in (typed, typed.replace(" ", "")):
        for found in (_by_figures(places), _by_ticks(places), _by_initials(places, week)):
            if found is not None:
                return found
    if exception := re.fullmatch(r"(?:daily,? ?)?(?:except|excl|exc|ex|not|x)\.? ?(.+)", typed):
        return "".join(day for day in EVERY_DAY if day not in _listed(exception[1]))
    return _listed(typed)


def is_ticked(weekday: str, text: str, *, has_true_and_false: bool = False) -> bool:
    """Of a cell in that weekday's own column. F is Friday, unless the other columns show that it is false."""
    mark, figure = text.lower(), EVERY_DAY[WEEKDAYS.index(weekday)]
    if mark == "f" and has_true_and_false:
        return False
    if mark in (*_TICKS, "*", figure, weekday[0], *spellings_of(weekday)):
        return True
    return not re.fullmatch(r"[-._·\u2013\u2014]+", mark) and cells.flag(mark)


def _by_figures(text: str) -> str | None:
    """Each day's figure in its own place, as in 12345.. or 0204000. On its own, 1-3 is a run of days."""
    blanks = set(text) - set(EVERY_DAY)
    if len(blanks) != 1 or not blanks <= set(_BLANKS) or re.fullmatch(r"\d-\d", text) or text.isalpha():
        return None
    [blank] = blanks
    places = text.zfill(7) if blank == "0" else text.ljust(7, blank)
    days = _in_their_places(places, EVERY_DAY, EVERY_DAY)
    return days if days or len(text) == 7 else None


def _by_ticks(text: str) -> str | None:
    """One mark for the days with a flight, and another for the rest, as in 1111100 or YYYYYNN."""
    tick = next((tick for tick in _TICKS if tick in text), "y")
    return _in_their_places(text, tick * 7, EVERY_DAY) if len(set(text) - {tick}) <= 1 else None


def _by_initials(text: str, week: str) -> str | None:
    """As in MTWTF.. or M-W-F--. Too few places cannot tell Tuesday from Thursday."""
    if not re.fullmatch(r"[mtwfs]{5,7}|[-._ mtwfs]{7}", text):
        return None
    return _in_their_places(text.ljust(7, "."), "".join(_INITIALS[day] for day in week), week)


def _in_their_places(text: str, marks: str, week: str) -> str | None:
    """The days whose places hold their marks, if every other place is blank."""
    if len(text) != 7 or any(typed != mark and typed not in _BLANKS for typed, mark in zip(text, marks, strict=True)):
        return None
    return "".join(sorted(day for day, typed, mark in zip(week, text, marks, strict=True) if typed == mark))


def _listed(text: str) -> str:
    """Names or figures, singly or in runs."""
    for words, days in _SEVERAL.items():
        text = re.sub(rf"\b(?:{words})\b", days, text)
    text = re.sub(r"\b(and|only|every)\b", " ", text)
    text = re.sub(r"\.? ?(?:-|\b(?:to|thru|through|till|until)\b) ?", "-", text)
    days = ""
    for item in re.findall(r"[^\s,;/.+&|_]+", _NAME.sub(lambda name: _FIGURES[name[0]], text)):
        if re.fullmatch(r"[1-7]-[1-7]", item):
            first, last = int(item[0]), int(item[2])
            days += (2 * EVERY_DAY)[first - 1 : last + 7 * (last < first)]
        elif re.fullmatch(r"[1-7]+|[1-7](-[1-7])+", item):
            days += item.replace("-", "")
        else:
            raise AircapError(_EXPECTED)
    if not days or len(set(days)) < len(days):
        raise AircapError(_EXPECTED)
    return "".join(sorted(days))
