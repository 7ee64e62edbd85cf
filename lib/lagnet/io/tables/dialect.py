"""How delimited text is written: what separates its cells, and whether a bare NA is a value."""

import re

from lagnet.io.reading import SPELLED_MARKS, Reading
from lagnet.io.tables.header import commonest, most_roles_named
from lagnet.io.tables.lines import sample_of
from lagnet.io.vocabulary import is_number
from lagnet.support.messages import LagnetError

#: Where several fit, the first wins: a comma may be a decimal mark, and a space part of a name.
_SEPARATORS = ("\t", ";", "|", ",", " ")
#: Stands in for a separator of several characters, which no parser takes.
_UNIT_SEPARATOR = "\x1f"
_SAMPLE_BYTES = 100_000

_NULLS = (rb"NA", rb"NULL", rb"\N")
_QUOTED = re.compile(rb'"[^"]*"?')  # the sample may end inside a cell
#: What a program that quotes all text leaves bare, other than digits and marks.
_BARE = re.compile(rb"(?im)^#.*|\b(?:na|null|nan|inf|true|false)\b|\\N|(?<=\d)[etz]")


def with_separator(data: bytes, reading: Reading) -> tuple[bytes, str]:
    """The text to split, and the separator that is given, declared or found."""
    separator = reading.options.get("separator")
    if declared := re.match(rb'(?i)"?sep=([ -~\t])"?[,;\t]*(?=\n)', data):
        data = data[declared.end() :]
        separator = separator or declared[1].decode()
    if separator is None and re.match(rb"([^\s:,;]+::){2}", data):
        separator = "::"
    if separator is None:
        return data, max(_SEPARATORS, key=lambda one: _plausibility(data, one, reading))
    separator = SPELLED_MARKS.get(separator.lower(), separator)
    if not separator or set(separator) & set('"\r\n'):
        raise LagnetError(f"{reading.flag('separator')} takes a character such as ; or tab.")
    if len(separator.encode()) > 1:
        return data.replace(separator.encode(), _UNIT_SEPARATOR.encode()), _UNIT_SEPARATOR
    return data, separator


def without_bare_nulls(data: bytes, separator: str) -> bytes:
    """The text with an empty cell for each bare NA, if all its other text is quoted, as R's is."""
    top = data[: data.find(b"\n", _SAMPLE_BYTES) + 1 or None]
    if b'"' not in top or re.search(rb"[A-Za-z\x80-\xff]", _BARE.sub(b"", _QUOTED.sub(b"", top))):
        return data
    inside_cell = rb"[^\n%b]" % re.escape(separator.encode())
    for null in [re.escape(null) for null in _NULLS if null in data]:
        # The word comes first, which lets the search skip ahead to it.
        cell = rb"%b(?<!%b%b)(?!%b)" % (null, inside_cell, null, inside_cell)
        data = _emptied(data, re.compile(cell))
    return data


def _emptied(data: bytes, cell: re.Pattern[bytes]) -> bytes:
    """Empty each such cell that does not lie between quotes."""
    quotes = 0
    counted_to = 0

    def empty(found: re.Match[bytes]) -> bytes:
        nonlocal quotes, counted_to
        quotes += data.count(b'"', counted_to, found.start())
        counted_to = found.start()
        return found[0] if quotes % 2 else b'""'

    return cell.sub(empty, data)


def _plausibility(data: bytes, separator: str, reading: Reading) -> tuple[int, ...]:
    """Whether it splits the rows, finds a header, gives enough columns, and leaves numbers."""
    try:
        sample = sample_of(data, separator, reading)
    except LagnetError:  # a broken quote, which is reported once the separator is settled
        unquoted = data[:_SAMPLE_BYTES].decode(errors="ignore").replace('"', "")
        sample = sample_of(unquoted.encode(), separator, reading)
    width = commonest(len(row.cells) for row in sample)
    rows = [row.cells for row in sample if len(row.cells) == width]
    # Spaces split any text, so they do not count if the cells still hold other separators.
    is_mixed = separator == " " and all(re.search(r"[;|]|,(?!\d+$)", " ".join(row)) for row in rows)
    named = most_roles_named([row for row in sample if len(row.cells) >= width - 1], reading)
    cells = (cell.strip() for row in rows[1:] for cell in row)
    all_numbers = all(is_number(cell) and " " not in cell for cell in cells)
    return width > 1 and not is_mixed, max(named, 1), min(width, reading.least_columns), all_numbers
