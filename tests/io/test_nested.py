"""Records in cells, lists of records, and lists that are paired in order."""

import io
import json

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from lagnet import LagnetError


def saved(write, records):
    file = io.BytesIO()
    write(pa.Table.from_pylist(records), file)
    return file.getvalue()


def backed(records):
    return pa.Table.from_pylist(records).to_pandas(types_mapper=pd.ArrowDtype)


def json_in_csv(records):
    frame = pd.DataFrame(records)
    return frame.map(lambda v: json.dumps(v) if isinstance(v, list | dict) else v).to_csv()


FORMATS = {
    "JSON": json.dumps,
    "JSON Lines": lambda records: "\n".join(map(json.dumps, records)),
    "JSON in CSV": json_in_csv,
    "Python in CSV": lambda records: pd.DataFrame(records).to_csv(index=False),
    "numpy in CSV": lambda records: pa.Table.from_pylist(records).to_pandas().to_csv(),
    "DataFrame": pd.DataFrame,
    "Arrow": pa.Table.from_pylist,
    "Arrow in a DataFrame": backed,
    "Parquet": lambda records: saved(parquet.write_table, records),
    "Parquet of pandas": lambda records: backed(records).to_parquet(),
    "Feather": lambda records: saved(feather.write_feather, records),
    "polars": lambda records: pytest.importorskip("polars", reason="needs polars").DataFrame(
        records
    ),
}


@pytest.fixture(params=FORMATS)
def write(request):
    return FORMATS[request.param]


@pytest.fixture
def posts(frame):
    table = frame("record-lists.csv").fillna("[]")
    table["entities.hashtags"] = table["entities.hashtags"].map(json.loads)
    return table.to_dict("records")


@pytest.fixture
def sequences(case):
    return json.loads(case("parallel-lists.json"))


@pytest.fixture
def plain(frame):
    return frame("arrow-inputs-right.csv", None)


def test_the_only_field_of_text_is_the_id(write, posts, case, rows):
    right = rows(case("record-lists-right.csv"))
    assert rows(case("record-lists.csv"), item="entities.hashtags") == right
    assert rows(write(posts), item="entities.hashtags") == right
    for post in posts:
        post["entities"] = {"hashtags": post.pop("entities.hashtags")}
    for item in "entities.hashtags", "entities.hashtags.tag":
        assert rows(write(posts), item=item) == right


def test_several_fields_of_text_are_listed(write, posts, case, rows):
    for tag in (tag for post in posts for tag in post["entities.hashtags"]):
        tag["id"] = "7"
    with pytest.raises(LagnetError, match=r"item=: ('entities.hashtags.(tag|id)'[,.] ?){2}$"):
        rows(write(posts), item="entities.hashtags")
    assert rows(write(posts), item="entities.hashtags.tag") == rows(case("record-lists-right.csv"))


def test_a_field_is_named_as_a_nested_key_is(write, plain, rows):
    records = [
        {"user": {"followers": time, "id": node}, "item": item, "at": {"utc": {"time": time}}}
        for node, item, time in plain.itertuples(index=False)
    ]
    assert rows(write(records)) == rows(plain)
    assert rows(write(records), node="user.id", time="at.utc.time") == rows(plain)
    with pytest.raises(LagnetError, match=r"no column 'user.name'.\n.*'user.id'"):
        rows(write(records), node="user.name")


def test_spare_records_change_nothing(write, plain, rows, caplog):
    spare = {"more": {"user": "x", "time": 1}, "links": [{"item": "a"}, {"item": "b"}]}
    assert rows(write([row | spare for row in plain.to_dict("records")])) == rows(plain)
    assert not caplog.text


def test_the_fields_of_one_record_stay_together(write, plain, rows):
    records = [
        {"item": item, "events": group[["node", "time"]].to_dict("records")}
        for item, group in plain.groupby("item")
    ]
    assert rows(write(records)) == rows(plain)


def test_an_edge_may_end_in_a_field(write, arcs):
    records = [{"source": {"id": a}, "target": {"id": b}} for a, b in ("ab", "bc", "ca")]
    assert arcs(write(records)) == {"a>b", "b>c", "c>a"}


def test_a_field_keeps_its_type(log_of):
    records = [{"user": {"id": node}, "item": "x", "time": node} for node in (10, 9)]
    for source in pd.DataFrame(records), pa.Table.from_pylist(records), backed(records):
        assert log_of(source).node_ids.tolist() == [9, 10]


