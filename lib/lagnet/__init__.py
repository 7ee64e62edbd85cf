"""Find a hidden network from a log of who adopted what, and when.

The names in `__all__` are the public interface, and every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lagnet.support.messages import LagnetError

if TYPE_CHECKING:
    from lagnet.api.checking import check
    from lagnet.api.datasets import fetch, load_log, load_network
    from lagnet.api.evaluation import evaluate
    from lagnet.api.fitting import Fit, fit
    from lagnet.api.reconstruction import likely_sources, reconstruct
    from lagnet.api.report import report
    from lagnet.api.simulation import simulate
    from lagnet.api.study import study

    __version__: str

__all__ = [
    "Fit",
    "LagnetError",
    "__version__",
    "check",
    "evaluate",
    "fetch",
    "fit",
    "likely_sources",
    "load_log",
    "load_network",
    "reconstruct",
    "report",
    "simulate",
    "study",
]

# pandas and numba take a second to import, which `lagnet --help` should not wait for.
_HOMES = {
    "Fit": "api.fitting",
    "check": "api.checking",
    "evaluate": "api.evaluation",
    "fetch": "api.datasets",
    "fit": "api.fitting",
    "likely_sources": "api.reconstruction",
    "load_log": "api.datasets",
    "load_network": "api.datasets",
    "reconstruct": "api.reconstruction",
    "report": "api.report",
    "simulate": "api.simulation",
    "study": "api.study",
}

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("lagnet")
        if name not in _HOMES:
            raise AttributeError(f"module 'lagnet' has no attribute {name!r}")
        return getattr(import_module(f"lagnet.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
