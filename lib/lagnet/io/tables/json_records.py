"""A table from JSON Lines, or from the records in one JSON document."""

import io
import json
import re
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

import pandas as pd

from lagnet.io.reading import Reading
from lagnet.io.tables.cells import as_text
from lagnet.io.tables.frames import plain_cells
from lagnet.io.tables.literals import flat
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import roles_named

#: Records take far more memory as Python's objects than as text, so only so many are kept.
_BATCH = 10_000
#: A decimal stays as it was written, since it may be an id.
_JSON = json.JSONDecoder(parse_float=str)
_COMMENTS = rb"\s*+(?:(?:#|//|```).*\n\s*+)*+"
_LINES = re.compile(_COMMENTS + rb'(\{\s*".*\}\s*\n\s*\{|\[.*,.*\]\s*\n\s*\[)')
_DOCUMENT = re.compile(_COMMENTS + rb'(\{\s*"[^"\n]*"\s*:|\[\s*[\[{\]])')


def is_json(data: bytes) -> bool:
    return bool(_DOCUMENT.match(data) or _LINES.match(data))


def read_records(data: bytes, reading: Reading) -> Table:
    by_line = bool(_LINES.match(data))
    batches = []
    try:
        records = _lines(data, reading) if by_line else enumerate(_document(data, reading), 1)
        events = ((at, flat(event)) for at, record in records for event in _events(record, at))
        while batch := list(islice(events, _BATCH)):
            numbers, rows = zip(*batch, strict=True)
            frame = pd.DataFrame(list(rows), list(numbers), dtype=object)
            texts = {key: as_text(plain_cells(frame[key])) for key in frame}
            batches.append(pd.DataFrame(texts, frame.index))
    except RecursionError as error:
        raise reading.error("this JSON is nested too deep. Flatten it.") from error
    cells = pd.concat(batches).fillna("") if batches else pd.DataFrame()
    keys = cells.columns.tolist()
    names = {} if all(key.isdecimal() for key in keys) else dict(enumerate(keys))
    cells = cells.set_axis(range(len(keys)), axis=1)
    return Table(reading, cells, names, "line" if by_line else "record")


def _lines(data: bytes, reading: Reading) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(io.BytesIO(data), 1):
        if line.strip() and not line.startswith((b"#", b"//", b"```")):
            yield number, _parsed(line.decode().rstrip(), number, reading)


def _document(data: bytes, reading: Reading) -> list[Any]:
    """A list of records, which an object may wrap, or hold by their keys or column by column."""
    document = _parsed(re.sub(rb"(?m)^(#|//|```).*", b"", data).decode(), 1, reading)
    if isinstance(document, list):
        return document
    parts = list(document.values())
    if wrapped := [part for part in parts if _is_records(part)]:
        return max(wrapped, key=lambda records: roles_named(list(flat(records[0])), reading))
    if all(isinstance(part, list) for part in parts):
        return [dict(zip(document, row, strict=True)) for row in zip_longest(*parts)]
    if not all(isinstance(part, dict) for part in parts):
        return [document]
    if roles_named(list(parts[0]), reading) > roles_named(list(document), reading):
        return [{"key": key} | record for key, record in document.items()]
    # The default of pandas.
    return [{key: document[key].get(row) for key in document} for row in parts[0]]


def _parsed(text: str, first_line: int, reading: Reading) -> Any:
    try:
        return _JSON.decode(text)
    except ValueError as error:  # also for a number with thousands of digits
        cause = getattr(error, "msg", "a number is too long")
        raise reading.error(
            f"this is not valid JSON ({cause}). Give a record on each line, or one list.",
            first_line + getattr(error, "lineno", 1) - 1,
        ) from error


def _events(record: Any, number: int) -> list[Any]:
    """The record itself, or if it is a list of records, each with the number of that list."""
    if _is_records(record):
        return [{"sequence": number} | event for event in record]
    return [record]


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)
