"""Another tool's scores for pairs of nodes, from a file or a table."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.io.options import Source
from lagnet.io.reading import Reading
from lagnet.io.tables.cells import matching, nfkc
from lagnet.io.tables.delimited import read_delimited
from lagnet.io.tables.filler import without_filler
from lagnet.io.tables.formats import table_or_text
from lagnet.io.tables.indicators import Answers
from lagnet.io.tables.labels import labels_of
from lagnet.io.tables.table import Table
from lagnet.io.times.numbers import parse_numbers

COLUMNS = ("source", "target", "score")


def read_scores(file: Source) -> pd.DataFrame:
    """The columns `source`, `target`, `score`, and `chosen` if the file has it. No row is dropped.

    >>> import io
    >>> read_scores(io.StringIO("a;b;0,5")).to_dict("records")
    [{'source': 'a', 'target': 'b', 'score': 0.5}]
    """
    reading = Reading.of(file, COLUMNS[:2], {}, flag_prefix=None)
    content = table_or_text(file, reading)
    table = content if isinstance(content, Table) else read_delimited(content, reading)
    if isinstance(content, bytes) and table.names and _is_score(table.name(table.columns[-1])):
        table = read_delimited(content, reading.with_options(header=False))
    if not table.columns:
        raise reading.error("the file is empty. If no pair has a score, write the header alone.")
    table = without_filler(table)
    columns: dict[str, NDArray] = {}
    for role, place in _places(table).items():
        if (empty := table.is_empty(place)).any():
            raise table.error(empty, f"there is no value for {role}.")
        if role in COLUMNS[:2]:
            columns[role] = labels_of(table, place).of_each_cell()
        elif role == "score":
            columns[role] = _scores(table, place)
        else:
            columns[role] = _chosen(table, place)
    return pd.DataFrame(columns)


def _is_score(cell: str) -> bool:
    """A first row that ends in "inf" reads like a header."""
    return bool(pd.notna(pd.to_numeric(cell, errors="coerce")))


def _places(table: Table) -> dict[str, int]:
    names = [name.lower() for name in table.names.values()]
    roles = [role for role in (*COLUMNS, "chosen") if role in names]
    if repeated := [role for role in roles if names.count(role) > 1]:
        raise table.reading.error(f"several columns are called {repeated[0]}.")
    if set(COLUMNS) <= set(roles):
        return {role: names.index(role) for role in roles}
    in_place = all(names.index(role) == (*COLUMNS, "chosen").index(role) for role in roles)
    if len(table.columns) != len(COLUMNS) or not in_place:
        raise table.reading.error(
            "scores need the columns source, target and score, by name or as the only three."
        )
    if names:
        table.reading.inform("took its three columns as source, target and score.")
    return dict(zip(COLUMNS, range(3), strict=True))


def _chosen(table: Table, column: int) -> NDArray[np.bool_]:
    answers = Answers.of(table, column)
    if (wrong := ~(answers.yes | answers.no)).any():
        cell = table.first(wrong, column)
        raise table.error(wrong, f"chosen must be 1, 0, true or false, not {cell}.")
    return answers.yes


def _scores(table: Table, column: int) -> NDArray[np.float64]:
    text = nfkc(table.text(column))
    is_finite = ~matching(text, r"(?i)^[-+]?inf(inity)?$")
    if (wrong := is_finite & ~matching(text, r"^[-+−]?[.,]?\d[\d .,]*([eE][-+]?\d+)?$")).any():
        raise table.error(wrong, f"score must be a number, not {table.first(wrong, column)}.")
    scores = np.where(matching(text, "^-"), -np.inf, np.inf)
    if is_finite.any():
        scores[is_finite] = parse_numbers(table.without(~is_finite), column)
    return scores
