"""Tables in memory: each row is data, ids keep their type, and any Arrow table will do."""

import pickle
from dataclasses import replace
from datetime import date, datetime
from uuid import UUID

import pandas as pd
import pyarrow as pa
import pytest

import lagnet
from lagnet import LagnetError

COLUMNS = {"node": [10, 9, 10], "item": ["x", "x", "y"], "time": [5, 6, 8]}
FRAME = pd.DataFrame(COLUMNS)
ROWS = [("10", "x", 0), ("9", "x", 1), ("10", "y", 3)]
UUIDS = [UUID(int=2), UUID(int=1), UUID(int=2)]


@pytest.fixture
def polars():
    return pytest.importorskip("polars", reason="needs polars, from the test extra")


def test_a_last_row_called_total_is_data(rows, caplog):
    frame = FRAME.assign(node=["a", "b", "Total"])
    assert rows(frame, node="node", item="item", time="time")[-1] == ("Total", "y", 3)
    assert "took the last row ('Total') as data" in caplog.text
    assert len(rows(frame.to_csv(index=False))) == 2


def test_a_column_called_sum_is_an_item(log_of):
    wide = pd.DataFrame({"user": ["a", "b"], "x": [1, 2], "sum": [4, None]})
    assert list(log_of(wide).items) == ["sum", "x"]


def test_no_row_is_taken_for_units_or_a_header(rows, arcs):
    with pytest.raises(LagnetError, match="row 1: 'days' is not a number"):
        rows(FRAME.assign(time=["days", "1", "2"]))
    edges = pd.DataFrame({"source": ["source", "a"], "target": ["target", "b"]})
    assert arcs(edges) == {"source>target", "a>b"}


@pytest.mark.parametrize("other", ["b", 7, ["b"]])
def test_a_lone_surrogate_is_named(rows, other):
    with pytest.raises(LagnetError, match=r"'a\\udc80' holds a lone surrogate"):
        rows(FRAME.assign(node=pd.Series(["a\udc80", other, "c"], dtype=object)))


def test_an_empty_row_is_counted(rows, caplog):
    assert rows(FRAME.reindex(range(4))) == ROWS
    assert "dropped 1 row with no node (row 4)" in caplog.text


IDS = {
    "int64": pd.Series([10, 9, 10]),
    "uint64": pd.Series([2**63 + 1, 2**63, 2**63 + 1], dtype="uint64"),
    "nullable": pd.Series([10, 9, 10], dtype="Int32"),
    "arrow": pd.Series([10, 9, 10], dtype="int16[pyarrow]"),
    "float": pd.Series([1.0, 0.5, 1.0]),
    "bool": pd.Series([True, False, True]),
    "text": pd.Series([" b", "e\u0308", " b"]),
    "object": pd.Series([10, 9, 10], dtype=object),
    "mixed": pd.Series([10, "a", 10]),
    "category": pd.Series(pd.Categorical([10, 9, 10], [11, 10, 9], ordered=True)),
    "UUID": pd.Series(UUIDS),
    "tuple": pd.Series([(1, "b"), (1, "a"), (1, "b")]),
    "dates": pd.Series(pd.to_datetime(["2024-02-01", "2024-01-01", "2024-02-01"])),
    "periods": pd.Series(pd.PeriodIndex(["2024-02", "2024-01", "2024-02"], freq="M")),
}


@pytest.mark.parametrize("ids", IDS.values(), ids=IDS)
def test_ids_keep_their_type(log_of, ids):
    named = {"node": "node", "item": "item", "time": "time"}
    log = pickle.loads(pickle.dumps(log_of(FRAME.assign(node=ids), **named)))
    pd.testing.assert_series_equal(pd.Series(log.node_ids[log.node]), ids)
    assert all(isinstance(label, str) for label in log.nodes)
    log = log_of(FRAME.assign(node=[*"abc"], item=ids), **named)
    assert log.item_ids.dtype == ids.dtype
    by_node = dict(zip(log.nodes[log.node], log.item_ids.repeat(log.sizes), strict=True))
    assert by_node == dict(zip("abc", ids, strict=True))


def test_ids_stay_aligned_when_rows_or_nodes_go(log_of):
    frame = pd.DataFrame({"node": [7, None, 10, 9], "item": 1, "time": [None, 1, 2, 3]})
    log = log_of(frame.astype({"node": "Int64"}).set_index("node"))
    pd.testing.assert_index_equal(log.node_ids, pd.Index([9, 10], dtype="Int64"))
    assert replace(log, nodes=log.nodes[::-1]).node_ids.tolist() == [10, 9]


def test_both_axes_of_a_wide_table_keep_their_type(log_of):
    wide = FRAME.assign(item=[2, 2, 1]).pivot(index="node", columns="item", values="time")
    for frame in wide, wide.reset_index():
        log = log_of(frame)
        pd.testing.assert_index_equal(log.node_ids, pd.Index([9, 10]))
        pd.testing.assert_index_equal(log.item_ids, pd.Index([1, 2]))


