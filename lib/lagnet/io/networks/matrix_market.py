"""Matrix Market files, sparse and dense. An entry other than zero is an arc."""

import io
import re

import numpy as np

from lagnet.io.networks.listing import Listing
from lagnet.io.reading import Reading
from lagnet.support.messages import counted

_BANNER = re.compile(rb"(?i)\s*%%?MatrixMarket\s+matrix\b")


def read_matrix_market(data: bytes, reading: Reading) -> Listing | None:
    """The listing in UTF-8 text, or None if that is in another format."""
    if not _BANNER.match(data):
        return None
    from scipy import sparse
    from scipy.io import mminfo, mmread

    reading.refuse("a Matrix Market file", *reading.options.keys() - {"encoding"})
    data = data.strip() + b"\n"
    try:
        height, width, _, form, _, symmetry = mminfo(io.BytesIO(data))
        matrix = sparse.coo_array(mmread(io.BytesIO(data)))
    except (ValueError, OverflowError, MemoryError) as error:
        cause = str(error).rstrip(".")
        raise reading.error(f"this Matrix Market file is broken ({cause}). Mend it.") from error
    # scipy fills in the half that a symmetric file leaves out.
    is_listed = (matrix.row >= matrix.col) | (symmetry == "general")
    tail = matrix.row[is_listed].astype(np.int64) + 1
    head = matrix.col[is_listed].astype(np.int64) + 1
    is_zero = matrix.data[is_listed] == 0
    if is_zero.any():
        reading.warn(f"dropped {counted(is_zero.sum(), 'stored zero')}, as no edge.")
    if height != width:
        reading.inform(f"it is bipartite, so its columns count on from {height}.")
        head += height
    two_way = symmetry != "general" or height != width
    # A dense file has an entry for every node, so those with no edge are known too.
    size = height if height == width else height + width
    nodes = np.arange(size) + 1 if form == "array" else ()
    return Listing.of(tail, head, two_way, nodes=nodes).without(is_zero)
