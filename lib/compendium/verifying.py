"""`make verify`: recompute a fresh random sample of the record, and measure how far it agrees."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, zip_longest
from multiprocessing import TimeoutError as OutOfTime
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
import pandas as pd

from compendium import learning_records
from compendium.checking import ROUNDING
from compendium.clone import RESULTS
from compendium.gains import where
from compendium.grid_checks import recomputed, stop_if_setting_differs
from compendium.trial_checks import keys_of, stop_if_different
from compendium.trials import TRIALS, Case
from lagnet.catalogue import LOGS, NETWORKS, fetch
from lagnet.studies.grids import GRIDS
from lagnet.studies.record import recorded_settings
from lagnet.studies.setting import Setting
from lagnet.studies.summary import VALUES
from lagnet.support.messages import LagnetError, progress
from lagnet.support.threads import cores

#: The name of a record, and one of its settings or cases.
Task = tuple[str, Setting | Case]


class Agreement(NamedTuple):
    record: str
    #: The numbers that were compared, and those that are equal to the record's six digits.
    values: int
    equal: int
    largest_difference: float
    #: What differs by more than another processor's rounding could, if anything does.
    fault: str


def data_at_hand() -> set[str]:
    found = set()
    for name in [*NETWORKS, *LOGS]:
        with suppress(LagnetError):
            fetch(name, download=False)
            found.add(name)
    return found


def shuffled_tasks(at_hand: set[str], rng: np.random.Generator) -> list[Task]:
    """Every task whose data is at hand. The records take turns, so that each is sampled."""
    missing = {*NETWORKS, *LOGS} - at_hand
    records: dict[str, list] = {name: grid() for name, grid in GRIDS.items()}
    records |= {f"bayes/{name}": [*trial.cases, trial.sample] for name, trial in TRIALS.items()}
    queues = []
    for name, cases in records.items():
        tasks = [(name, case) for case in cases if _data_of(case) not in missing]
        queues.append([tasks[place] for place in rng.permutation(len(tasks))])
    # The grids hold nearly all of the results, so they get as many turns as the trials together.
    grids, trials = _in_turns(queues[: len(GRIDS)]), _in_turns(queues[len(GRIDS) :])
    return _in_turns([grids, trials])


def _in_turns(queues: Iterable[list[Task]]) -> list[Task]:
    return list(filter(None, chain.from_iterable(zip_longest(*queues))))


def _data_of(case: Setting | Case) -> str:
    name = case.network if isinstance(case, Setting) else next(iter(case.values()))
    return (name or "").partition(":")[0]


def compare(task: Task) -> Agreement:
    record, case = task
    fault = ""
    if isinstance(case, Setting):
        held = recorded_settings([case], [RESULTS / f"{record}.csv"])[case]
        fresh, on = recomputed(case), ["metric"]
        columns = fresh.columns.intersection(VALUES)
    else:
        name = record.removeprefix("bayes/")
        held = where(learning_records.read(name), **case)
        fresh, on = TRIALS[name].run(case), keys_of(name, case)
        columns = fresh.select_dtypes("number").columns.difference(on)
    try:
        if isinstance(case, Setting):
            stop_if_setting_differs(case, held, fresh)
        else:
            stop_if_different(name, case, fresh)
    except LagnetError as error:
        fault = str(error).splitlines()[0]
    new = fresh.set_index(on)[columns].astype(float)
    old = held.set_index(on).reindex(index=new.index, columns=columns).astype(float)
    given = (old.notna() | new.notna()).to_numpy()
    old_values, new_values = old.to_numpy()[given], new.to_numpy()[given]
    equal = np.isclose(old_values, new_values, rtol=ROUNDING, atol=1e-9)
    largest = np.nanmax(np.abs(old_values - new_values)[~equal], initial=0.0)
    return Agreement(record, len(equal), int(equal.sum()), float(largest), fault)


def compare_for(seconds: float, tasks: list[Task]) -> Iterator[Agreement]:
    """Those that end in time. Processes do the work, since a thread could not be stopped."""
    last = start = time.monotonic()
    with get_context("spawn").Pool(cores()) as pool, progress("Recomputing", seconds) as advance:
        results = pool.imap_unordered(compare, tasks)
        with suppress(StopIteration, OutOfTime):
            while (left := start + seconds - last) > 0:
                yield results.next(left)
                now = time.monotonic()
                advance(now - last)
                last = now


def summary(found: list[Agreement]) -> str:
    """A table by record. Raises a `LagnetError` if anything differs, or nothing was compared."""
    if not found:
        raise LagnetError("Nothing was recomputed in that time. Give it more minutes.")
    rows = pd.DataFrame(found)
    table = rows.groupby("record").agg(
        cases=("values", "size"),
        values=("values", "sum"),
        equal=("equal", "sum"),
        largest_difference=("largest_difference", "max"),
    )
    text = (
        f"{table.reset_index().to_string(index=False, float_format='{:.2g}'.format)}\n\n"
        f"Of {rows['values'].sum():,} recorded values in {len(rows):,} cases, "
        f"{rows['equal'].sum():,} came out equal."
    )
    if faults := [each.fault for each in found if each.fault]:
        raise LagnetError("\n".join([text, f"Cases that disagree: {len(faults)}.", *faults[:10]]))
    exact = rows["equal"].equals(rows["values"])
    return text if exact else f"{text} The others are within a fit's rounding on another processor."


def verify(minutes: float, seed: int | None) -> str:
    if not 0 < minutes < 10**4 or (seed or 0) < 0:
        raise LagnetError("--minutes must be above 0 and below 10,000, and --seed at least 0.")
    seed = int(np.random.default_rng().integers(10**6)) if seed is None else seed
    at_hand = data_at_hand()
    lacking = len(NETWORKS) + len(LOGS) - len(at_hand)
    print(f"Sampling with seed {seed}, for {minutes:g} minutes at most.", flush=True)
    if lacking:
        print(f"Data sets left out: {lacking}. `lagnet fetch --all` downloads them.", flush=True)
    tasks = shuffled_tasks(at_hand, np.random.default_rng(seed))
    return summary(list(compare_for(60 * minutes, tasks)))
