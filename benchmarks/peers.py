"""Run other tools on the benchmark's cases, for the leaderboard.

    python benchmarks/peers.py [--netinf BINARY --netinf-version COMMIT] [--graph-tool PYTHON]
                               [--hawkes] [--cascade-model] [--cases A,B] [--missing] [--record]

BINARY is `netinf` from SNAP's examples, and PYTHON an interpreter that can import graph-tool 2.98.
`--hawkes` needs `pip install tick`. Each run has one thread, and times are processor seconds. An
interrupted run resumes. `--record` replaces the rows of the peers and cases that were run, in:

    data/results/peer-runs.csv          every run, and every checkpoint of graph-tool
    lib/lagnet/benchmarking/peers.csv   the best run on each case, and graph-tool's last checkpoint
"""

import argparse
import platform
import subprocess
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import partial
from importlib.metadata import version
from pathlib import Path

import pandas as pd
from peer_cascade_model import CascadeModel
from peer_programs import START_PAIRS, GraphTool, Hawkes, NetInf
from peer_scales import Peer, search_scales

from compendium.experiments.records import write_record
from compendium.results.leaderboard import PEER_RUNS, best_runs
from lagnet.benchmarking.standings import PEERS
from lagnet.benchmarking.suites import ENTRIES, Entry
from lagnet.core.log import Log
from lagnet.core.network import Network
from lagnet.studies.record import Record
from lagnet.studies.runner import run
from lagnet.studies.tasks import METRIC_SOURCES, Task, load, single
from lagnet.studies.workers import Workers
from lagnet.support.messages import showing_progress

#: From a log, its network and its suite to a row for each run.
Runs = Callable[[Log, Network, str], pd.DataFrame]
_SOURCES = (*METRIC_SOURCES, *sorted(path.stem for path in Path(__file__).parent.glob("peer*.py")))


def _searched(peer: Peer) -> Runs:
    return partial(search_scales, peer)


def _checkpoints(tool: GraphTool, log: Log, truth: Network, suite: str) -> pd.DataFrame:
    return tool.checkpoints(log, truth)


def chosen_peers(options: argparse.Namespace) -> dict[str, tuple[Runs, str]]:
    """Each with its version and settings in words."""
    peers = {}
    if options.netinf:
        netinf = NetInf(options.netinf, options.netinf_version, options.netinf_seconds)
        about = (
            f"SNAP at commit {netinf.version}, with exponential delays. It is asked for as many "
            "arcs as the network has, two for an undirected edge, and the first E distinct pairs "
            f"count. A run is stopped after {netinf.seconds} s."
        )
        peers["NetInf"] = _searched(netinf), about
    if options.graph_tool:
        ask = [options.graph_tool, "-c", "import graph_tool; print(graph_tool.__version__)"]
        release = subprocess.check_output(ask, text=True).split()[0]
        about = (
            f"Version {release}, EpidemicsBlockState with a nested block model. It is told that "
            "the process is SIR, that no adoption is spontaneous, and that all edges share one β, "
            f"which it learns. It starts from the best {START_PAIRS}N pairs of TCOS1, improves "
            "them greedily, and then samples the posterior. Pairs rank by their marginals over the "
            "second half of the samples. It stops when that ranking has settled, or after "
            f"{options.seconds:g} s."
        )
        tool = GraphTool(options.graph_tool, release, options.seconds)
        peers["graph-tool"] = partial(_checkpoints, tool), about
    if options.hawkes:
        hawkes = Hawkes(version("tick"))
        about = (
            f"HawkesADM4 of tick {hawkes.version}, with its default penalties. It runs for "
            f"{' or '.join(map(str, hawkes.rounds))} rounds of up to 10 EM steps, and arcs rank by "
            "their weight or by the transmissions that it implies, whichever does best."
        )
        peers["Hawkes"] = _searched(hawkes), about
    if options.cascade_model:
        about = (
            "Our own code for its EM, in which a node's one try at each neighbour lasts for a "
            "window of time. Arcs rank by their chance of transmitting or by their expected "
            "transmissions, whichever does better."
        )
        peers["independent cascade"] = _searched(CascadeModel()), about
    return peers


def _with_size(runs: Runs, name: str, log: Log, truth: Network, *, suite: str) -> pd.DataFrame:
    return runs(log, truth, suite).assign(nodes=len(truth.nodes), edges=len(truth.source))


def tasks_of(method: str, runs: Runs, entries: list[Entry]) -> list[Task]:
    """No peer chooses its edges, and graph-tool's model moves in whole steps."""
    suites = ["paper"] if method == "graph-tool" else ["paper", "worlds", "real"]
    procedures = {
        suite: single(partial(_with_size, runs, suite=suite), _SOURCES) for suite in suites
    }
    return [
        Task(entry.labels | {"method": method}, procedures[entry.suite], entry.load)
        for entry in entries
        if entry.suite in suites
    ]


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.is_file() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def record(fresh: pd.DataFrame, about: dict[str, str]) -> None:
    held, key = Record(PEER_RUNS), ["case", "method"]
    replaced = held.rows.set_index(key).index.isin(fresh.set_index(key).index)
    runs = pd.concat([held.rows[~replaced], fresh], ignore_index=True)
    details = {"processor": processor(), "peers": held.provenance["peers"] | about}
    write_record(runs, PEER_RUNS, **details)
    write_record(best_runs(runs), PEERS, **details)


def main() -> None:
    parser = argparse.ArgumentParser(description="Run other tools on the benchmark's cases.")
    parser.add_argument("--netinf", type=Path, metavar="BINARY")
    parser.add_argument("--netinf-version", default="unknown", metavar="COMMIT")
    parser.add_argument("--netinf-seconds", type=int, default=120, help="NetInf's limit for a run")
    parser.add_argument("--graph-tool", metavar="PYTHON")
    parser.add_argument("--seconds", type=float, default=600, help="graph-tool's limit for a log")
    parser.add_argument("--hawkes", action="store_true")
    parser.add_argument("--cascade-model", action="store_true")
    parser.add_argument("--cases", default="*", metavar="A,B", help="* stands for any text")
    parser.add_argument("--missing", action="store_true", help="only what is not recorded")
    parser.add_argument("--workers", type=int, help="processes (default: all cores)")
    parser.add_argument("--record", action="store_true", help="write the records")
    options = parser.parse_args()
    peers, patterns = chosen_peers(options), options.cases.split(",")
    entries = [e for e in ENTRIES if any(fnmatchcase(e.case, pattern) for pattern in patterns)]
    tasks = [task for name, (runs, _) in peers.items() for task in tasks_of(name, runs, entries)]
    if options.missing:
        held = Record(PEER_RUNS)
        tasks = [task for task in tasks if held.rows_of(task.key).empty]
    if not tasks:
        parser.error("there is nothing to run: name a peer, and cases that it runs on")
    with showing_progress():
        tables = run(loaded := load(tasks), Workers(options.workers, processes=True), "Running")
    done = zip(tables, loaded, strict=True)
    fresh = pd.concat(rows.assign(code=task.code, data=task.data) for rows, task in done)
    print(best_runs(fresh)[["case", "method", "precision", "seconds"]].to_csv(index=False), end="")
    if options.record:
        record(fresh, {name: about for name, (_, about) in peers.items()})


if __name__ == "__main__":
    main()