@pytest.mark.parametrize(
    "kind",
    [
        pa.string_view(),
        pa.binary_view(),
        pa.large_string(),
        pa.dictionary(pa.int8(), pa.string()),
        pa.list_(pa.string_view()),
        pa.large_list(pa.large_string()),
        pa.list_(pa.string(), 1),
        pa.list_view(pa.string()),
        pa.struct({"id": pa.string_view()}),
        pa.map_(pa.string(), pa.string()),
    ],
    ids=str,
)
def test_any_type_of_arrow_in_a_dataframe(plain, rows, kind):
    is_record = pa.types.is_struct(kind) or pa.types.is_map(kind)
    cells = [{"id": n} if is_record else [n] if "list" in str(kind) else n for n in plain["node"]]
    column = pd.arrays.ArrowExtensionArray(pa.array(cells, kind))
    for table in plain.assign(node=column), plain.assign(spare=column):
        arrow, file = pa.Table.from_pandas(table), io.BytesIO()
        feather.write_feather(arrow, file)
        assert rows(table) == rows(arrow) == rows(file.getvalue()) == rows(plain)


def test_a_broken_record_is_named(case, rows):
    text = case("record-lists.csv").replace('""dune""}]"\n9007', '""dune}]"\n9007')
    with pytest.raises(LagnetError, match=r"line 7: .* a broken one"):
        rows(text, item="entities.hashtags")


TPP = {"node": "type_event", "item": "seq_idx", "time": "time_since_start"}


def test_lists_of_nodes_and_times_are_paired(write, sequences, cascades, twin):
    assert cascades(write(sequences), **TPP) == twin("parallel-lists")
    assert cascades(write(sequences), **TPP | {"item": None}) == twin("parallel-lists")
    usual = [
        {"cascade": one["seq_idx"], "nodes": one["type_event"], "times": one["time_since_start"]}
        for one in sequences
    ]
    assert cascades(write(usual)) == twin("parallel-lists")


def test_lists_of_unequal_length_are_an_error(write, sequences, rows):
    sequences[2]["type_event"].pop()
    with pytest.raises(LagnetError, match=r"(record 3|row 3|line [34]): .*'type_event'.* long"):
        rows(write(sequences), **TPP)


def test_lists_of_items_dates_and_statuses_are_paired(write, rows):
    days = ["2024-01-01", "2024-01-02"]
    records = [
        {"user": "a", "items": ["x", "y"], "dates": days, "status": [1, 0]},
        {"user": "b", "items": ["y", "x"], "dates": days, "status": [1, 1]},
        {"user": "c", "items": [], "dates": [], "status": []},
    ]
    assert rows(write(records)) == [("a", "x", 0), ("b", "x", 86_400), ("b", "y", 0)]


def test_vectors_of_r_are_paired(rows):
    assert rows('item,users,times\nx,"c(1, 2)","c(0, 1.5)"') == [("1", "x", 0), ("2", "x", 1.5)]


def test_small_times_and_numpys_numbers(rows):
    text = 'item,nodes,times\nx,"[np.int64(1), np.int64(2)]","[0.0, 1e-05]"\ny,[3],[2]'
    assert rows(text) == [("1", "x", 0), ("2", "x", 1e-5), ("3", "y", 2)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('item,nodes,times\nx,"(\'a\', \'b\')","(0, 1.5)"\ny,"(\'b\',)","(3,)"', {}),
        ('item,nodes,times\nx,"{a,b}","{0,1.5}"\ny,{b},{3}', {}),
        ("item,nodes,times\nx,a b,0 1.5\ny,b,3", {"split": "space"}),
        (
            '{"x": {"nodes": ["a", "b"], "times": [0, 1.5]}, "y": {"nodes": ["b"], "times": [3]}}',
            {},
        ),
        ('[[{"node": "a", "t": 0}, {"node": "b", "t": 1.5}], [{"node": "b", "t": 3}]]', {}),
        ('// note\n[{"nodes": ["a", "b"], "times": [0, 1.5]}, {"nodes": ["b"], "times": [3]}]', {}),
    ],
)
def test_other_ways_to_write_sequences(cascades, text, options):
    assert cascades(text, **options) == [[("a", 0), ("b", 1.5)], [("b", 3)]]


def test_splitting_items_leaves_a_date_with_its_clock(rows):
    text = "user,tags,time\na,x y,2024-01-31 09:30\nb,x y,2024-01-31 09:31"
    assert rows(text, split="space") == [
        ("a", "x", 0),
        ("b", "x", 60),
        ("a", "y", 0),
        ("b", "y", 60),
    ]
