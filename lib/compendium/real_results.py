"""Results for "Real cascades": recorded, or computed where the data is at hand."""

from collections.abc import Sequence

import pandas as pd

from compendium import page
from compendium.checking import tell_origins
from compendium.gains import where
from compendium.real_trials import CLOCKS
from compendium.results import how_to_get, missing_data
from compendium.trial_checks import read_checked
from compendium.trials import TRIALS
from compendium.world_trials import CROWD


def results(logs: Sequence[str], days: Sequence[float] | None) -> dict[str, pd.DataFrame]:
    """The chapter's trials by name. With no `days`, each log has the steps of its own clock."""
    found = {name: read_checked(name) for name in ("overview", "pairs", "groups", "no-network")}
    found["steps"], read, computed = _at_steps(logs, days)
    read += [*logs, *found["pairs"]["log"].unique(), *found["groups"]["log"].unique()]
    read += found["no-network"]["network"].fillna(CROWD).tolist()
    tell_origins(read, computed, checked=len(found), noun="trial")
    return found


def _at_steps(
    logs: Sequence[str], days: Sequence[float] | None
) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The metrics, and the logs for which some were read and computed.

    Without a log's data, its recorded steps stand in for any others.
    """
    recorded = read_checked("steps")
    wanted = {log: _in_own_unit(log, days) for log in logs}
    others = {log: sorted(wanted[log] - set(where(recorded, log=log)["step"])) for log in logs}
    if missing := missing_data(log for log in logs if others[log]):
        page.warn(f"{how_to_get(missing)} The recorded steps are shown instead.")
    tables, read, computed = [], [], []
    for log in logs:
        held = where(recorded, log=log)
        if len(held := held if log in missing else held[held["step"].isin(wanted[log])]):
            tables.append(held)
            read.append(log)
        if others[log] and log not in missing:
            tables.append(TRIALS["steps"].run({"log": log}, others[log]))
            computed.append(log)
    return pd.concat(tables).sort_values("step", kind="stable"), read, computed


def _in_own_unit(log: str, days: Sequence[float] | None) -> set[float]:
    """To the record's six digits.

    >>> _in_own_unit("german-flu", [14])
    {2.0}
    """
    clock = CLOCKS[log]
    return {float(f"{day / clock.days:.6g}") for day in days} if days else set(clock.steps)


def at_best_step(steps: pd.DataFrame) -> pd.DataFrame:
    """A row for each log and metric, best first. A metric that ignores time has no step."""
    best = steps.sort_values("precision", ascending=False, kind="stable")
    best = best.drop_duplicates(["log", "metric"])
    return best.assign(step=best["step"].where(best["metric"].str.startswith("T")))
