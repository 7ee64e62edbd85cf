"""Where a program quotes all text, as R does, an unquoted NA is a missing value."""

import re

_NULLS = (rb"NA", rb"NULL", rb"\N")
_QUOTED = re.compile(rb'"[^"]*"?')  # the sample may end inside a cell
#: What such a program leaves bare, other than digits and marks.
_BARE = re.compile(rb"(?im)^#.*|\b(?:na|null|nan|inf|true|false)\b|\\N|(?<=\d)[etz]")
_SAMPLE_BYTES = 100_000


def without_bare_nulls(data: bytes, separator: str) -> bytes:
    """The text with an empty cell for each bare null, if all its other text is in quotes."""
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
    quotes = counted_to = 0

    def empty(found: re.Match[bytes]) -> bytes:
        nonlocal quotes, counted_to
        quotes, counted_to = quotes + data.count(b'"', counted_to, found.start()), found.start()
        return found[0] if quotes % 2 else b'""'

    return cell.sub(empty, data)
