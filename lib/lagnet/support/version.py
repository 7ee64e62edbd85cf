"""The installed version. `lagnet` imports this only on demand, since finding it is slow."""

from importlib.metadata import version

__version__ = version("lagnet")
