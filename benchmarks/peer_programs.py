"""Run NetInf and graph-tool on a log, and judge what they find.

A result that `folder` holds for the same input and settings is not computed again.
"""

import hashlib
import resource
import signal
import subprocess
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import pandas as pd

from lagnet.core.log import Log
from lagnet.core.network import Network
from lagnet.core.ranking import Ranking
from lagnet.evaluation.accuracy import accuracy_of_ranking
from lagnet.similarity.metrics import METRICS
from lagnet.similarity.ranking import best_pairs

#: graph-tool starts from this many of TCOS1's best pairs for each node.
START_PAIRS = 5


def precision_of(ends: np.ndarray, scores: np.ndarray, truth: Network) -> float:
    """The pairs come best first. Without direction, a pair counts where it first appears."""
    ends = (ends if truth.directed else np.sort(ends)).astype(np.int32)
    first = np.unique(ends, axis=0, return_index=True)[1]
    ranking = Ranking(ends[first, 0], ends[first, 1], scores[first])
    return accuracy_of_ranking(ranking, truth).precision


def _digest(log: Log, *settings: object) -> str:
    arrays = log.start.tobytes() + log.node.tobytes() + log.time.tobytes()
    return hashlib.sha256(repr(settings).encode() + arrays).hexdigest()[:16]


def _seconds_of_children() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


@dataclass
class GraphTool:
    python: str
    folder: Path

    @cached_property
    def version(self) -> str:
        ask = [self.python, "-c", "import graph_tool; print(graph_tool.__version__)"]
        return subprocess.check_output(ask, text=True).split()[0]

    def run(self, log: Log, truth: Network, limit: float) -> pd.DataFrame:
        """The precision at each checkpoint of a run of at most about `limit` seconds."""
        kept = self.folder / f"{_digest(log, self.version, float(limit))}.npy"
        if not kept.is_file():
            start = best_pairs(log, METRICS["TCOS1"], START_PAIRS * len(log.nodes), step=1)
            np.savez(
                given := self.folder / "given.npz",
                node=log.node,
                item=np.repeat(np.arange(len(log.items)), log.sizes),
                step=log.time.astype(int),
                n_nodes=len(log.nodes),
                start=np.c_[start.source, start.target],
            )
            script = Path(__file__).with_name("bayes_graph_tool.py")
            command = self.python, "-W", "ignore", script, given, limit, kept
            subprocess.run(list(map(str, command)), check=True)
        found = np.load(kept)
        rankings = {when: found[found[:, 0] == when] for when in np.unique(found[:, 0])}
        precision = [precision_of(rows[:, 1:3], rows[:, 3], truth) for rows in rankings.values()]
        return pd.DataFrame({"seconds": list(rankings), "precision": precision, "limit": limit})


@dataclass
class NetInf:
    binary: Path
    version: str
    seconds: int
    folder: Path

    def run(self, log: Log, truth: Network, scale: float) -> dict[str, float]:
        """With exponential delays of mean `scale`. A run that is out of time has no precision."""
        arcs = len(truth.source) * (1 if truth.directed else 2)
        kept = self.folder / f"{_digest(log, self.version, self.seconds, arcs, float(scale))}.npz"
        if not kept.is_file():
            self._write_cascades(log, scale)
            before = _seconds_of_children()
            ends = self._choose(arcs)
            found = {} if ends is None else {"ends": ends}
            np.savez(kept, allow_pickle=False, seconds=_seconds_of_children() - before, **found)
        with np.load(kept) as held:
            precision = np.nan
            if "ends" in held:
                precision = precision_of(held["ends"], -np.arange(len(held["ends"])), truth)
            return {"precision": precision, "seconds": float(held["seconds"])}

    def _write_cascades(self, log: Log, scale: float) -> None:
        lines = [f"{node},{node}" for node in range(len(log.nodes))] + [""]
        for low, high in zip(log.start, log.start[1:], strict=False):
            times = (log.time[low:high] - log.time[low]) / scale
            adoptions = zip(log.node[low:high], times, strict=True)
            lines.append(",".join(f"{node},{when:.9f}" for node, when in adoptions))
        (self.folder / "cascades.txt").write_text("\n".join(lines) + "\n")

    def _choose(self, arcs: int) -> np.ndarray | None:
        """The arcs in the order of their choice, or None if the time ran out."""
        (output := self.folder / "found-edge.info").unlink(missing_ok=True)
        options = "-i:cascades.txt", "-o:found", f"-e:{arcs}", "-m:0", "-a:1", "-s:1"
        limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (self.seconds, self.seconds + 5))
        run = subprocess.run(
            [self.binary.resolve(), *options],
            cwd=self.folder,
            capture_output=True,
            preexec_fn=limit,
        )
        if run.returncode == -signal.SIGXCPU:
            return None
        run.check_returncode()
        rows = [line.split("/")[:2] for line in output.read_text().splitlines()[1:]]
        return np.array(rows, dtype=int).reshape(-1, 2)
