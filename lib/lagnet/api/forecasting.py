"""Next adopters and simulated logs from a fit, with the ids and the times of the user's own."""

from collections.abc import Mapping
from datetime import date, timedelta
from numbers import Integral
from typing import Any, TypeAlias

import pandas as pd

from lagnet.api.inputs import is_standard_input, open_log, open_started
from lagnet.api.options import checked_reading
from lagnet.bayes import FittedModel
from lagnet.bayes.answers.prediction import next_adopters
from lagnet.bayes.forecasts.simulating import simulate
from lagnet.core.log import Log
from lagnet.inference.edges import ids_at
from lagnet.io import Source, read_started
from lagnet.io.logs.typed_times import time_of, users_times
from lagnet.support.checks import checked_count
from lagnet.support.messages import LagnetError, notices, only_warnings

Now: TypeAlias = float | str | date | timedelta | None
_TIME_OPTIONS = ("date_order", "time_format", "time_unit", "decimal")


def open_both(log: Source, started: Source, options: Mapping[str, Any]) -> tuple[Log, Log]:
    """So that any mistake in `started` is found before the fit."""
    if is_standard_input(log) and is_standard_input(started):
        raise LagnetError("LOG and STARTED cannot both come from standard input.")
    reading = checked_reading(options, log, started)
    adoptions = open_log(log, reading, allow_unused_options=True)
    return adoptions, open_started(started, adoptions, reading, {})


def predicted(fit: FittedModel, started: Log, top: int) -> pd.DataFrame:
    """See `Fit.next_adopters`."""
    table = next_adopters(fit, started, min(top, len(fit.log.nodes)))
    if left_out := len(started.items) - table["item"].nunique():
        notices.warning(
            "Items left out, since no node of the log remains to adopt them: %s of %s.",
            *(f"{left_out:,}", f"{len(started.items):,}"),
        )
    return pd.DataFrame(
        {
            "item": ids_at(started.item_ids, table["item"].to_numpy()),
            "node": ids_at(fit.log.node_ids, table["node"].to_numpy()),
            "probability": table["probability"].to_numpy(),
        }
    )


def check_runs(runs: int, seed: int) -> None:
    checked_count("--runs", runs)
    if isinstance(seed, bool) or not (isinstance(seed, Integral) and seed >= 0):
        raise LagnetError(f"--seed must be a whole number, 0 or more, not {seed!r}.")


def present_of(now: Now, started: Log, reading: Mapping[str, Any]) -> float | None:
    """`now` on the clock of `started`, or None if each item's last row is its present."""
    latest = float(started.time.max())
    if now is None:
        return latest
    if isinstance(now, str) and now.strip().lower() == "last":
        return None
    misspelt = f'--now must be "last", or a time written as in the started items, not {now!r}.'
    options = {name: value for name, value in reading.items() if name in _TIME_OPTIONS}
    if not started.dated:
        options["time_unit"] = "number"
    try:
        with only_warnings():
            row = read_started(pd.DataFrame({"node": [0], "item": [0], "time": [now]}), options, {})
    except LagnetError as error:
        raise LagnetError(f"{misspelt} Write a date with its year first.") from error
    if row.dated != started.dated or not pd.api.types.is_scalar(now):
        raise LagnetError(misspelt)
    present = time_of(row, started)
    if present < latest - started.noise:
        raise LagnetError(
            f"The started items have rows after --now, which is {now!r}. Leave those rows out."
        )
    return present


def simulated(
    fit: FittedModel, started: Log | None, now: float | None, runs: int, seed: int
) -> pd.DataFrame:
    """See `Fit.simulate`."""
    log = fit.log
    if started:
        _warn_of_fitted_items(log, started)
    given, run, item, node, after, lag = simulate(fit, started, runs, seed, now)
    strangers = given.node_ids[~pd.Index(given.nodes).isin(log.nodes)]
    return pd.DataFrame(
        {
            "run": run,
            "node": ids_at(
                log.node_ids.append(strangers) if len(strangers) else log.node_ids, node
            ),
            "item": ids_at(given.item_ids, item) if started else item,
            "time": users_times(given, after, lag, log, fit.tick),
        }
    )


def _warn_of_fitted_items(log: Log, started: Log) -> None:
    longer = pd.Series(log.sizes, log.items).reindex(started.items) > started.sizes
    if longer.any():
        notices.warning(
            "Started items that have more adopters in the fitted log: %s of %s, such as %r. The "
            "simulation takes them as new items, with only the rows that they started with.",
            *(f"{longer.sum():,}", f"{len(longer):,}", longer.idxmax()),
        )
