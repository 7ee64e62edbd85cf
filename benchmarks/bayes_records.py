"""Recompute the records in data/results/bayes, all but that of `peers.py`.

python benchmarks/bayes_records.py [NAME ...] [--workers N]
"""

import argparse
import sys
import time

import pandas as pd
from processes import single_threaded_pool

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
    with single_threaded_pool(options.workers) as pool:
        start, trials = time.perf_counter(), {name: TRIALS[name] for name in names}
        # All cases are queued at once, so that no worker waits for a trial's slowest case.
        queued = {name: pool.map(t.run, [*t.cases, t.sample]) for name, t in trials.items()}
        try:
            for place, (name, rows) in enumerate(queued.items(), 1):
                records.write(name, pd.concat(rows))
                done = f"{place} of {len(queued)}, {time.perf_counter() - start:.0f} s in"
                print(f"Recorded {name} ({done})", file=sys.stderr)
        finally:
            pool.shutdown(cancel_futures=True)


if __name__ == "__main__":
    main()
