"""Find a hidden network from a log of who adopted what, and when.

A *log* has a row for each adoption: a *node* (who) took up an *item* (what) at a *time*. An item's
adoptions are a *cascade*. Where items spread over a network, neighbours adopt soon after one
another. `lagnet.reconstruct` finds the edges from that, and `lagnet.check` says whether to believe
them. `lagnet.fit` keeps the whole model, to ask who leads and what comes next.

>>> import lagnet
>>> log = lagnet.simulate("karate", f=1, seed=1)
>>> lagnet.reconstruct(log).columns[:4].tolist()
['source', 'target', 'score', 'probability']
>>> lagnet.check(log).attrs["verdict"]
'edges'

The names in `__all__` are the public interface, and every submodule is internal. `__version__` is
the installed version.

A polars DataFrame or an Arrow table works wherever a pandas DataFrame does, and results use pandas.
Ids come back as text, except from a `Fit`: node `7` becomes `"7"`, and still matches `7` in a
network that you give.

Notices go to the logger `"lagnet"`. Warnings, such as of dropped rows, show by default.
Explanations, such as of the step that was found, have the level `INFO`. To see them::

    import logging

    logging.basicConfig()
    logging.getLogger("lagnet").setLevel(logging.INFO)
"""

import lazy_loader

# `__init__.pyi` lists the names. Each is imported on first use, so that `lagnet --help` does not
# wait for pandas and numba.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
