"""The mailing list is read from its archive, and no name or address is kept."""

import hashlib

import pandas as pd

from lagnet.catalogue import LogEntry, download, fetch
from lagnet.catalogue.entries import Original
from lagnet.catalogue.mailing_list import MAILING_LIST


def message(key, sender, minute, *headers):
    lines = f"From: {sender} (A Name)", f"Date: Thu, 1 Jan 1970 01:{minute:02}:00 +0100", *headers
    return (
        f"From x  Thu Jan  1 00:00:00 1970\n{chr(10).join(lines)}\nMessage-ID: <{key}>\n\nText.\n\n"
    )


ARCHIVE = "".join(
    [
        message("c", "ann @end|ng |rom ex@mp|e@org", 3, "References: <a>\n <b>"),
        message("a", "ann at example.org", 1),
        message("b", "bob at example.org", 2, "In-Reply-To: <a>"),
        message("b", "bob at example.org", 2, "In-Reply-To: <a>"),
        message("d", "bob at example.org", 4, "In-Reply-To: <lost>"),
    ]
).encode()


def test_only_numbers_are_kept(tmp_path, monkeypatch):
    downloads = []

    def retrieve(name, original, place, target):
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(ARCHIVE)
        downloads.append(target)

    original = Original("q1.txt", "unused", hashlib.sha256(ARCHIVE).hexdigest())
    monkeypatch.setattr(LogEntry, "originals", {"log": original, "network": original})
    monkeypatch.setattr(download, "_download", retrieve)
    monkeypatch.setenv("LAGNET_CACHE", str(tmp_path))
    monkeypatch.delenv("LAGNET_DATA", raising=False)
    (kept,) = fetch(MAILING_LIST)
    rows = [[0, 0, 60, -1], [1, 0, 120, 0], [0, 0, 180, 1], [1, 1, 240, -1]]
    assert pd.read_csv(kept).to_numpy().tolist() == rows
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [kept]
    assert fetch(MAILING_LIST) == [kept]
    assert [file.exists() for file in downloads] == [False]
