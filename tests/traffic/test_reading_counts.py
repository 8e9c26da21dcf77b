from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aircap import AircapError
from aircap.names import conditions
from aircap.traffic.reading import dates

from homes import HEADER, count_file, count_lines, reading, utc

SHORT = "airport,time,arrivals,departures"


def test_an_airport_has_one_code():
    lines = [f"{code},2024-01-01 00:{15 * i:02},1,1" for i, code in enumerate(["KSFO", "SFO", " sfo"])]
    assert set(reading([SHORT, *lines]).rows["airport"]) == {"SFO"}


def test_an_unlisted_airport_needs_offsets_or_a_time_zone():
    lines = [SHORT, "XYZ,2024-01-01 12:00,1,1", "XYZ,2024-01-01T12:15+02:00,1,1"]
    found = reading(lines)
    assert found.rows["slot_start"].to_list() == [utc("2024-01-01 10:15")]
    assert "[airports.XYZ] timezone" in found.rejected["reason"][0]
    assert reading(lines, airports={"xyz": {"timezone": "Asia/Tokyo"}}).rows["slot_start"][0] == utc("2024-01-01 03:00")


def test_clock_changes_follow_file_order_and_a_time_that_never_was_is_rejected():
    clock = ["2024-11-03 01:00", "2024-11-03 01:15", "2024-11-03 01:00", "2024-03-10 02:30"]
    found = reading([SHORT, *(f"JFK,{time},{i},1" for i, time in enumerate(clock))])
    assert found.rows["slot_start"].to_list() == [utc(f"2024-11-03 {t}") for t in ("05:00", "05:15", "06:00")]
    assert found.rejected["line"].to_list() == [5]
    assert "does not exist in America/New_York" in found.rejected["reason"][0]


@pytest.mark.parametrize(
    ("ceiling", "visibility", "category"),
    [
        ("499", "10", "LIFR"), ("500", "10", "IFR"), ("999", "10", "IFR"), ("1000", "10", "MVFR"),
        ("3000", "10", "MVFR"), ("3001", "10", "VFR"), ("", "10", "VFR"), ("9000", "0.99", "LIFR"),
        ("9000", "1", "IFR"), ("9000", "3", "MVFR"), ("9000", "5", "MVFR"), ("9000", "5.1", "VFR"),
        ("", "", "UNKNOWN"), ("9000", "", "UNKNOWN"), ("M", "10", "UNKNOWN"), ("200", "M", "LIFR"),
    ],
)  # fmt: skip
def test_the_worse_of_ceiling_and_visibility_decides(ceiling, visibility, category):
    lines = [f"{SHORT},ceiling_ft,visibility_sm", f"SFO,2024-01-01 00:00,1,1,{ceiling},{visibility}"]
    assert reading(lines).rows["weather"].to_list() == [category]


def test_conditions_have_one_spelling_and_missing_is_unknown():
    given_and_stored = {
        '"28R,28L|01R, 01L",vmc': ("28L, 28R | 1L, 1R", "VMC"),
        "10 9 | 36,I": ("9, 10 | 36", "IMC"),
        "North flow,": ("North flow", "UNKNOWN"),
        "ALL,NA": ("UNKNOWN", "UNKNOWN"),
    }
    lines = [f"SFO,2024-01-01 00:{15 * i:02},1,1,{cells}" for i, cells in enumerate(given_and_stored)]
    assert reading([HEADER, *lines]).rows["configuration", "weather"].rows() == list(given_and_stored.values())


