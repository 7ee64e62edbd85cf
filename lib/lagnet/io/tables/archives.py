"""Containers: compressed files, and the one table in a zip or a tar."""

import io
import re
import tarfile
import zipfile
from typing import IO

from xopen import xopen

from lagnet.io.reading import Reading, listed
from lagnet.support.messages import LagnetError

#: The most bytes that are unpacked. A small file can hold far more than the memory does.
MOST_UNPACKED = 2 * 10**9
_CHUNK = 1 << 24
_MOST_NESTED = 3
#: pzstd starts with a frame of Zstandard that xopen does not know by its content.
_SKIPPABLE_FRAME = b"P*M\x18"
#: The files that make a zip a workbook, of Excel and of OpenDocument.
_OF_WORKBOOKS = {"[Content_Types].xml", "mimetype"}

_PACKED = r"(\.(gz|bz2|xz|zst))?$"
_TABLE = re.compile(rf"(?i)\.(csv|tsv|jsonl|ndjson|parquet|feather|xlsx?|ods){_PACKED}")
_NETWORK = re.compile(rf"(?i)\.(npy|mtx|gml|graphml|gexf|net){_PACKED}")
#: What macOS and other tools add to a folder.
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.[^./])")
_DOCUMENT = re.compile(
    r"(?i)(^|/)(read_?me|licen[cs]e|copying|citation|changelog|notes?|meta(data)?|\w*sums)\b[^/]*$"
    r"|\.(md|rst|html?|xml|bib|tex|pdf|docx?|png|jpe?g|gif|svg"
    r"|py|r|m|sh|ipynb|ya?ml|toml|ini|cfg|md5|sha\d+)$"
)


def unpacked(data: bytes, reading: Reading) -> bytes:
    """The bytes without compression. Of an archive, those of its only table."""
    try:
        for _ in range(_MOST_NESTED + 1):
            data = _decompressed(data, reading)
            member = _from_zip(data, reading) or _from_tar(data, reading)
            if member is None:
                return data
            data = member
    except LagnetError:
        raise
    except MemoryError as error:
        raise reading.error("it unpacks to more than the memory. Keep fewer rows.") from error
    except NotImplementedError as error:
        raise reading.error(
            "this zip is packed by a method that Python lacks, such as the Deflate64 that Windows "
            "uses for large files. Unpack it first."
        ) from error
    except Exception as error:  # each unpacker has errors of its own
        raise reading.error(
            "cannot unpack it, as it is damaged, cut short or locked by a password. Copy it again."
        ) from error
    raise reading.error("this archive holds archives within archives. Unpack the table.")


def _decompressed(data: bytes, reading: Reading) -> bytes:
    packed = io.BytesIO(data)
    kind = "zst" if data.startswith(_SKIPPABLE_FRAME) else None
    file = xopen(packed, "rb", threads=0, format=kind)
    return data if file is packed else _within_limit(file, reading)


def _within_limit(file: IO[bytes], reading: Reading) -> bytes:
    kept = io.BytesIO()
    while chunk := file.read(_CHUNK):
        kept.write(chunk)
        _check_size(kept.tell(), reading)
    return kept.getvalue()


def _check_size(size: int, reading: Reading) -> None:
    if size > MOST_UNPACKED:
        raise reading.error(
            f"it unpacks to more than {MOST_UNPACKED / 1e9:g} GB, which is the limit. "
            "Unpack it first, and keep only the rows and columns that you need."
        )


def _from_zip(data: bytes, reading: Reading) -> bytes | None:
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    sizes = {file.filename: file.file_size for file in archive.infolist() if file.file_size}
    if _OF_WORKBOOKS & sizes.keys():
        _check_size(sum(sizes.values()), reading)
        return None
    name = _only_table(list(sizes), reading)
    _check_size(sizes[name], reading)
    return archive.read(name)


def _from_tar(data: bytes, reading: Reading) -> bytes | None:
    if data[257:263] not in (b"ustar\0", b"ustar "):
        return None
    archive = tarfile.TarFile(fileobj=io.BytesIO(data))
    name = _only_table([file.name for file in archive if file.isfile() and file.size], reading)
    return _within_limit(archive.extractfile(name) or io.BytesIO(), reading)


def _only_table(names: list[str], reading: Reading) -> str:
    """The only file, or the only one named like a table, or the only one that is no document."""
    names = sorted(name for name in names if not _HIDDEN.search(name))
    if not names:
        raise reading.error("this archive is empty.")
    tables = [name for name in names if _TABLE.search(name)]
    networks = [name for name in names if _NETWORK.search(name)]
    unknown = [name for name in names if name not in networks and not _DOCUMENT.search(name)]
    known = tables if reading.is_log else tables + networks
    found = names if len(names) == 1 else known or unknown
    if len(found) != 1:
        contents = f"{len(found)} tables" if found else "no table, but only"
        shown = listed([repr(name) for name in found or names])
        raise reading.error(f"this archive holds {contents}: {shown}. Unpack the one to read.")
    reading.inform(f"read {found[0]!r} from the archive.")
    return found[0]
