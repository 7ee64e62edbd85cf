"""Recompute the records in data/results/bayes, all but that of `peers.py`.

python benchmarks/bayes_records.py [NAME ...] [--workers N]
"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pandas as pd

from compendium import learning_records as records
from compendium.trials import TRIALS
from lagnet.support.threads import cores


def main() -> None:
    known = ", ".join(TRIALS)
    parser = argparse.ArgumentParser(description="Recompute the records of the bayes chapters.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {known}")
    parser.add_argument(
        "--workers", type=int, default=cores(), help="processes (default: all cores)"
    )
    options = parser.parse_args()
    names = options.names or list(TRIALS)
    if unknown := set(names) - set(TRIALS):
        parser.error(f"there is no record {min(unknown)!r}: choose from {known}")
    if options.workers < 1:
        parser.error("--workers must be at least 1")
    with ProcessPoolExecutor(options.workers, get_context("spawn")) as pool:
        for place, name in enumerate(names, 1):
            print(
                f"Recording {name} ({place} of {len(names)})", end="", file=sys.stderr, flush=True
            )
            trial, start = TRIALS[name], time.perf_counter()
            rows = pd.concat(pool.map(trial.run, [*trial.cases, trial.sample]))
            records.write(name, rows)
            print(f": {time.perf_counter() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
