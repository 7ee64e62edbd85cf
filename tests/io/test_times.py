import csv
import io
from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagnet.io import read_log
from lagnet.support.messages import LagnetError

HOUR, DAY = 3600, 86_400


def log_at(*times, separator=",", **options):
    text = io.StringIO()
    rows = [("node", "item", "time"), *((n, "x", time) for n, time in enumerate(times))]
    csv.writer(text, delimiter=separator).writerows(rows)
    return read_log(io.StringIO(text.getvalue()), **options)


@pytest.mark.parametrize(
    ("early", "late", "span"),
    [
        ("1999", "2003", 4),
        ("-3", "+4", 7),
        ("−1.5", "2.5e1", 26.5),
        (".5", "1.", 0.5),
        ("0,5", "1,250", 0.75),
        ("999.5", "1,234,567.5", 1_233_568),
        ("999,5", "1.234,5", 235),
        ("1 000", "1\xa0234,5", 234.5),
        ("1.000.000", "2.000.000", 10**6),
        ("１２", "15", 3),
        ("1.000", "1.250", 0.25),
        ("45000.25", "45001.5", 1.25),
        ("202401", "202403", 2),
    ],
)
def test_numbers(early, late, span):
    log = log_at(late, early)
    assert (log.time.tolist(), log.node.tolist(), log.dated) == ([0, span], [1, 0], False)


@pytest.mark.parametrize(
    ("early", "late", "seconds"),
    [
        ("2024-02-28", "2024-03-01", 2 * DAY),
        ("1492-10-12", "1492-10-13", DAY),
        ("2024-01-01", "2024-01-01T06:00", 6 * HOUR),
        ("2024-01-01 10:00:00.25", "2024-01-01T10:00:01.5", 1.25),
        ("2024-01-01T12:00:00+02:00", "2024-01-01T11:00:00Z", HOUR),
        ("2024-01-01 10:00:00+05:30", "2024-01-01 10:00:00-08", 13.5 * HOUR),
        ("2024-01-01 10:00:00 UTC", "2024-01-01 10:00:00 EST", 5 * HOUR),
        ("2024-03-10 01:00 CST", "2024-03-10 03:00 CDT", HOUR),
        ("2024-01-01 10:00 IST", "2024-01-01 11:00 IST", HOUR),
        ("2024-03-31 01:00 Europe/Paris", "2024-03-31 03:00 Europe/Paris", HOUR),
        ("45322.5", "2024-02-01", DAY / 2),
        ("31/01/2024", "45323", DAY),
        ("2024/1/31", "2024/02/01", DAY),
        ("31/01/2024", "01/02/2024", DAY),
        ("1/31/2024", "2/1/2024", DAY),
        ("1/31/24 11:30 PM", "2/1/24 12:30 a.m.", HOUR),
        ("1/31/2024 11 AM", "1/31/2024 12\u202fPM", HOUR),
        ("31.01.2024 23:00", "1.2.2024 00:00", HOUR),
        ("31-Dec-99", "01-Jan-00", DAY),
        ("31JAN2024:23:00:00", "01FEB2024:00:00:00", HOUR),
        ("January 31st, 2024", "Thu, 1 Feb 2024", DAY),
        ("31. März 2024", "1 avril 2024", DAY),
        ("2024年1月31日", "2024年2月1日", DAY),
        ("Wed Oct 10 20:19:24 +0000 2018", "Wed Oct 10 20:19:24 -0100 2018", HOUR),
        ("10/Oct/2000:13:55:36 -0700", "10/Oct/2000:13:55:37 -0700", 1),
        ("Tue Jan 02 2024 10:00:00 GMT+0100 (CET)", "Tue, 02 Jan 2024 10:00:00 GMT", HOUR),
        ("20240131T230000Z", "20240201T0000Z", HOUR),
        ("20240131", "20240201", DAY),
        ("20240131235959", "20240201000000", 1),
        ("202312", "202401", 31 * DAY),
        ("2023-12", "Jan 2024", 31 * DAY),
        ("12.2023", "01.2024", 31 * DAY),
        ("2023Q4", "Q1 2024", 92 * DAY),
        ("2020-W53", "2021-W01", 7 * DAY),
        ("09:30", "26:00:00", 16.5 * HOUR),
        ("1700000000", "1700003600", HOUR),
        ("1700000000.1", "1700000000.3", 0.2),
        ("1700000000000", "1700000000500", 0.5),
        ("1700000000000000", "1700000000000001", 1e-6),
        ("1700000000000000001", "1700000000000000002", 1e-9),
    ],
)
def test_dates(early, late, seconds):
    log = log_at(late, early)
    assert (log.time.tolist(), log.node.tolist(), log.dated) == ([0, seconds], [1, 0], True)
    assert log.noise < seconds * 1e-12


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        (
            ["01/01/2024", "01/02/2024"],
            {},
            "line 3: '01/02/2024' .* date_order=.dmy. or date_order=.mdy.",
        ),
        (["31/01/24", "01/02/24"], {}, 'date_order="dmy" or date_order="ymd"'),
        (["31/01/2024", "30/01/2024", "01/29/2024"], {}, "line 4: .* another order"),
        (["31/01/2024", "01/02/2024"], {"date_order": "mdy"}, "line 2: .* in the order mdy"),
        (["2024-01-01", "2024-02-30"], {}, "line 3: '2024-02-30' is not a date"),
        (["2024-01-01", "2024-01-02", "450"], {}, "(?s)line 4: '450' is not a date.*time_format="),
        (["2024-01-01", "today"], {}, "line 3: 'today' is not a date"),
        (["2024|01", "2024/02"], {"time_format": "%Y|%m"}, "line 3: '2024/02' does not fit"),
        (["2024", "2025"], {"time_format": "yyyy"}, "takes the codes of strptime"),
        (["2024", "2025"], {"time_format": "%Q"}, "is no format"),
        (["2024-01-01", "10:30"], {}, "line 3: '10:30' is not a date"),
        (["Jan 24", "Feb 24"], {}, "line 2: 'Jan 24' is not a date"),
        (["2024-01-01 10:00", "2024-01-01 25:00"], {}, "line 3: .* not a time of day"),
        (["2024-01-01 10:00 UTC", "2024-01-01 10:00 IST"], {}, "line 3: .* no clear time zone"),
        (["999", "1,234"], {}, "line 3: .* decimal="),
        (["999", "1.234"], {"separator": ";"}, "line 3: .* decimal="),
        (["1.5", "2.5", "3,5"], {}, "line 4: '3,5' .* decimal mark"),
        (["1", "2", "0x10"], {}, "line 4: '0x10' is not a number"),
        (["1", "1e999"], {}, "line 3: '1e999' is too large"),
        (["2024-01-01", "2024-01-02"], {"time_unit": "h"}, "time_unit= does not apply"),
    ],
)
def test_doubt_names_the_line_and_the_option(times, options, message):
    with pytest.raises(LagnetError, match=message):
        log_at(*times, **options)


