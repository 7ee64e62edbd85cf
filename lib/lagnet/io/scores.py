"""Another tool's scores for pairs of nodes, from a file or a table."""

import numpy as np
import pandas as pd

from lagnet.io.reading import Reading, Source
from lagnet.io.tables.delimited import read_delimited
from lagnet.io.tables.formats import content_of
from lagnet.io.tables.header import without_filler
from lagnet.io.tables.kinds import NO, YES, answers
from lagnet.io.tables.labels import labels_of
from lagnet.io.tables.table import Table
from lagnet.io.times.numbers import values_of

COLUMNS = ("source", "target", "score")


def read_scores(file: Source) -> pd.DataFrame:
    """The columns `source`, `target`, `score`, and `chosen` if the file has it. No row is dropped.

    >>> import io
    >>> read_scores(io.StringIO("a;b;0,5")).to_dict("records")
    [{'source': 'a', 'target': 'b', 'score': 0.5}]
    """
    reading = Reading.of(file, COLUMNS[:2], {}, prefix=None)
    content = content_of(file, reading)
    table = content if isinstance(content, Table) else read_delimited(content, reading)
    if not table.columns:
        raise reading.error("the file is empty. If no pair has a score, write the header alone.")
    # A first row that ends in "inf" reads like a header.
    if isinstance(content, bytes) and pd.notna(pd.to_numeric(table.name(2), errors="coerce")):
        table = read_delimited(content, reading.with_options(header=False))
    table = without_filler(table)
    columns: dict[str, np.ndarray] = {}
    for role, at in _places(table).items():
        table.refuse(table.is_empty(at), None, f"there is no value for {role}.")
        if role == "score":
            columns[role] = values_of(table, at)
            table.refuse(np.isnan(columns[role]), None, "score must be a number.")
        elif role == "chosen":
            said = answers(table, at)
            table.refuse(~np.isin(said, [NO, YES]), None, "chosen must be 1, 0, true or false.")
            columns[role] = said == YES
        else:
            columns[role] = labels_of(table, at).of_each_cell()
    return pd.DataFrame(columns)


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
