"""The decorator that compiles every kernel of the package, with the same options."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from lagnet.support.kernel_cache import KernelCache

F = TypeVar("F", bound=Callable)


def compiled(function: F) -> F:
    """Compile with numba: cached on disk, free of the GIL, and dividing as NumPy does."""
    kernel: Any = numba.njit(function, nogil=True, error_model="numpy")
    if kernel is not function:  # NUMBA_DISABLE_JIT leaves it as it is
        kernel._cache = KernelCache(kernel)
    return cast(F, kernel)
