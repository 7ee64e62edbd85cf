"""Machine code that is reused only for the code that it was compiled from.

numba's own cache checks only the date of a kernel's file. It misses a change in a kernel or a
constant from another file, and any change that was made in memory.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, NullCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaError
from numba.core.sigutils import normalize_signature

from lagnet.support.fingerprint import fingerprint


class KernelCache(NullCache):
    """numba's cache under a name that holds the kernel's fingerprint. No failure of it is fatal.

    numba calls `load_overload` before it compiles, and `save_overload` after, under one lock.
    """

    def __init__(self, kernel: Any) -> None:
        self._kernel, self._name = kernel, kernel.py_func.__qualname__
        self._on_disk: Any = NullCache()
        #: The fingerprints of the machine code that is in memory.
        self._compiled_from: set[str] = set()

    def is_stale(self) -> bool:
        return bool(
            self._compiled_from and self._compiled_from - {fingerprint(self._kernel).digest}
        )

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        digest, kernels = fingerprint(self._kernel)
        # The kernels that this one calls are linked into it, so they must be current first.
        recompile_stale(kernel for kernel in kernels if kernel is not self._kernel)
        self._compiled_from.add(digest)
        # numba names both its files and its symbols after the function.
        version = fingerprint(digest, *_field_names(normalize_signature(sig)[0])).digest
        self._kernel.py_func.__qualname__ = f"{self._name}_{version[:12]}"
        self._on_disk = NullCache()
        try:
            self._on_disk = FunctionCache(self._kernel.py_func)
            return self._on_disk.load_overload(sig, target_context)
        except Exception:  # no folder can hold it, or a damaged pickle, which may raise anything
            with suppress(OSError):
                self._on_disk.flush()
            return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        with suppress(Exception):
            self._on_disk.save_overload(sig, cres)

    def flush(self) -> None:
        """Called by `recompile`, as it drops the machine code in memory."""
        self._compiled_from.clear()


def recompile_stale(kernels: Iterable[Any]) -> None:
    """Recompile each kernel that uses a function or constant which was replaced since."""
    with global_compiler_lock:
        for kernel in kernels:
            if isinstance(kernel._cache, KernelCache) and kernel._cache.is_stale():
                # The new code may not take the old arguments. A real call raises its own error.
                with suppress(NumbaError):
                    kernel.recompile()


def _field_names(kinds: Iterable[Any]) -> Iterator[tuple[str, ...]]:
    """The fields of the named tuples in a signature. Machine code depends on their order."""
    for kind in kinds:
        yield tuple(getattr(kind, "fields", ()))
        yield from _field_names(getattr(kind, "types", ()))
