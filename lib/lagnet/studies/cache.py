"""Outcomes already computed. SQLite's transactions prevent partial writes if a study is killed."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

from lagnet.studies.networks import NetworkWithThreshold
from lagnet.studies.realization import Outcome
from lagnet.studies.setting import Setting
from lagnet.support.files import cache_folder
from lagnet.support.messages import LagnetError

FORMAT_VERSION = 1


def cache_key(setting: Setting, fixed_network: NetworkWithThreshold | None, code: str) -> str:
    """The number of realizations is left out, so that a longer run builds on a shorter one."""
    digest = hashlib.sha256(repr((setting.key, setting.auc, code)).encode())
    if fixed_network:
        network, beta_c = fixed_network
        digest.update(repr((len(network.nodes), beta_c)).encode())
        digest.update(network.source.tobytes() + network.target.tobytes())
    return digest.hexdigest()


class Cache:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute(
            "CREATE TABLE IF NOT EXISTS outcomes "
            "(key TEXT, realization INTEGER, outcome TEXT, PRIMARY KEY (key, realization))"
        )

    def read(self, key: str) -> dict[int, Outcome]:
        query = "SELECT realization, outcome FROM outcomes WHERE key = ?"
        rows = self._database.execute(query, [key])
        return {realization: Outcome(*json.loads(outcome)) for realization, outcome in rows}

    def add(self, key: str, outcomes: Mapping[int, Outcome]) -> None:
        rows = [(key, number, json.dumps(outcome)) for number, outcome in outcomes.items()]
        with self._database:
            self._database.executemany("INSERT OR REPLACE INTO outcomes VALUES (?, ?, ?)", rows)


@contextmanager
def open_cache() -> Iterator[Cache]:
    path = cache_folder() / f"outcomes-v{FORMAT_VERSION}.sqlite"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        database = sqlite3.connect(path, timeout=60)
    except (OSError, sqlite3.Error) as error:
        raise LagnetError(
            f"Cannot keep results in {path.parent}. Set LAGNET_CACHE to a folder you can write to."
        ) from error
    with closing(database):
        try:
            yield Cache(database)
        except sqlite3.DatabaseError as error:
            is_full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
            cure = "Free some space" if is_full else "Move it away"
            raise LagnetError(
                f"Cannot use {path}: {error}. {cure}, or set LAGNET_CACHE to another folder."
            ) from error