@given(st.text(alphabet="0123689LRC ,|/x", max_size=14))
def test_a_configurations_spelling_is_final(text):
    assert conditions.configuration(conditions.configuration(text)) == conditions.configuration(text)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("SFO,2024-02-01T00:00Z,n/a,1,North,VFR", 'arrivals is "n/a"; expected a whole number'),
        ("SFO,2024-02-01T00:00Z,1,-1,North,VFR", 'departures is "-1"'),
        ("SFO,2024-02-01T00:00Z,1.5,1,North,VFR", 'arrivals is "1.5"'),
        ("SFO,2024-02-01T00:00Z,,1,North,VFR", "arrivals is empty"),
        ("SFO,2024-02-30T00:00Z,1,1,North,VFR", "expected a real date"),
        ("SFO,2024-02-01T00:07Z,1,1,North,VFR", "not the start of a quarter-hour"),
        ("SFO,2024-02-01 00:00 EST,1,1,North,VFR", "expected Z, UTC or an offset"),
        ("SFO,,1,1,North,VFR", "time is empty"),
        (",2024-02-01T00:00Z,1,1,North,VFR", "airport is empty"),
        ("SFO,2024-02-01T00:00Z,1,1,28L, 28R | 1L,VFR", "7 cells under 6 names"),
        ('SFO,2024-02-01T00:00Z,1,1,"North,VFR', "a quote is never closed"),
    ],
)
def test_a_bad_row_is_rejected_with_its_line_and_costs_no_other(row, reason):
    lines = count_file(slots=30)
    found = reading([*lines[:5], "", row, *lines[5:]])
    [(line, why, text)] = found.bad.rows()
    assert (line, text, found.rows.height, found.rows_read) == (7, row, 30, 31)
    assert reason in why


def test_two_stray_quotes_do_not_swallow_the_rows_between():
    lines = count_file(slots=10)
    lines[2], lines[6] = lines[2].replace("North", '"North'), lines[6].replace("North", 'North"')
    assert reading(lines).rows.height == 9


def test_a_line_break_in_a_cell_keeps_later_line_numbers():
    found = reading([HEADER, 'SFO,2024-01-01 00:00,1,1,"North\nflow",VFR', "SFO,2024-01-01 00:15,x,1,,"])
    assert (found.rows["configuration"].to_list(), found.rejected["line"].to_list()) == (["North flow"], [4])


def test_a_last_row_that_was_cut_short_is_rejected():
    found = reading("\n".join([*count_file(slots=3), "SFO,2024-02-01T00:00Z,14,1"]).encode())
    assert "ends in the middle" in found.bad["reason"][0]


def test_a_file_that_disagrees_with_itself_loses_both_rows():
    first, second = "SFO,2024-01-01 00:00,1,1", "SFO,2024-01-01 00:15,2,2"
    found = reading([SHORT, first, second, first, second.replace(",2,2", ",2,3")])
    assert (found.rows["line"].to_list(), found.rejected["line"].to_list()) == ([2, 4], [3, 5])


@pytest.mark.parametrize(("bad", "refused"), [(5, False), (6, True)])
def test_a_file_with_over_5_percent_bad_rows_is_refused(bad, refused):
    lines = count_lines(slots=100)
    found = reading([HEADER, *(line.replace("Z,", "Z,?!") for line in lines[:bad]), *lines[bad:]])
    assert found.bad.height == bad
    if refused:
        with pytest.raises(AircapError, match=r"line 2: .* 6 of 100 rows are bad"):
            found.require_mostly_good(5)
    else:
        found.require_mostly_good(5)


def test_hours_are_told_from_quarter_hours_airport_by_airport():
    stray = "LAX,2024-01-01T00:15Z,1,1,,"
    found = reading([*count_file("SFO", slots=40), *count_lines("LAX", slots=40, minutes=60), stray])
    assert sorted(found.rows["airport", "slot_minutes"].unique().rows()) == [("LAX", 60), ("SFO", 15)]
    assert "not on the hour" in found.rejected["reason"][0]


@pytest.mark.parametrize(
    "lines",
    [
        count_file(minutes=30),
        count_file(minutes=1440),
        [*count_file(minutes=60), *count_lines(start="2024-02-01")],
    ],
    ids=["half-hours", "days", "hours then quarter-hours"],
)
def test_rows_at_another_steady_step_are_not_taken_for_quarter_hours(lines):
    with pytest.raises(AircapError, match="minutes apart"):
        reading(lines)


def test_a_column_or_a_setting_states_the_slot_length():
    assert reading([f"{SHORT},slot_minutes", "SFO,2024-01-01 00:00,1,1,60"]).rows["slot_minutes"][0] == 60
    stated = reading(count_file(minutes=30), files=[{"pattern": "file.*", "slot_minutes": 15}])
    assert set(stated.rows["slot_minutes"]) == {15}


SPELLINGS = [
    "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%Y/%m/%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p",
    "%d.%m.%y %H:%M", "%y-%m-%d %H:%M", "%d %b %Y %H:%M", "%B %d, %Y %H:%M", "%a %d-%b-%y %H:%M:%S",
    "%Y%m%d%H%M", "%Y%m%dT%H%M%S", "%d%b%Y:%H:%M:%S", "%Y-%m-%d %H:%M:%S.%f",
]  # fmt: skip


