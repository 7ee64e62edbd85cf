"""Cells that hold several ids."""

import io
import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import lagnet
from lagnet import LagnetError

TAGS = [["kelp", "dune"], ["kelp"], ["dune", "kelp"], [], []]
POSTS = {"user": ["Arlo", "Bex", "Cato", "Dara", "Enzo"], "hashtags": TAGS, "time": [1, 2, 3, 4, 5]}
FRAME = pd.DataFrame(POSTS)
SCORES = {("Arlo", "Cato"): 2, ("Arlo", "Bex"): 1, ("Bex", "Cato"): 1}


def scores(content, **options):
    content = content.encode() if isinstance(content, str) else content
    source = io.BytesIO(content) if isinstance(content, bytes) else content
    edges = lagnet.reconstruct(source, method="CN", **options)
    return edges.set_index(["source", "target"])["score"].to_dict()


def spelt(spell):
    return FRAME.assign(hashtags=[spell(tags) for tags in TAGS])


SAME = {
    "DataFrame": lambda: FRAME,
    "sets": lambda: spelt(set),
    "arrays": lambda: spelt(np.array),
    "text in a DataFrame": lambda: spelt(str),
    "Arrow in a DataFrame": lambda: pa.table(POSTS).to_pandas(types_mapper=pd.ArrowDtype),
    "Arrow": lambda: pa.table(POSTS),
    "polars": lambda: pytest.importorskip("polars", reason="needs polars").DataFrame(POSTS),
    "Parquet": FRAME.to_parquet,
    "JSON": lambda: FRAME.to_json(orient="records"),
    "JSON in CSV": lambda: spelt(json.dumps).to_csv(),
    "Python in CSV": FRAME.to_csv,
    "numpy in CSV": lambda: spelt(lambda tags: str(np.array(tags))).to_csv(),
    "sets in CSV": lambda: spelt(set).to_csv(),
    "Spark in CSV": lambda: spelt(lambda tags: f"[{', '.join(tags)}]").to_csv(),
    "R in CSV": lambda: spelt(
        lambda tags: ["character(0)", "".join(tags), f"c({json.dumps(tags)[1:-1]})"][len(tags)]
    ).to_csv(),
}


@pytest.mark.parametrize("make", SAME.values(), ids=SAME)
def test_each_element_is_an_adoption(make, caplog):
    assert scores(make()) == SCORES
    assert "dropped 2 rows with no item" in caplog.text


def test_lists_in_json_lines(case):
    assert scores(case("hashtag-lists.jsonl")) == SCORES


@pytest.mark.parametrize("spell", [str, json.dumps, list])
def test_elements_keep_their_text(log_of, spell):
    tags = ["a, b", "it's", 'say "hi"', "Zoë 🙂", "[x]", "back\\slash", "None", "007", "{}"]
    frame = pd.DataFrame({"node": ["a", "b"], "item": [spell(tags)] * 2, "time": [1, 2]})
    assert set(log_of(frame).items) == set(tags)


def test_elements_keep_their_type(log_of):
    columns = {"node": [1, 2], "item": [[10, 9], [9]], "time": [1, 2]}
    for table in pd.DataFrame(columns), pa.table(columns):
        pd.testing.assert_index_equal(log_of(table).item_ids, pd.Index([9, 10]))
    assert log_of(FRAME.assign(hashtags="a b"), split=" ").item_ids.tolist() == ["a", "b"]


def test_a_list_of_adopters(rows):
    text = '[{"item": "x", "users": ["a", "b"], "t": 1}, {"item": "x", "users": "c", "t": 3}]'
    assert rows(text) == [("a", "x", 0), ("b", "x", 0), ("c", "x", 2)]


def test_brackets_alone_make_no_list(log_of):
    items = ["[1]", "[deleted]", "[a, b]", "[[Page]]", "{4f-2a}", "x"]
    frame = pd.DataFrame({"node": [*"ab"] * 6, "item": np.repeat(items, 2), "time": 1})
    assert set(log_of(frame.to_csv()).items) == set(items)


def test_lists_can_be_kept_whole(log_of):
    text = 'node,item,time\na,"[0, 5]",1\nb,"[0, 5]",2'
    assert list(log_of(text).items) == ["0", "5"]
    assert list(log_of(text, split="none").items) == ["[0, 5]"]


@pytest.mark.parametrize("write", [lambda f: f, pd.DataFrame.to_csv, pd.DataFrame.to_json])
def test_lists_of_lists_are_refused(rows, write):
    with pytest.raises(LagnetError, match="is a list of lists"):
        rows(write(spelt(lambda tags: [[tag] for tag in tags])))


@pytest.mark.parametrize(("mark", "option"), [(" ", "space"), (";", ";"), (" | ", "|")])
def test_items_between_marks_are_pointed_out_and_split_on_request(case, caplog, mark, option):
    text = case("url-lists.csv").replace(" ", mark)
    with pytest.raises(LagnetError, match="no item has two adopters"):
        scores(text)
    assert "seem to hold several items" in caplog.text
    assert scores(text, split=option) == {("Arlo", "Bex"): 1, ("Arlo", "Cato"): 1}


def test_titles_are_not_taken_for_several_items(rows, caplog):
    assert len(rows("node,item,time\na,Star Wars,1\nb,Star Wars,2\na,Star,3\na,Up,4")) == 4
    assert not caplog.text


@pytest.mark.parametrize(("opening", "closing"), [("[", "]"), ('{"a":', "}")])
def test_json_has_a_greatest_depth(rows, opening, closing):
    def lines(levels):
        more = opening * (levels - 1) + "1" + closing * (levels - 1)
        return "".join(f'{{"node":{n},"item":1,"time":{n},"more":{more}}}\n' for n in (1, 2))

    assert len(rows(lines(100))) == 2
    for text in lines(200_000), opening * 200_000:
        with pytest.raises(LagnetError, match="nested too deep"):
            rows(text)
