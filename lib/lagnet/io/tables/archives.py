"""Containers: compressed files, and the one table in a zip or a tar."""

import io
import re
import tarfile
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

from xopen import xopen

from lagnet.io.reading import Reading, listed
from lagnet.support.messages import LagnetError

#: The most bytes that are unpacked. A small file can hold far more than the memory does.
MOST_UNPACKED = 2 * 10**9
#: A larger content is measured before it is kept.
_MOST_UNMEASURED = 10**8
#: xopen itself takes any text that starts with "BZh" for bzip2, and does not know pzstd's start.
_COMPRESSED = re.compile(
    rb"(?P<gz>\x1f\x8b)|(?P<bz2>BZh\d(1AY&SY|\x17rE8))|(?P<xz>\xfd7zXZ)|(?P<zst>\(\xb5/\xfd|P\*M\x18)"
)
#: The files that make a zip a workbook, of Excel and of OpenDocument.
_OF_WORKBOOKS = {"[Content_Types].xml", "mimetype"}
_TABLES = "csv|tsv|jsonl|ndjson|parquet|feather|xlsx?|ods"
_NETWORKS = "npy|mtx|gml|graphml|gexf|net"
#: What macOS and other tools add to a folder.
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.[^./])")
_NO_TABLE = re.compile(
    r"(?i)(^|/)(read_?me|licen[cs]e|copying|citation|changelog|notes?|meta(data)?|\w*sums)\b[^/]*$"
    rf"|\.({_NETWORKS}|md|rst|html?|xml|bib|tex|pdf|docx?|png|jpe?g|gif|svg"
    r"|py|r|m|sh|ipynb|ya?ml|toml|ini|cfg|md5|sha\d+)$"
)


def unpacked(data: bytes, reading: Reading) -> bytes:
    """The bytes without compression. Of an archive, those of its only table."""
    try:
        for _ in range(5):  # enough for a compressed table in a compressed tar in a zip
            if (opener := _opener(data, reading)) is None:
                return data
            data = _within_limit(opener, reading)
    except LagnetError:
        raise
    except NotImplementedError as error:
        raise reading.error("Python lacks its method, such as Deflate64. Unpack it.") from error
    except Exception as error:  # each unpacker has errors of its own
        cause = "it is damaged, cut short, locked by a password or too large for the memory"
        raise reading.error(f"cannot unpack it, as {cause}.") from error
    raise reading.error("this archive holds archives within archives. Unpack the table.")


def _opener(data: bytes, reading: Reading) -> Callable[[], Any] | None:
    """What opens the content as a file. None if `data` is no container."""
    if found := _COMPRESSED.match(data):
        kind: Any = found.lastgroup
        return lambda: xopen(io.BytesIO(data), "rb", threads=0, format=kind)
    if data[257:263] in (b"ustar\0", b"ustar "):
        tar = tarfile.TarFile(fileobj=io.BytesIO(data))
        names = [file.name for file in tar if file.isfile() and file.size]
        return partial(tar.extractfile, _only_table(names, reading))
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    sizes = {file.filename: file.file_size for file in archive.infolist() if file.file_size}
    if _OF_WORKBOOKS & sizes.keys():
        _check_size(sum(sizes.values()), reading)
        return None
    name = _only_table(list(sizes), reading)
    _check_size(sizes[name], reading)
    return partial(archive.open, name)


def _within_limit(opener: Callable[[], Any], reading: Reading) -> bytes:
    file = opener()
    data = file.read(_MOST_UNMEASURED)
    size = len(data)
    while size <= MOST_UNPACKED and (chunk := file.read(1 << 18)):
        size += len(chunk)
    _check_size(size, reading)
    return data if size == len(data) else opener().read(size)


def _check_size(size: int, reading: Reading) -> None:
    if size > MOST_UNPACKED:
        limit = f"{MOST_UNPACKED / 1e9:g} GB"
        raise reading.error(
            f"it unpacks to more than {limit}, which is the limit. Unpack it first."
        )


def _only_table(names: list[str], reading: Reading) -> str:
    """The only file, or the only one named like a table, or the only one that is no document."""
    names = sorted(name for name in names if not _HIDDEN.search(name))
    kinds = _TABLES if reading.is_log else f"{_TABLES}|{_NETWORKS}"
    known = [name for name in names if re.search(rf"(?i)\.({kinds})(\.(gz|bz2|xz|zst))?$", name)]
    unknown = [name for name in names if len(names) == 1 or not _NO_TABLE.search(name)]
    found = known or unknown
    if len(found) != 1:
        shown = listed([repr(name) for name in found or names])
        raise reading.error(f"this archive holds {len(found)} tables ({shown}). Unpack one.")
    reading.inform(f"read {found[0]!r} from the archive.")
    return found[0]
