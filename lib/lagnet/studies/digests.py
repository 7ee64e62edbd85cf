"""Digests of a task's code and of its input. They key the cache, and mark a record's rows."""

import dataclasses
import hashlib
import secrets
import sys
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle
import numpy as np

from lagnet.core.log import Log
from lagnet.support.sources import source_digest, were_edited

LIBRARIES = ("numpy", "scipy", "numba", "networkx", "pandas")


def digest_of(given: Any) -> str:
    return hashlib.sha256(_content(given)).hexdigest()[:16]


def _content(thing: Any) -> bytes:
    if isinstance(thing, Log):  # rounded, since processors differ in the last bit of `exp`
        thing = thing.nodes, thing.start, thing.node, thing.time.round(6), thing.dated
    elif dataclasses.is_dataclass(thing):
        thing = tuple(getattr(thing, field.name) for field in dataclasses.fields(thing))
    if isinstance(thing, tuple):
        return b"".join(hashlib.sha256(_content(part)).digest() for part in thing)
    if isinstance(thing, np.ndarray):
        return repr(thing.tolist()).encode() if thing.dtype == object else thing.tobytes()
    return repr(thing).encode()


def installation_digest(sources: tuple[str, ...]) -> str:
    """Of the files of `sources`, Python and the libraries. It matches nothing after an edit."""
    if were_edited(sources):
        return secrets.token_hex()
    versions = [import_module(library).__version__ for library in LIBRARIES]
    return digest_of((source_digest(sources), sys.version_info[:2], versions))


def function_digest(function: object) -> str:
    """Of a user's function as it is loaded, with all that it uses of the user's own modules."""
    try:
        with ExitStack() as undo:
            registered = cloudpickle.list_registry_pickle_by_value()
            for module in filter(_is_users, set(sys.modules.copy().values())):
                if module.__name__ not in registered:
                    cloudpickle.register_pickle_by_value(module)
                    undo.callback(cloudpickle.unregister_pickle_by_value, module)
            pickled = cloudpickle.dumps(function)
        # A module that is imported inside the function is not in the pickle.
        nearby = sorted({*Path.cwd().glob("*.py"), *Path(sys.path[0]).resolve().glob("*.py")})
        return digest_of((pickled, *(file.read_bytes() for file in nearby)))
    except Exception:  # pickling may raise anything, and the function then matches nothing
        return secrets.token_hex()


def _is_users(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None)
    if not file or "site-packages" in file or "dist-packages" in file:
        return False
    package = module.__name__.partition(".")[0]
    return package != "lagnet" and package not in sys.stdlib_module_names
