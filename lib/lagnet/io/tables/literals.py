"""The list or the record that the text of a cell spells, as JSON, Python, numpy or R write it."""

import ast
import json
import re
import warnings
from contextlib import suppress
from typing import Any

_QUOTED = r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
#: numpy puts only blanks between elements. Quoted text is matched so that it is passed over.
_GAP = re.compile(rf"""(?s)({_QUOTED})|(?<=[\w.'"\]}})])\s+(?=[-\w'"\[{{])""")


def nested_value(text: str) -> Any:
    """None if the text spells no value.

    >>> nested_value("[{'tag': 'a', 'at': array([0, 5])} {'tag': None}]")
    [{'tag': 'a', 'at': [0, 5]}, {'tag': None}]
    >>> nested_value('c("kelp", NA)'), nested_value("[deleted]")
    (['kelp', None], None)
    """
    try:
        with suppress(json.JSONDecodeError):
            return json.loads(text)
        code = _GAP.sub(lambda found: found[1] or ",", text)
        with warnings.catch_warnings(action="ignore"):  # of unknown escapes
            return _literal(ast.parse(code, mode="eval").body)
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None


def flat(record: Any, prefix: str = "") -> dict[str, Any]:
    """The values of a record, with dots in the names of nested keys. Those of a list by position.

    `pandas.json_normalize` would round a long id to a float wherever one record lacks it.

    >>> flat({"user": {"id": "7"}, "tags": ["a"]})
    {'user.id': '7', 'tags': ['a']}
    """
    if not isinstance(record, dict):
        record = dict(enumerate(record if isinstance(record, list) else [record]))
    values: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            values |= flat(value, f"{prefix}{key}.")
        else:
            values[f"{prefix}{key}"] = value
    return values


def _literal(node: ast.expr) -> Any:
    """The value that Python code spells. Nothing is run."""
    match node:
        case ast.Dict(keys, values):
            return {_literal(k): _literal(v) for k, v in zip(keys, values, strict=True) if k}
        case ast.List(elements) | ast.Tuple(elements) | ast.Set(elements):
            return [_literal(element) for element in elements]
        case ast.Call(ast.Name("c"), elements):
            return [_literal(element) for element in elements]
        case ast.Call(ast.Name("set" | "character")):
            return []
        case ast.Call(args=[wrapped]):  # such as np.int64(7) or array([1, 2])
            return _literal(wrapped)
        case ast.Call():
            return ast.unparse(node)
        case ast.Name(name) if name in ("nan", "NaT", "null", "NA"):
            return None
    return ast.literal_eval(node)
