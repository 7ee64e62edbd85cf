"""The bytes of a source, and their text as UTF-8."""

import codecs
import os
import re
import sys

from lagnet.io.reading import Reading, quoted
from lagnet.support.files import resolved
from lagnet.support.messages import LagnetError

#: What the detector chooses from, with one code page for Latin letters. A few accents in names
#: are too little to tell those apart.
_ENCODINGS = (
    *("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
    *("cp1251", "cp1252", "cp1253", "cp1255", "cp1256", "cp874", "koi8-r"),
    *("cp932", "cp949", "big5", "gb18030", "euc-jp"),
)
#: A byte-order mark overrules the option, which may have been meant for another file.
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_SAMPLE_BYTES = 100_000


def load(source: object, reading: Reading) -> bytes:
    """All the bytes of a path, of standard input or of an open file."""
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    try:
        if isinstance(source, str | os.PathLike):
            return resolved(source).read_bytes()
        if not hasattr(source, "read"):
            raise reading.error("give a path, a file or a DataFrame, and collect a lazy one first.")
        data = source.read()
    except FileNotFoundError as error:
        cure = "Download it first." if "://" in reading.name else "Check the name and the folder."
        raise LagnetError(f"There is no file {reading.name}. {cure}") from error
    except (OSError, UnicodeDecodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise LagnetError(f"Cannot read {reading.name}: {cause}.") from error
    return codecs.BOM_UTF8 + data.encode(errors="surrogatepass") if isinstance(data, str) else data


def as_utf8(data: bytes, reading: Reading) -> bytes:
    """Text as UTF-8, with no byte-order mark and with every line end a line feed."""
    encoding = None if data.startswith(_MARKS) else reading.options.get("encoding")
    if encoding not in (None, "utf-8") or not _is_utf8(data):
        data = _decoded(data, encoding or _detected(data, reading), reading).encode()
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Files joined end to end have a mark at the start of each part. DOS ends a file with ^Z.
    return data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a")


def _is_utf8(data: bytes) -> bool:
    try:
        # The ASCII letters of UTF-16 and UTF-32 come with zeros, and are valid UTF-8 too.
        return b"\0" not in data[:4] and (data.isascii() or bool(data.decode()))
    except UnicodeDecodeError:
        return False


def _detected(data: bytes, reading: Reading) -> str:
    import chardet

    # A long file may start with nothing but ASCII, which says nothing of its encoding.
    word = re.search(rb"\w{0,20}[\x80-\xff][^,;\t\r\n\"]{0,40}", data)
    start = word.start() // _SAMPLE_BYTES * _SAMPLE_BYTES if word else 0
    sample = data[start : start + 2 * _SAMPLE_BYTES]
    encoding = chardet.detect(sample, include_encodings=_ENCODINGS)["encoding"]
    if encoding is None:
        raise reading.error("this is not text. Save the table as CSV, xlsx or Parquet.")
    if word and not encoding.lower().startswith("utf"):
        example = quoted(word[0].decode(encoding, "replace"))
        cure = reading.cure(f"name the right one with {reading.flag('encoding')}", "save as UTF-8")
        reading.warn(f"it is not UTF-8, and was read as {encoding}. If {example} is wrong, {cure}.")
    return encoding


def _decoded(data: bytes, encoding: str, reading: Reading) -> str:
    flag = reading.flag("encoding")
    try:
        return data.decode(encoding)
    except LookupError as error:
        raise LagnetError(f"{flag} {encoding!r} is not known. Try utf-8 or cp1252.") from error
    except UnicodeDecodeError as error:
        cure = reading.cure(f"name the file's encoding with {flag}", "save the file as UTF-8")
        raise reading.error(
            f"the byte {data[error.start]:#x} is not {encoding} text. Mend that line, or {cure}.",
            line=data.count(b"\n", 0, error.start) + 1,
        ) from error