@given(st.dates(date(1990, 1, 1), date(2026, 1, 1)), st.sampled_from(SPELLINGS), st.integers(1, 3))
def test_a_date_spelling_is_read_rightly_or_refused_for_doubt(day, spelling, days):
    moments = [utc(str(day)) + timedelta(hours=hour) for hour in range(24 * days)]
    lines = [SHORT, *(f'KEF,"{moment.strftime(spelling)}",1,1' for moment in moments)]
    try:
        found = reading(lines)
    except AircapError as error:
        assert days == 1
        assert "date_format" in str(error)  # noqa: PT017
        found = reading(lines, files=[{"pattern": "*", "date_format": spelling}])
    assert found.rows["slot_start"].to_list() == moments


@given(st.text(alphabet="0123456789-/.:+ TZapmJn", max_size=14))
def test_the_date_parsers_answer_or_explain(text):
    for parser, kind in ((dates.parse_date, date), (dates.parse_clock, int), (dates.parse_offset, int)):
        try:
            assert isinstance(parser(text), kind)
        except AircapError as error:
            assert str(error).startswith("expected")  # noqa: PT017


TEXT = "\n".join(count_file(slots=30, conditions='"Süd, lang",VFR')) + "\n"
SAVED_FORMS = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 unmarked": TEXT.encode("utf-16-le"),
    "Windows": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": TEXT.replace("\n", "\r").encode(),
    "semicolons": TEXT.replace(",", ";").replace("Süd;", "Süd,").encode(),
    "tabs": TEXT.replace(",", "\t").replace("Süd\t", "Süd,").encode(),
    "padded": TEXT.replace(",", ", ").encode(),
    "upper-case header": TEXT.replace(HEADER, HEADER.upper()).encode(),
    "title, total and footer": f"Tower log, 2024\n\n{TEXT}Total,,180,175,,\n\nPrinted 1 Feb 2024 12:00\n".encode(),
    "units": TEXT.replace("weather\n", "weather\n,UTC,flights,flights,,\n").encode(),
    "joined with its header twice": f"{TEXT}{HEADER}\n,,,,,\n".encode(),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_saved_form_reads_as_the_original(form):
    found = reading(SAVED_FORMS[form])
    assert found.rows.drop("line").equals(reading(TEXT.encode()).rows.drop("line"))
    assert found.bad.is_empty()


@pytest.mark.parametrize(("encoding", "label"), [("gbk", "北向运行"), ("cp1252", "Süd, lang")])
def test_a_usual_code_page_is_read_and_named(encoding, label):
    found = reading(TEXT.replace("Süd, lang", label).encode(encoding))
    assert found.rows["configuration"][0] == label
    assert found.warnings == [f"the text is not UTF-8 and was read as {encoding}; if that is wrong, set `encoding`"]


def test_another_code_page_is_warned_of_until_it_is_stated():
    text, stated = TEXT.replace("Süd, lang", "Северная"), [{"pattern": "*.CSV", "encoding": "cp1251"}]
    assert "set `encoding`" in reading(text.encode("cp1251")).warnings[0]
    for saved_as in ("cp1251", "utf-8-sig", "utf-16"):
        found = reading(text.encode(saved_as), files=stated)
        assert (found.rows["configuration"][0], found.warnings) == ("Северная", [])
    with pytest.raises(AircapError, match="the text is not ascii"):
        reading(text.encode("cp1251"), files=[{"pattern": "*", "encoding": "ascii"}])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"airport,time,arrivals\nSFO,2024-01-01 00:00,1\n", "no column for departures"),
        (f"{SHORT},arrivals\nSFO,2024-01-01 00:00,1,1,2\n".encode(), 'two columns are named "arrivals"'),
        (f"{SHORT}\nSFO,12:00,1,1\n".encode(), "no dates"),
        (bytes(range(256)) * 9, "not a known layout"),
        (b"x" * 200_000, "line 1: over the limit"),
    ],
)
def test_a_file_that_cannot_be_understood_says_why(data, message):
    with pytest.raises(AircapError, match=message):
        reading(data)