@pytest.mark.parametrize(
    ("times", "options", "span", "dated"),
    [
        (["01/01/2024", "01/02/2024"], {"date_order": "dmy"}, 31 * DAY, True),
        (["01/01/2024", "01/02/2024"], {"date_order": "mdy"}, DAY, True),
        (["24-01-31", "24-02-01"], {"date_order": "ymd"}, DAY, True),
        (["2024-366", "2025-001"], {"time_format": "%Y-%j"}, DAY, True),
        (["9h 1.1.24 +0100", "9h 1.1.24 +0000"], {"time_format": "%Hh %d.%m.%y %z"}, HOUR, True),
        (["999", "1,234"], {"decimal": "."}, 235, False),
        (["1", "1,250"], {"decimal": ","}, 0.25, False),
        (["45000", "45000.5"], {"time_unit": "d"}, DAY / 2, True),
        (["20240131", "20240201"], {"time_unit": "number"}, 70, False),
    ],
)
def test_options_settle_it(times, options, span, dated):
    log = log_at(*times, **options)
    assert (log.time[1], log.dated) == (span, dated)


@pytest.mark.parametrize(
    ("times", "notice"),
    [
        (
            ["2024-01-01T10:00Z", "2024-01-01T11:00"],
            "times with no zone (line 3) as UTC",
        ),
        ([1700000000, 1700000060, 0], "'0' (line 4) is no Unix time"),
        ([*range(1990, 2000), -999], "the time '-999' (line 12) lies far from all others"),
        (["1.70E+12", "1.71E+12"], "seems to have rounded '1.70E+12'"),
        (["23:00", "01:00"], "no dates"),
    ],
)
def test_what_may_be_a_mistake_is_pointed_out(caplog, times, notice):
    log_at(*times)
    assert notice in caplog.text


def test_spreadsheet_days_under_the_name_date(log_of):
    log = log_of("user,item,Order date\na,x,45322\nb,x,45322.5")
    assert (log.time[1], log.dated) == (DAY / 2, True)


def test_whole_numbers_keep_every_digit():
    log = log_at(9 * 10**18, 9 * 10**18 + 1, 9 * 10**18 + 3)
    assert (log.time.tolist(), log.noise) == ([0, 1, 3], 0)


MOMENTS = st.tuples(
    st.datetimes(datetime(1970, 1, 2), datetime(2060, 1, 1), timezones=st.just(UTC)),
    st.integers(-48, 56).map(lambda quarters: timezone(timedelta(minutes=15 * quarters))),
)
FORMATS = ["%Y-%m-%dT%H:%M:%S.%f%z", "%a, %d %b %Y %H:%M:%S.%f %z", "%m/%d/%y %I:%M:%S,%f %p %z"]


@given(st.lists(MOMENTS, min_size=2, max_size=6), st.sampled_from(FORMATS))
def test_any_moments_in_any_zones(moments, spelling):
    written = [moment.astimezone(zone).strftime(spelling) for moment, zone in moments]
    ordered = sorted(moment for moment, _ in moments)
    expected = [(moment - ordered[0]).total_seconds() for moment in ordered]
    assert log_at(*written, date_order="mdy").time == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%d-%m-%Y:%H.%M", "%d.%m.%Y %H.%M", "%Y-%m-%dT%H.%M.%S.%fZ", "%Y-%m-%d_%I.%M %p"),
        *("%Y-%m-%d_%H-%M-%S", "%Y.%m.%d.%H.%M.%S", "%y%m%d %H%M%S", "%Y-%j %H:%M"),
    ],
)
def test_a_rare_spelling_is_refused_until_its_format_is_named(spelling):
    times = [datetime(2021, 3, 24, hour, 15).strftime(spelling) for hour in (10, 21)]
    with pytest.raises(LagnetError, match="time_format="):
        log_at(*times)
    assert log_at(*times, time_format=spelling).time.tolist() == [0, 11 * HOUR]
