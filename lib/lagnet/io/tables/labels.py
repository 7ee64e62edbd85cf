"""Ids as text, in one order that does not depend on the order of the rows."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lagnet.io.escaping import restored
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.table import Table, as_mask
from lagnet.io.vocabulary import MISSING
from lagnet.support.messages import counted, notices


class Labels(NamedTuple):
    #: In natural order.
    distinct: NDArray[np.object_]
    #: The position of each cell in `distinct`.
    codes: NDArray[np.int32]


def natural_order(labels: pa.Array) -> NDArray[np.int64]:
    """The positions that sort `labels`: numbers by value, then text by code point.

    >>> natural_order(pa.array(["b", "10", "9", "A"])).tolist()
    [2, 1, 3, 0]
    """
    is_number = pc.match_substring_regex(labels, r"^-?[0-9]{1,300}(\.[0-9]+)?$")
    value = pc.if_else(is_number, labels, "inf").cast(pa.float64())
    keys = pa.table({"value": value, "text": labels})
    order = pc.sort_indices(keys, [("value", "ascending"), ("text", "ascending")])
    return order.to_numpy().astype(np.int64)


def composed(text: pa.Array) -> pa.Array:
    """The text in Unicode's NFC, so that both encodings of an accented letter are equal."""
    if pc.all(pc.string_is_ascii(text)).as_py() is not False:
        return text
    return pa.array([unicodedata.normalize("NFC", one) for one in text.to_pylist()])


def encode(cells: pa.ChunkedArray, *, from_csv: bool = False) -> Labels:
    """Number the ids."""
    encoded = cells.combine_chunks().dictionary_encode()
    spellings = restored(encoded.dictionary) if from_csv else encoded.dictionary
    merged = composed(spellings).dictionary_encode()
    order = natural_order(merged.dictionary)
    rank = np.empty(len(order), dtype=np.int32)
    rank[order] = np.arange(len(order))
    distinct = merged.dictionary.take(order).to_numpy(zero_copy_only=False)
    return Labels(distinct, rank[merged.indices.to_numpy()][encoded.indices.to_numpy()])


def ids(table: Table, column: int) -> pa.ChunkedArray:
    """A column of ids as text."""
    cells = table.columns[column]
    if pa.types.is_floating(cells.type):
        rounded = np.abs(cells.to_numpy()) > 2**53
        if rounded.any():
            raise table.error(
                int(rounded.argmax()),
                f"{table.title(column)} holds ids as floats, which have lost their last digits. "
                "Load that column as text.",
            )
    return table.text(column)


def whole_number(label: str) -> str:
    """An id without the decimals that it got by passing through a float.

    >>> [whole_number(label) for label in ("7.0", "1.2000000e+001", "007", "7.5")]
    ['7', '12', '007', '7.5']
    """
    if re.fullmatch(r"-?[0-9]{1,20}\.[0-9]{1,20}([eE]\+?0{0,2}1?[0-9])?", label):
        number = Decimal(label)
        return str(int(number)) if number == int(number) else label
    return label


def mention_placeholder(
    labels: NDArray[np.object_], codes: NDArray[np.int32], role: str, reading: Reading
) -> None:
    """Warn if the commonest id is a word such as NA, which probably means a missing value."""
    doubtful = as_mask(pc.match_substring_regex(pa.array(labels, pa.string()), MISSING))
    if not doubtful.any():
        return
    counts = np.bincount(codes)
    top = int(np.argmax(counts * doubtful))
    if counts[top] == counts.max() > counts.min():
        notices.warning(
            "%s: took %s as the name of the commonest %s, with %s. If it means none, empty it.",
            *(reading.name, quoted(labels[top]), role, counted(counts[top], "row")),
        )


def mention_doubtful(labels: NDArray[np.object_], reading: Reading) -> None:
    """Warn of ids that a spreadsheet has rounded, or that differ only in case or format."""
    text = pa.array(labels, pa.string())
    rounded = text.filter(pc.match_substring_regex(text, r"^\d[.,]\d+[Ee]\+(1[1-9]|2\d)$"))
    if len(rounded):
        notices.warning(
            "%s: a spreadsheet seems to have rounded ids such as %s, so different ones may have "
            "merged. Export them as text.",
            reading.name,
            quoted(rounded[0]),
        )
    folded = pc.replace_substring_regex(
        pc.utf8_lower(pc.utf8_normalize(text, "NFKC")), r"^(\d+)\.0$|^(.*\pL)\.$", r"\1\2"
    )
    codes = folded.dictionary_encode().indices.to_numpy()
    repeated = np.flatnonzero(np.bincount(codes) > 1)
    if len(repeated):
        one, other = map(quoted, labels[codes == repeated[0]][:2])
        notices.warning(
            "%s: ids such as %s and %s are kept apart, as typed.", reading.name, one, other
        )
