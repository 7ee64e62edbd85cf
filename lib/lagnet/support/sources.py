"""A digest of the source files, which keys the caches of results and machine code.

Neither joblib nor numba notices a change in a function that a cached one calls.
"""

import hashlib
import pkgutil
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_PACKAGES = [found.name for found in pkgutil.iter_modules([str(_ROOT)]) if found.ispkg]


def packages_except(*left_out: str) -> tuple[str, ...]:
    """The full names of lagnet's other subpackages, so that a new one counts by itself."""
    return tuple(f"lagnet.{name}" for name in _PACKAGES if name not in left_out)


def source_digest(modules: Iterable[str]) -> str:
    """A digest of `modules` as they were first read. A package stands for its whole folder."""
    return hashlib.sha256("".join(map(_first_digest, modules)).encode()).hexdigest()


def were_edited(modules: Iterable[str]) -> bool:
    """Whether their files have changed since. The code in memory may be of either version."""
    return any(_digest(name) != _first_digest(name) for name in modules)


def _digest(module: str) -> str:
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {module!r}", name=module)
    file = Path(spec.origin)
    # The pattern leaves out an editor's hidden files.
    files = file.parent.rglob("[!.]*.py") if spec.submodule_search_locations else [file]
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(file.parent).as_posix() for path in files):
        # As text, so that a checkout with other line ends has the same digest.
        digest.update(f"{name}\n{(file.parent / name).read_text('utf-8')}".encode())
    return digest.hexdigest()


_first_digest = cache(_digest)
# Read now, before a file can be edited in a session that has imported it.
source_digest(packages_except())
