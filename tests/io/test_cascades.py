"""One item on each line, with no list of nodes."""

import re

import pytest

from lagnet import LagnetError, catalogue
from lagnet.io import read_log

ADOPTERS = [["11", "12", "13"], ["12", "13"], ["14", "11", "12", "13"], ["11", "12"]]
ORDER = [(node, str(item)) for item, nodes in enumerate(ADOPTERS, 1) for node in nodes]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("pairs", "", ""),
        ("pairs", " ", "\t"),
        ("pairs", ",", ":"),
        ("pairs", " ", ","),
        ("commas", "", ""),
        ("commas", ",\n", "\n\n"),
        ("commas", ",", ", "),
        ("commas", ",", " "),
    ],
)
def test_each_line_is_an_item(case, rows, name, old, new):
    text = case(f"cascades-{name}.txt")
    times = [int(time) for time in re.findall(r"\d{3,}", text)]
    expected = [(*pair, time - times[0]) for pair, time in zip(ORDER, times, strict=True)]
    text = text.replace(old, new)
    assert rows(text) == rows(text, layout="cascades") == expected


def test_netinf_without_its_nodes(case, rows):
    found = rows(case("cascades-no-node-list.txt"))
    assert (len(found), found[-2:]) == (11, [("3", "4", 0), ("1", "4", 1.1)])


def test_where_it_may_be_a_table_the_error_names_the_layout(rows):
    text = "1,0,2,1\n2,0,3,1\n1,5,3,2,4,3\n"
    with pytest.raises(LagnetError, match='add layout="cascades"'):
        rows(text)
    assert len(rows(text, layout="cascades")) == 7


def test_a_first_adopter_with_no_time(rows, caplog):
    found = rows("a b 5,c 7,d 9,\nb\nc a 2,\n")
    assert found[:2] + found[-2:] == [("a", "1", 0), ("b", "1", 5), ("c", "3", 0), ("a", "3", 2)]
    assert "taken to adopt at time 0" in caplog.text
    found = rows("a b 1700000005,c 1700000007,d 1700000009\nb\n")
    assert [time for _, _, time in found] == [0, 0, 2, 4]
    assert "together with the second" in caplog.text
    assert "dropped 1 row with no time (line 2)" in caplog.text


def test_a_broken_line_is_named(case, rows):
    with pytest.raises(LagnetError, match="line 5: a cascade must read id,time id,time"):
        rows(case("cascades-pairs.txt") + "11,1700000000 " * 50 + "12\n", layout="cascades")


def test_a_published_file_reads_as_the_catalogue_reads_it(data_folder):
    log = read_log(data_folder / "logs/christianity/cascades.txt")
    assert log.to_frame().equals(catalogue.load_log("christianity").to_frame())
