"""`make reproduce`: find the stale rows of every record, say why they are, and recompute them."""

import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from compendium.building.front import write_headline
from compendium.clone import ROOT
from compendium.experiments import records
from lagnet.catalogue import missing_data
from lagnet.studies.record import DamagedRecord, Record
from lagnet.studies.runner import run
from lagnet.studies.tasks import Loaded, Task, load
from lagnet.studies.workers import Workers
from lagnet.support.messages import counted


def reproduce(everything: bool, dry_run: bool, scheduler: str | None) -> str:
    # joblib takes the memory of a large fit for a leak. It replaces that worker, and loses nothing.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs")
    local = Workers(processes=True)
    for_grids = Workers(scheduler=scheduler) if scheduler else local
    stale = 0
    for group, workers in (records.of_the_wheel(), for_grids), (records.of_the_book(), local):
        for path, tasks in group.items():
            stale += update(path, tasks, workers, everything=everything, dry_run=dry_run)
    if not dry_run:
        write_headline(ROOT / "book" / "headline.png")
    return f"{'To recompute' if dry_run else 'Recomputed'}: {counted(stale, 'task')}."


def update(
    path: Path, tasks: Sequence[Task], workers: Workers, *, everything: bool, dry_run: bool
) -> int:
    """Make a record hold the current rows of its tasks. Returns how many were stale."""
    try:
        record = Record(path)
        held = [record.rows_of(task.key) for task in tasks]
        unwanted = len(record.rows) - sum(map(len, held))
    except DamagedRecord:
        held = [pd.DataFrame()] * len(tasks)
        unwanted = 0
    missing = missing_data((task.needs for task in tasks if task.needs), download=not dry_run)
    for task, rows in zip(tasks, held, strict=True):
        if task.needs in missing and rows.empty and not dry_run:
            raise missing[task.needs]
    places = [place for place, task in enumerate(tasks) if task.needs not in missing]
    loaded = dict(zip(places, load([tasks[place] for place in places]), strict=True))
    reasons = {place: _why_stale(held[place], loaded[place], everything) for place in places}
    stale = [place for place in places if reasons[place]]
    print(f"{path.name}: {len(stale):,} of {len(tasks):,} tasks are stale.", flush=True)
    for reason, count in Counter(reasons[place] for place in stale).items():
        print(f"  {count:,}: {reason}.")
    if missing:
        print(f"  The rows of {', '.join(missing)} stay, since the data is not at hand.")
    if (stale or unwanted) and not dry_run:
        fresh = run([loaded[place] for place in stale], workers, f"Recomputing {path.name}")
        for place, rows in zip(stale, fresh, strict=True):
            held[place] = rows.assign(code=loaded[place].code, data=loaded[place].data)
        records.write_record(pd.concat(held), path)
    return len(stale)


def _why_stale(rows: pd.DataFrame, task: Loaded, everything: bool) -> str:
    if rows.empty:
        return "not recorded"
    if (rows["code"] != task.code).any():
        return "the code, Python or a library changed"
    if (rows["data"] != task.data).any():
        return "the data changed"
    return "all were asked for" if everything else ""
