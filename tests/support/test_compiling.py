"""Every compiled kernel of the package documents itself."""

import importlib
import inspect
import pkgutil
import re

import pytest
from numba.core.dispatcher import Dispatcher

import lagnet


def kernels():
    names = (found.name for found in pkgutil.walk_packages(lagnet.__path__, "lagnet."))
    modules = (importlib.import_module(n) for n in names if "__main__" not in n)
    return {
        f"{module.__name__}.{name}": member.py_func
        for module in modules
        for name, member in vars(module).items()
        if isinstance(member, Dispatcher) and member.__module__ == module.__name__
    }


def undocumented_arrays(function):
    """An argument counts as documented in backticks, or at the head of a numpydoc entry."""
    text = inspect.getdoc(function) or ""
    heads = re.findall(r"(?m)^(\w+(?:, \w+)*) : ", text)
    named = re.findall(r"\w+", " ".join(heads + re.findall(r"`[^`]+`", text)))
    return [
        name
        for name, argument in inspect.signature(function).parameters.items()
        if "ndarray" in str(argument.annotation).lower() and name not in named
    ]


KERNELS = kernels()


@pytest.mark.parametrize("name", sorted(KERNELS))
def test_a_kernel_documents_each_array_argument(name):
    assert inspect.getdoc(KERNELS[name])
    assert undocumented_arrays(KERNELS[name]) == []


def test_an_omitted_array_is_noticed(monkeypatch):
    kernel = KERNELS["lagnet.simulation.spreading._sir_cascades"]
    monkeypatch.setattr(kernel, "__doc__", "`first_arc`, a head.\n\nsources : ndarray")
    assert undocumented_arrays(kernel) == ["head", "first_source"]
