import io
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from lagnet.io.hints import read_hints
from lagnet.io.scores import read_scores
from lagnet.support.messages import LagnetError, naming_flags, recording_notices

KM = {"a>b": [1250.5], "b>c": [0.5]}
MATRIX = np.array([[0, 1.5, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [10, 11, 12, 0]])


def hints(content):
    file = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    return {f"{a}>{b}": values for a, b, *values in read_hints(file).to_numpy().tolist()}


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "a,b,1250.5\nb,c,0.5",
        "from;to;km\na;b;1.250,5\nb;c;0,5",
        "one\tother\tkm\na\tb\t1,250.5\nb\tc\t0.5",
        ",one,other,km\n0,a,b,1250.5\n1,b,c,0.5",
        "km,target,source\n1250.5,b,a\n0.5,c,b",
        "Source,Target,Type,Id,Weight\na,b,Directed,0,1250.5\nb,c,Directed,1,0.5",
        "Distances\nsource,target,distance\nname,name,km\na,b,1250.5\nb,c,0.5\nTotal,,1251",
    ],
)
def test_a_table_of_pairs(text):
    assert hints(text) == KM


def test_answers_missing_values_and_pairs_alone():
    found = hints("source,target,border,km\na,b,yes,NA\nb,c,no,0")
    np.testing.assert_equal(found, {"a>b": [1, np.nan], "b>c": [0, 0]})
    assert hints("source,target\na,b") == {"a>b": [1]}


@pytest.mark.parametrize(
    "content", ["a,b,1\nb,c,inf", saved(lambda f: np.save(f, MATRIX + np.inf))]
)
def test_an_infinite_hint_is_not_taken_for_a_missing_one(content):
    with pytest.raises(LagnetError, match="finite number"):
        hints(content)


def test_a_mark_between_thousands_holds_for_the_whole_column():
    assert hints("from\tto\tkm\na\tb\t1,000\nb\tc\t0.5") == {"a>b": [1000], "b>c": [0.5]}


@pytest.mark.parametrize(
    ("write", "nodes"),
    [
        (lambda file: np.save(file, MATRIX), "0123"),
        (lambda file: np.savetxt(file, MATRIX), "0123"),
        (pd.DataFrame(MATRIX, [*"abcd"], [*"abcd"]).to_csv, "abcd"),
        (pd.DataFrame(MATRIX, [*"abcd"], [*"abcd"]).iloc[::-1].to_excel, "abcd"),
    ],
)
def test_a_matrix_goes_from_row_to_column(write, nodes):
    cells = np.ndenumerate(MATRIX)
    assert hints(saved(write)) == {f"{nodes[i]}>{nodes[j]}": [x] for (i, j), x in cells if i != j}


def test_a_graph_file_has_1_for_each_arc():
    graph = nx.Graph([("a", "b")])
    assert hints(saved(lambda file: nx.write_gml(graph, file))) == {"a>b": [1], "b>a": [1]}


def two_sheets(file):
    with pd.ExcelWriter(file) as book:
        for name in "ab":
            pd.DataFrame({"x": [1], "y": [2], "z": [3]}).to_excel(book, sheet_name=name)


@pytest.mark.parametrize("read", [read_hints, read_scores])
@pytest.mark.parametrize(
    "content",
    [
        b"one,other,km\na,b,1",
        b"source\na\nb",
        b"source,target,km\n\xe9a,b,1\nc,d,2,3",
        "source,target,km\néé,b,1\n".encode() + b"\xff,c,2",
        b"source,from,src,target\na,b,c,d",
        b"source\ttarget\tkm\na\tb\t1,234",
        b"source\ttarget\tkm\na\tb\t1,5\nb\tc\t2.5",
        b"source,target,km\na,b,1\nb,c,2\nc,d,about 3",
        b",a,b,c,d\na,0,1,1,0\nb,1,0,1,0\nc,1,1,0,1",
        b'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 ] ]',
        saved(two_sheets),
    ],
    ids=range(11),
)
def test_no_message_names_a_flag_that_does_not_exist(read, content):
    said = []
    with naming_flags(), recording_notices() as records:
        try:
            read(io.BytesIO(content))
        except LagnetError as error:
            said.append(str(error))
    said += [record.getMessage() for record in records]
    assert said and not re.search(r"--\w", " ".join(said))


@pytest.mark.parametrize("cell", ["-1250.5", "−1,250.5", "-1.250,5", "-1\xa0250,5", "-1.2505e3"])
def test_a_score_is_spelt_as_any_number_is(cell):
    text = f"source\ttarget\tscore\na\tb\t{cell}\nb\tc\t-inf"
    assert read_scores(io.StringIO(text))["score"].tolist() == [-1250.5, -np.inf]
