"""The bayes method beside NetInf and graph-tool, on the same logs.

    python benchmarks/peers.py --netinf BINARY --netinf-version COMMIT --graph-tool PYTHON
                               [--seconds 90] [--folder FOLDER] [--record]

BINARY is `netinf` from SNAP's examples, and PYTHON an interpreter that can import graph-tool.
A peer that is not given is not run, and keeps its record. Every method runs on one thread, and
times are processor seconds. The peers are told more than bayes is: NetInf the number of edges and
the form of the delays, and graph-tool that the process is SIR.
"""

import argparse
import hashlib
import json
import platform
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from compendium import learning_records as records
from lagnet.bayes import fit
from lagnet.catalogue import load_log, load_network
from lagnet.core.log import Log
from lagnet.core.network import Network
from lagnet.core.ranking import Ranking
from lagnet.evaluation.accuracy import accuracy_of_ranking
from lagnet.evaluation.tally import accuracy_of_metrics
from lagnet.similarity.metrics import METRICS
from lagnet.studies.networks import catalogue_network
from lagnet.studies.realization import draw_log
from lagnet.studies.setting import Setting

#: A method gives rows of source, target and score, given a folder to work in.
Peer = Callable[[Log, Network, Path], np.ndarray]


def cases() -> Iterator[tuple[str, Log, Network]]:
    """The first log of each network's usual cell, and the benchmarks that the peers ship."""
    for name in records.SEVEN:
        log, network, _ = draw_log(Setting(name), catalogue_network(name, "single-source"), 0)
        yield name, log, network
    for name in ("snap-netinf-example", "kronecker"):
        log, network = load_log(name), load_network(name)
        unseen = sorted(set(network.nodes) - set(log.nodes))
        yield name, log, network.on_nodes(np.array([*log.nodes, *unseen], dtype=object))


def netinf(binary: Path, log: Log, truth: Network, folder: Path) -> np.ndarray:
    lines = [f"{node},{node}" for node in range(len(log.nodes))] + [""]
    for low, high in zip(log.start, log.start[1:], strict=False):
        adoptions = zip(log.node[low:high], log.time[low:high], strict=True)
        lines.append(",".join(f"{node},{when}" for node, when in adoptions))
    (folder / "cascades.txt").write_text("\n".join(lines) + "\n")
    arcs = len(truth.source) * (1 if truth.directed else 2)
    command = [
        str(binary.resolve()),
        "-i:cascades.txt",
        "-o:found",
        f"-e:{arcs}",
        "-m:0",
        "-a:1",
        "-s:1",
    ]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    found = np.loadtxt(folder / "found-edge.info", delimiter="/", skiprows=1, usecols=(0, 1))
    return np.c_[found, -np.arange(len(found))]  # the arcs come in the order of their choice


def graph_tool(python: str, seconds: float, log: Log, truth: Network, folder: Path) -> np.ndarray:
    item = np.repeat(np.arange(len(log.items)), log.sizes)
    np.savetxt(folder / "rows.txt", np.c_[log.node, item, log.time], "%d")
    arguments = folder / "rows.txt", len(log.nodes), seconds, folder / "found.txt"
    script = Path(__file__).with_name("bayes_graph_tool.py")
    subprocess.run([python, script, *map(str, arguments)], check=True, capture_output=True)
    return np.loadtxt(folder / "found.txt", ndmin=2)


def run_peer(peer: Peer, settings: str, log: Log, truth: Network, folder: Path) -> dict:
    """A result that `folder` holds for the same log and settings is not computed again."""
    digest = hashlib.sha256(settings.encode() + log.node.tobytes() + log.time.tobytes())
    kept = folder / f"{digest.hexdigest()[:16]}.json"
    if not kept.is_file():
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        found = peer(log, truth, folder)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        found = found[np.argsort(-found[:, 2], kind="stable")]
        ends = found[:, :2].astype(np.int32)
        ends = ends if truth.directed else np.sort(ends)
        first = np.unique(ends, axis=0, return_index=True)[1]
        ranking = Ranking(ends[first, 0], ends[first, 1], found[first, 2])
        precision = accuracy_of_ranking(ranking, truth).precision
        kept.write_text(json.dumps({"precision": precision, "seconds": seconds}))
    return json.loads(kept.read_text())


def run_bayes(log: Log, truth: Network) -> dict:
    fit(log, directed=truth.directed)  # loads the compiled code
    start = time.process_time()
    found = fit(log, directed=truth.directed)
    seconds = time.process_time() - start
    ranking = Ranking(found.source, found.target, found.log_odds)
    return {"precision": accuracy_of_ranking(ranking, truth).precision, "seconds": seconds}


def run_tcos1(log: Log, truth: Network) -> dict:
    judged = accuracy_of_metrics(log, truth, [METRICS["TCOS1"]], auc=False)
    return {"precision": judged["TCOS1"].precision}


def chosen_peers(options: argparse.Namespace) -> dict[str, tuple[Peer, str]]:
    """Each peer, with its version and settings in words."""
    peers: dict[str, tuple[Peer, str]] = {}
    if options.netinf:
        peers["NetInf"] = (
            partial(netinf, options.netinf),
            f"SNAP {options.netinf_version}, with exponential delays and α = 1. It is asked for as "
            "many arcs as the network has, two for an undirected edge, and the first E distinct "
            "pairs count.",
        )
    if options.graph_tool:
        ask = [options.graph_tool, "-c", "import graph_tool; print(graph_tool.__version__)"]
        version = subprocess.check_output(ask, text=True).split()[0]
        peers["graph-tool"] = (
            partial(graph_tool, options.graph_tool, options.seconds),
            f"version {version}, EpidemicsBlockState with a flat block model and one β, which is "
            f"learned from 0.1. MCMC runs from the empty graph for {options.seconds:g} s, and "
            "pairs rank by their marginals over the second half.",
        )
    return peers


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.is_file() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor())


def record(table: pd.DataFrame, settings: dict[str, str]) -> None:
    held = records.read("peers")
    table = pd.concat([table, held[~held["method"].isin(table["method"])]])
    details = {"processor": processor(), "peers": records.provenance("peers")["peers"] | settings}
    records.write("peers", table, **details)


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare bayes with NetInf and graph-tool.")
    parser.add_argument("--netinf", type=Path, metavar="BINARY")
    parser.add_argument("--netinf-version", default="of unknown version", metavar="COMMIT")
    parser.add_argument("--graph-tool", metavar="PYTHON")
    parser.add_argument("--seconds", type=float, default=90, help="graph-tool's time on each log")
    parser.add_argument("--folder", type=Path, help="keep the peers' results here, to resume from")
    parser.add_argument("--record", action="store_true", help="rewrite the book's record")
    options = parser.parse_args()
    peers, rows = chosen_peers(options), []
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.folder or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for name, log, truth in cases():
            print(name, file=sys.stderr)
            results = {"bayes": run_bayes(log, truth)}
            if not truth.directed:
                results["TCOS1"] = run_tcos1(log, truth)
            for method, (peer, settings) in peers.items():
                # The directed logs are in continuous time, which graph-tool's model does not have.
                if method == "NetInf" or not truth.directed:
                    results[method] = run_peer(peer, settings, log, truth, folder)
            rows += [{"network": name, "method": m, **result} for m, result in results.items()]
    table = pd.DataFrame(rows)
    print(table.to_csv(index=False, float_format="%.3f"), end="")
    if options.record:
        record(table, {name: text for name, (_, text) in peers.items()})


if __name__ == "__main__":
    main()
