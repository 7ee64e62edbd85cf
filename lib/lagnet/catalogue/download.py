"""Find a data set's files on this computer, or download them, and verify their checksums."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from lagnet.catalogue.entries import LOGS, NETWORKS, Original, check_name
from lagnet.catalogue.mailing_list import MAILING_LIST, numbered_messages
from lagnet.support.files import cache_folder, replacing, resolved
from lagnet.support.flags import verbatim
from lagnet.support.messages import LagnetError, notices

RETRIES = 2
#: The longest wait for a connection, and then for each further piece of the file.
_TIMEOUT_SECONDS = (5, 30)
_MOST_FAILURES = 2


def fetch(name: str, *, download: bool = True) -> list[Path]:
    """The files of a data set: from `LAGNET_DATA`, from the cache, or downloaded into the cache.

    A log comes before its network. The karate club comes with networkx and has no file.
    """
    check_name(name, "data set", [*NETWORKS, *LOGS])
    if name == "karate":
        return []
    if name == MAILING_LIST:
        return [_fetch_without_names(name, download)]
    roles = (NETWORKS.get(name) or LOGS[name]).originals
    return list(dict.fromkeys(fetch_original(name, role, download=download) for role in roles))


def missing_data(names: Iterable[str], *, download: bool = True) -> dict[str, LagnetError]:
    """The data sets that cannot be had, with the cause.

    After two downloads in a row have failed, no other is tried.
    """
    missing = {}
    failures = 0
    for name in dict.fromkeys(names):
        try:
            fetch(name, download=False)
        except LagnetError as absent:
            missing[name] = absent
    if not download:
        return missing
    for name in list(missing):
        try:
            fetch(name, download=failures < _MOST_FAILURES)
        except LagnetError as failed:
            missing[name] = failed
            failures += 1
        else:
            del missing[name]
            failures = 0
    return missing


def _fetch_without_names(name: str, download: bool) -> Path:
    """The archive holds names and addresses, so only a table of numbers is kept of it."""
    place = Path("logs", name, "messages.csv")
    kept = cache_folder() / place
    for file in resolved(os.environ.get("LAGNET_DATA") or cache_folder()) / place, kept:
        if file.is_file():
            return file
    with TemporaryDirectory() as scratch:
        roles = LOGS[name].originals
        files = {fetch_original(name, r, download=download, into=Path(scratch)) for r in roles}
        messages = numbered_messages(sorted(files, key=lambda file: file.name))
    with suppress(OSError):  # `replacing` names the cause
        kept.parent.mkdir(parents=True, exist_ok=True)
    with replacing(kept) as written:
        messages.to_csv(written, index=False)
    return kept


def fetch_original(
    name: str, role: str, *, download: bool = True, into: Path | None = None
) -> Path:
    """One file of a data set, such as its "log" or "network". `into` stands in for the cache."""
    original = (NETWORKS.get(name) or LOGS[name]).originals[role]
    if name in NETWORKS:
        place = Path("networks", name, original.file)
    else:
        place = Path("logs", LOGS[name].folder, original.file)
    folder = os.environ.get("LAGNET_DATA")
    if folder and (local := resolved(folder) / place).is_file():
        if not _matches(local, original.sha256):
            raise LagnetError(
                f"{verbatim(local)} is not the catalogue's copy of {name}: its checksum differs.\n"
                f"Replace it with {original.url}, or unset LAGNET_DATA to download it."
            )
        return local
    cached = (into or cache_folder()) / place
    if not (cached.is_file() and _matches(cached, original.sha256)):
        if not download:
            raise LagnetError(f"{name} has not been downloaded: run `lagnet fetch {name}`.")
        _download(name, original, place, cached)
    return cached


def _matches(path: Path, sha256: str) -> bool:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() == sha256
    except OSError as error:
        raise LagnetError(f"Cannot read {verbatim(path)}: {error.strerror}.") from error


def _download(name: str, original: Original, place: Path, target: Path) -> None:
    import pooch
    from requests import RequestException

    pooch.get_logger().setLevel("WARNING")
    store = pooch.create(
        path=target.parent,
        base_url="",
        registry={target.name: original.sha256},
        urls={target.name: original.url},
        retry_if_failed=RETRIES,
    )
    try:
        store.fetch(target.name, downloader=pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS))
        # pooch leaves the file readable by its owner alone.
        target.chmod(target.parent.stat().st_mode & 0o666)
    except (RequestException, ValueError) as error:  # the latter for a wrong checksum
        raise LagnetError(
            f"Cannot download {name}: {_first_cause(error)}.\nRun `lagnet fetch {name}` again, "
            f"or save {original.url} as {place} in a folder that LAGNET_DATA names."
        ) from error
    except OSError as error:
        raise LagnetError(
            f"Cannot download {name}: {_first_cause(error)}.\n"
            "Check that LAGNET_CACHE names a folder that you can write to."
        ) from error
    notices.info("Downloaded %s of %s.", original.file, name)


def _first_cause(error: BaseException) -> str:
    """requests wraps a plain cause, such as a refused connection, in three layers of its own."""
    while cause := error.__cause__ or error.__context__:
        error = cause
    return verbatim(str(error).rstrip("."))
