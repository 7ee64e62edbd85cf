"""From a user's options to a fit: the one path that every function and command takes."""

from collections.abc import Collection, Mapping
from typing import Any, cast

import numpy as np

from lagnet import bayes
from lagnet.api.inputs import refuse_two_on_standard_input
from lagnet.core.log import Log
from lagnet.inference.methods import BAYES, threads_for
from lagnet.io.hints import UNNAMED
from lagnet.support.checks import refuse_options
from lagnet.support.messages import LagnetError, notices
from lagnet.support.options import FitOptions, ReadOptions


def checked_reading(
    options: Mapping[str, Any], *inputs: object, methods: Collection[str] = (BAYES,)
) -> ReadOptions:
    """The options for reading, after all checks that can be made before `inputs` are read."""
    threads_for(options.get("workers"))
    background = checked_switch("background", options.get("background", True))
    if BAYES not in methods:
        names = ", ".join(methods)
        refuse_options(f"{names}, since only {BAYES} has one", no_background=not background or None)
        told = {name: options.get(name) for name in ("known", "hints")}
        refuse_options(f"{names}, since only {BAYES} has a model", **told)
    if options.get("known") is None:
        flags = {f"known_{name}": v for name, v in (options.get("known_options") or {}).items()}
        refuse_options("a fit without --known", **flags)
    refuse_two_on_standard_input(*inputs, *inputs_of(options))
    return cast(
        ReadOptions, {k: v for k, v in options.items() if k not in FitOptions.__annotations__}
    )


def checked_switch(name: str, given: object) -> bool:
    if not isinstance(given, bool | np.bool_):
        raise LagnetError(f"{name} must be True or False, not {given!r}.")
    return bool(given)


def inputs_of(options: Mapping[str, Any]) -> list[object]:
    """What a fit reads besides its log."""
    return [options.get("known"), *(source for _, source in _named(options.get("hints")))]


def _named(hints: Any) -> list[tuple[str, Any]]:
    """Each source of hints, with the name that the user gave it, if any."""
    if isinstance(hints, Mapping) and not any(isinstance(key, tuple) for key in hints):
        return [(str(name), source) for name, source in hints.items()]
    if isinstance(hints, list | tuple):
        return [(UNNAMED, source) for source in hints]
    return [] if hints is None else [(UNNAMED, hints)]


def fit_model(log: Log, options: Mapping[str, Any]) -> "bayes.FittedModel":
    """The fit, with its notices. `options` have passed `checked_reading`."""
    from lagnet.api.knowledge import hints_of, known_arcs  # slow to import, and a metric needs none

    directed = bool(options.get("directed"))
    known = known_arcs(options.get("known"), options.get("known_options"), log, directed)
    knowledge = bayes.Knowledge(known, hints_of(_named(options.get("hints")), log, directed))
    terms = bayes.Terms(background=bool(options.get("background", True)))
    threads = threads_for(options.get("workers"))
    fit = bayes.fit(log, bayes.Options(directed, terms, knowledge, threads))
    for note in fit.notes:
        notices.info("%s", note)
    for warning in fit.warnings:
        notices.warning("%s", warning)
    for hint in () if fit.hints is None else fit.hints.itertuples():
        notices.info(
            "One unit of the hint %r adds %.3g to the log-odds of an edge "
            "(95%% interval: %.3g to %.3g).",
            *hint[1:],
        )
    return fit
