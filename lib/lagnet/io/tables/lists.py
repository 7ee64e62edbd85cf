"""Cells that hold several ids, such as the hashtags of a post."""

import ast
import json
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lagnet.io.reading import SPELLED_MARKS, Reading, quoted
from lagnet.io.tables.table import Table, as_mask
from lagnet.support.messages import LagnetError, notices

_TEXT = r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
_NOTHING = "null|None|nan|NA"
_ELEMENT = rf"(?:u?{_TEXT}|-?\d[\d.]*|{_NOTHING})"
# numpy puts only blanks between the elements.
_ELEMENTS, _TEXTS = (rf"\s*{one}(?:[,\s]+{one})*[,\s]*" for one in (_ELEMENT, _TEXT))
#: As JSON, Python and numpy write a list, Python a set, and R a vector.
_LIST = rf"^(\[({_ELEMENTS}|\s*)\]|\{{{_TEXTS}\}}|c\({_TEXTS}\)|set\(\)|character\(0\))$"
_NESTED = r"""^\[\s*(\{\s*["'}]|\[\s*["'\d]).*\]$|^\[".*\{\}.*\]$"""
_FOOTNOTE = r"^\[\d+\]$"
_SEPARATORS = {" ": "space", ",": "','", ";": "';'", "|": "'|'"}
_SAMPLE_CELLS = 5000


def holds_lists(cells: pa.Array) -> bool:
    """Whether any of a column's distinct cells is a list."""
    if not any(pc.any(pc.ends_with(cells, end)).as_py() for end in "])}"):
        return False
    listed = (_matches(cells, _LIST) & ~_matches(cells, _FOOTNOTE)) | _matches(cells, _NESTED)
    return bool(listed.any()) or _are_bare_lists(cells)


def one_on_each_row(table: Table, column: int, separator: str | None = None) -> Table:
    """A row for each id in the column's cells. An empty list leaves a row with an empty cell.

    Cells that are no lists are split at `separator`, if there is one.
    """
    encoded = table.text(column).combine_chunks().dictionary_encode()
    cells, codes = encoded.dictionary, encoded.indices.to_numpy()
    is_list, bare = _matches(cells, _LIST), _are_bare_lists(cells)
    if (nested := (_matches(cells, _NESTED) & ~is_list)[codes]).any():
        raise table.error(
            int(nested.argmax()),
            f"{table.title(column)} holds lists of records or of lists. Make them lists of ids.",
        )
    parts = [
        _elements(cell) if listed else cell[1:-1].split(",") if bare else _split(cell, separator)
        for cell, listed in zip(cells.to_pylist(), is_list, strict=True)
    ]
    lists = pa.array([part or [""] for part in parts], pa.list_(pa.string())).take(codes)
    rows = pc.list_parent_indices(lists).to_numpy()
    columns = [
        pa.chunked_array([lists.flatten()]) if at == column else other.take(rows)
        for at, other in enumerate(table.columns)
    ]
    return replace(table, columns=columns, lines=table.lines[rows])


def given_separator(reading: Reading) -> str | None:
    """What the option `split` says stands between the items of a cell."""
    given = reading.options.get("split")
    if given is not None and not (isinstance(given, str) and given):
        raise LagnetError(f"{reading.flag('split')} takes a character such as ; or space, or none.")
    return None if given in (None, "none") else SPELLED_MARKS.get(given.lower(), given)


def mention_several(items: pa.Array, reading: Reading) -> None:
    """Warn if cells seem to hold several items: most of their parts are items, tags or links."""
    some = items.take(np.arange(0, len(items), len(items) // _SAMPLE_CELLS + 1))
    for separator, spelled in _SEPARATORS.items():
        cells = some.filter(pc.match_substring_regex(some, rf"\S[{separator}] *\S"))
        parts = pc.utf8_trim_whitespace(pc.split_pattern(cells, separator).flatten())
        if not len(parts):
            continue
        known = as_mask(pc.is_in(parts, items)) | _matches(parts, r"^([#@]\pL|https?://)")
        if known.mean() > 0.5:
            notices.warning(
                "%s: cells such as %s seem to hold several items, but each was read as one. "
                "%s %s splits them.",
                *(reading.name, quoted(cells[0]), reading.flag("split"), spelled),
            )
            return


def _matches(cells: pa.Array, pattern: str) -> NDArray[np.bool_]:
    return as_mask(pc.match_substring_regex(cells, f"(?s){pattern}"))


def _are_bare_lists(cells: pa.Array) -> bool:
    """Spark writes [a, b]. Since "[deleted]" is an id, all cells must be written that way."""
    return bool(_matches(cells, r"^(\[.*\])?$").all() and _matches(cells, r",|^\[\]$").any())


def _split(cell: str, separator: str | None) -> list[str]:
    return [part for part in cell.split(separator) if part.strip()] if separator else [cell]


def _elements(cell: str) -> list[str]:
    found = [] if cell == "character(0)" else re.findall(f"(?s){_ELEMENT}", cell)
    return [_unquoted(element.removeprefix("u")) for element in found]


def _unquoted(element: str) -> str:
    if element[0] not in "\"'":
        return "" if re.fullmatch(_NOTHING, element) else element
    for parse in (json.loads, ast.literal_eval) if "\\" in element else ():
        with suppress(ValueError, SyntaxError):
            return parse(element).encode(errors="backslashreplace").decode()
    return element[1:-1]
