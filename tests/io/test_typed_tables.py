"""DataFrames, workbooks, Parquet and JSON."""

import io
import json
from datetime import date, datetime, time
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from lagnet.support.messages import LagnetError

DAYS = pd.to_datetime(["2024-01-31", "2024-02-01", "2024-02-03"])
FRAME = pd.DataFrame({"user": ["007", "NA", "007"], "product": [1, 1, 2], "date": DAYS})
ROWS = [("007", "1", 0), ("NA", "1", 86_400), ("007", "2", 259_200)]
WIDE = FRAME.pivot(index="user", columns="product", values="date")


def saved(write, **options):
    file = io.BytesIO()
    write(file, **options)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


SAME = {
    "frame": lambda: FRAME,
    "objects": lambda: FRAME.astype(object),
    "categories": lambda: FRAME.astype("category"),
    "nullable": lambda: FRAME.convert_dtypes(),
    "arrow": lambda: FRAME.convert_dtypes(dtype_backend="pyarrow"),
    "float ids": lambda: FRAME.astype({"product": float}),
    "zone": lambda: FRAME.assign(date=DAYS.tz_localize("Asia/Tokyo")),
    "periods": lambda: FRAME.assign(date=DAYS.to_period("D")),
    "spans": lambda: FRAME.assign(date=DAYS - DAYS[1]),
    "mixed": lambda: FRAME.assign(date=[date(2024, 1, 31), datetime(2024, 2, 1), "3 Feb 2024"]),
    "missing": lambda: FRAME.reindex(range(4)),
    "nested extra": lambda: FRAME.assign(tags=[[1], {"a": 2}, None]),
    "index": lambda: FRAME.set_index(["date", "user"]),
    "unnamed dates as index": lambda: FRAME.drop(columns="date").set_index(DAYS),
    "no names": lambda: FRAME.set_axis(range(3), axis=1),
    "shuffled": lambda: FRAME.iloc[[2, 0, 1]],
    "pivot": lambda: WIDE,
    "pivot, no names": lambda: WIDE.rename_axis(index=None, columns=None),
    "pivot as CSV": lambda: WIDE.to_csv(),
    "pivot as xlsx": lambda: saved(WIDE.to_excel),
    "pivot as Parquet": lambda: saved(WIDE.rename(columns=str).to_parquet),
    "xlsx": lambda: saved(FRAME.to_excel, startrow=2, startcol=1),
    "Parquet": lambda: saved(FRAME.iloc[[2, 0, 1]].to_parquet),
    "Feather": lambda: saved(FRAME.to_feather),
    "JSON Lines": lambda: FRAME.to_json(orient="records", lines=True, date_format="iso"),
    "JSON": lambda: FRAME.to_json(orient="records", indent=2, date_format="iso"),
    "JSON columns": lambda: FRAME.to_json(date_format="iso"),
    "JSON column lists": lambda: json.dumps(FRAME.astype(str).to_dict("list")),
    "JSON with a schema": lambda: FRAME.to_json(orient="table", index=False),
    "spans as CSV": lambda: FRAME.assign(date=DAYS - DAYS[0] + pd.Timedelta("1h")).to_csv(),
    "JSON lists": lambda: FRAME.to_json(orient="values", date_format="iso"),
}


@pytest.mark.parametrize("make", SAME.values(), ids=SAME)
def test_same_as_the_frame(rows, make):
    assert rows(make()) == ROWS


def test_the_frame_is_left_alone(rows):
    frame = FRAME.astype(object)
    rows(frame)
    pd.testing.assert_frame_equal(frame, FRAME.astype(object))


def test_a_matrix_of_times(rows):
    frame = pd.DataFrame([[3, np.nan], [5, 4]])
    assert rows(frame, layout="wide") == [("0", "0", 0), ("1", "0", 2), ("1", "1", 1)]


def test_ids_that_floats_have_rounded_are_refused(rows):
    with pytest.raises(LagnetError, match="row 2: 'product' holds ids as floats"):
        rows(FRAME.assign(product=[1, 1.2345678901234567e18, 1]))


def test_single_precision_times_are_the_decimals_that_they_show(rows):
    assert rows(FRAME.assign(date=np.float32([0, 0.1, 0.3])))[2][2] == 0.3


def test_parquet_from_other_programs(rows):
    table = pa.table(
        {
            "node": pa.array([2**63 + 1, None, 5], pa.uint64()),
            "item": pa.array([b"x"] * 3).dictionary_encode(),
            "time": [Decimal("1.50"), Decimal("2.00"), Decimal("2.25")],
        }
    )
    content = saved(lambda file: parquet.write_table(table, file))
    assert rows(content) == [(str(2**63 + 1), "x", 0), ("5", "x", 0.75)]


def test_json_keeps_digits_and_finds_nested_keys(rows):
    text = (
        '{"user": {"id": 1234567890123456789}, "item": 1e5, "ts": 1700000000000000001}\n\n'
        '{"ts": 1700000000000000003, "item": 1e5, "user": {"id": "b"}, "more": [1]}\n'
    )
    assert rows(text) == [("1234567890123456789", "1e5", 0), ("b", "1e5", 2e-9)]
    with pytest.raises(LagnetError, match="line 4: this is not valid JSON"):
        rows(text + '{"user": ')


def test_cells_are_read_as_the_sheet_shows_them(rows):
    book = workbook(
        log=[
            ["Adoptions in 2024"],
            ["user", "item", "date", "time"],
            [7, 1.0, date(2024, 1, 1), time(9)],
            ["b", 1, "2024-01-01", time(9, 30)],
            ["c", 1, "#N/A"],
        ]
    )
    book["log"]["A3"].number_format = "000"
    assert rows(saved(book.save)) == [("007", "1", 0), ("b", "1", 1800)]


def test_choosing_a_sheet(rows):
    one, two = ([["node", "item", "time"], ["a", item, 1], ["b", item, 2]] for item in "xy")
    assert rows(saved(workbook(notes=[["Read me"]], log=one).save))[0][1] == "x"
    both = saved(workbook(one=one, two=two).save)
    with pytest.raises(LagnetError, match=r"several sheets. Choose with sheet=: .*'two'"):
        rows(both)
    assert rows(both, sheet="Two") == rows(both, sheet=3) == [("a", "y", 0), ("b", "y", 1)]
    with pytest.raises(LagnetError, match="no sheet 'three'"):
        rows(both, sheet="three")


@pytest.mark.parametrize(
    "make", [pd.DataFrame, lambda: FRAME[:0], lambda: saved(workbook().save), lambda: "[]"]
)
def test_empty(rows, make):
    with pytest.raises(LagnetError, match="log is empty"):
        rows(make())


def test_options_for_text_do_not_apply(rows):
    with pytest.raises(LagnetError, match="separator= does not apply to a DataFrame"):
        rows(FRAME, separator=";")
