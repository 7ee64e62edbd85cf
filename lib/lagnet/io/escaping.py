"""Add and remove the apostrophe that stops a spreadsheet from running text as a formula."""

import pyarrow as pa
import pyarrow.compute as pc

# Text that already starts with apostrophes gets one more, so that taking one off is exact.
_FORMULA = r"'*(?: *[=+\-@]|[\t\r])"
_NEGATIVE_NUMBER = r"^'*-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"


def neutralised(text: pa.Array) -> pa.Array:
    """Put an apostrophe before each text that a spreadsheet would run.

    >>> neutralised(pa.array(["=1+1", "-3", "'=x", "'tis"])).to_pylist()
    ["'=1+1", '-3', "''=x", "'tis"]
    """
    return _replaced(text, f"^({_FORMULA})", r"'\1")


def restored(text: pa.Array) -> pa.Array:
    """Undo `neutralised`, and unwrap the ="007" with which exports keep zeros from Excel."""
    text = pc.replace_substring_regex(text, r'^="(\d+)"$', r"\1")
    return _replaced(text, f"^'({_FORMULA})", r"\1")


def _replaced(text: pa.Array, pattern: str, replacement: str) -> pa.Array:
    changed = pc.replace_substring_regex(text, pattern, replacement)
    return pc.if_else(pc.match_substring_regex(text, _NEGATIVE_NUMBER), text, changed)