def test_ids_that_read_the_same_are_merged_aloud(log_of, caplog):
    assert log_of(FRAME.assign(node=[1, 2, "1"])).node_ids.tolist() == [1, 2]
    assert "took ids such as 1 and '1' as one" in caplog.text


def test_the_ids_of_a_file_are_text(log_of):
    for content in FRAME.to_csv(), FRAME.to_parquet():
        assert log_of(content).node_ids.tolist() == ["9", "10"]


def test_arrow_tables(log_of, rows):
    table = pa.table(COLUMNS)
    for source in table, table.to_batches()[0], table.to_reader(), pa.Table.from_pandas(FRAME):
        assert rows(source) == ROWS
    holed = pa.table({"node": [10, 9, None], "item": [1, 1, 1], "time": [1, 2, 3]})
    pd.testing.assert_index_equal(log_of(holed).node_ids, pd.Index([9, 10], dtype="Int64"))


def test_arrows_uuids(log_of):
    ids = pa.array([one.bytes for one in UUIDS], pa.uuid())
    log = log_of(pa.table(COLUMNS | {"node": ids}))
    assert log.node_ids.tolist() == UUIDS[1:]
    assert list(log.nodes) == [str(one) for one in UUIDS[1:]]


def test_polars_types(log_of, rows, polars):
    days = [date(2024, 1, day) for day in COLUMNS["time"]]
    frame = polars.DataFrame(COLUMNS | {"time": days, "more": [{"a": 1}] * 3, "none": [None] * 3})
    in_seconds = [(node, item, time * 86_400) for node, item, time in ROWS]
    for kind in polars.String, polars.Categorical, polars.Enum(["y", "x"]):
        typed = frame.cast({"item": kind, "node": polars.UInt16})
        assert rows(typed) == in_seconds
        log = log_of(typed)
        assert (log.node_ids.dtype, log.item_ids.tolist()) == ("uint16", ["x", "y"])
        assert (log.item_ids.dtype == "category") == (kind != polars.String)


def test_every_function_takes_polars(polars, tmp_path):
    edges = {"source": [9, 10], "target": [10, 11]}
    log, truth = polars.DataFrame(COLUMNS), polars.DataFrame(edges)
    assert lagnet.reconstruct(log, method="CN").equals(lagnet.reconstruct(FRAME, method="CN"))
    assert lagnet.simulate(truth, seed=1).equals(lagnet.simulate(pd.DataFrame(edges), seed=1))
    assert lagnet.evaluate(log, truth, method="CN")["precision"].item() == 0.75
    (page := tmp_path / "report.html").write_text("old")
    lagnet.report(log, page, method="CN", truth=truth)
    assert "Against the true network" in page.read_text("utf-8")


def test_what_is_no_table_is_refused(rows, polars):
    with pytest.raises(LagnetError, match=r"LazyFrame.*collect"):
        rows(polars.LazyFrame(COLUMNS))
    for column in polars.Series([1, 2]), pd.Series([1, 2]):
        with pytest.raises(LagnetError, match="the Series"):
            rows(column)


NOON = 1_706_702_400  # on 31 January 2024


@pytest.mark.parametrize(
    ("times", "options", "origin"),
    [
        ([1999, 1997], {}, 1997),
        ([-0.25, 3], {}, -0.25),
        ([3, 2], {"time_unit": "h"}, 7200),
        ([3, 2.5], {"time_unit": "h"}, 9000),
        ([NOON * 1000 + 500, NOON * 1000 + 900], {}, NOON + 0.5),
        (["2024-01-31T13:00:00.25+01:00", "2024-02-01T00:00Z"], {}, NOON + 0.25),
        (["31/01/2024 12:00", "01/02/2024 12:00"], {}, NOON),
        ([datetime(2024, 1, 31, 12), datetime(2024, 2, 1)], {}, NOON),
        ([45322.5, 45323], {}, NOON),
        ([20240131, 20240201], {}, NOON - 43_200),
    ],
)
def test_the_origin_puts_logs_on_one_clock(log_of, times, options, origin):
    log = log_of(pd.DataFrame({"node": [*"ab"], "item": "x", "date": times}), **options)
    assert (log.origin, log.time[0]) == (origin, 0)


@pytest.mark.parametrize("times", [[1, 2], ["1", "2"], [0.5, 2], pd.date_range("2024", periods=2)])
def test_a_date_order_needs_dates_in_text(log_of, times):
    with pytest.raises(LagnetError, match="date_order= does not apply"):
        log_of(pd.DataFrame({"node": [*"ab"], "item": "x", "time": times}), date_order="dmy")
