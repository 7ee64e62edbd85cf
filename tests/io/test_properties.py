"""What must hold for any log, and for any bytes."""

import contextlib
import csv
import io
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lagnet.io import read_log, read_network
from lagnet.support.messages import LagnetError

AWKWARD = [
    *("007", "7", "NA", "None", "1e5", "Zoë", "1234567890123456789", "1234567890123456788"),
    *("a,b", "a;b", 'say "hi"', "two words", "two\nlines", "#tag", "true", "2024-01-01", "中文"),
]
IDS = st.sampled_from(AWKWARD)
LOGS = st.lists(st.tuples(IDS, IDS, st.integers(-5, 50)), max_size=25).map(
    lambda rows: [("a", "x", 0), ("b", "x", 1), *rows]
)


@given(
    LOGS, st.sampled_from(",;\t|"), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), st.data()
)
def test_any_log_in_any_order_is_its_earliest_adoptions(rows, separator, quoting, data):
    def read(rows):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=separator, quoting=quoting)
        writer.writerows([("node", "item", "time"), *rows])
        return read_log(io.StringIO(text.getvalue()))

    log, shuffled = read(rows), read(data.draw(st.permutations(rows)))
    origin = min(time for _, _, time in rows)
    latest_first = sorted(rows, key=lambda row: -row[2])
    earliest = {(node, item): time - origin for node, item, time in latest_first}
    assert {(node, item): time for node, item, time in log.to_frame().to_numpy()} == earliest
    assert log.to_frame().equals(shuffled.to_frame())
    assert list(log.nodes) == list(shuffled.nodes)
    assert log.to_frame().groupby("item")["time"].is_monotonic_increasing.all()


PIECES = [
    *',,,;\t \n\n\n"#%-.:[]{}ab01é\0',
    *("node,item,time\n", "source,target\n", "a,x,1\n", "b,x,2\n", "1,1\n\n", "Total", "NA"),
    *("2.5", "2024-01-02", "1/2/24", "10:30", "*Vertices 2\n", "*Edges\n", "graph [", '{"a":'),
]


@pytest.mark.parametrize("read", [read_log, read_network])
@settings(max_examples=80)
@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from(["utf-8", "cp1252"]))
def test_any_text_is_read_or_refused_in_plain_words(read, pieces, encoding):
    with contextlib.suppress(LagnetError):
        assert len(read(io.BytesIO("".join(pieces).encode(encoding))).nodes) >= 2


@pytest.mark.parametrize(
    ("one", "other", "notice"),
    [
        ("Ann", "ann", "'Ann' and 'ann' are kept apart"),
        ("1", "1.0", "'1' and '1.0' are kept apart"),
        ("1.23457E+18", "b", "a spreadsheet seems to have rounded"),
    ],
)
def test_doubtful_ids_stay_as_typed_with_a_notice(log_of, caplog, one, other, notice):
    assert set(log_of(f"node,item,time\n{one},x,1\n{other},x,2").nodes) == {one, other}
    assert notice in caplog.text


def test_reading_a_log_imports_no_library_of_other_formats():
    program = (
        "import io, sys, lagnet.io\n"
        "lagnet.io.read_log(io.StringIO('a,x,1\\nb,x,2'))\n"
        "heavy = {'networkx', 'scipy', 'numba', 'chardet', 'python_calamine', 'pyarrow.parquet'}\n"
        "print(*heavy & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == ""
