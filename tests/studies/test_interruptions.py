"""Real processes: a driver that is stopped, and a Dask cluster on loopback that loses a worker."""

import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial

import networkx as nx
import pandas as pd
import pytest

import lagnet
from certificates import self_signed
from clusters import WITHOUT_LAGNET, wait_until
from lagnet.studies.workers import Workers

REALIZATIONS = 700
ON_EACH_BATCH = "from lagnet.studies.runner import Batch; Batch.compute = lambda _: "


class Run:
    """`lagnet study` on a network that only the driver can read, with a cache of its own."""

    def __init__(self, network, folder):
        self.cache, self.output = folder / "cache", folder / "results.csv"
        self.command = [sys.executable, "-m", "lagnet", "study", network, "-o", self.output]
        self.command += ["--realizations", str(REALIZATIONS)]

    @contextmanager
    def start(self, *options):
        driver = subprocess.Popen(
            [*self.command, *options],
            env=os.environ | {"LAGNET_CACHE": str(self.cache)},
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        with driver:
            try:
                yield driver
            finally:
                driver.kill()

    def kept(self):
        """Each finished batch with its date, which would change if it were computed again."""
        return {(path, path.stat().st_mtime_ns) for path in self.cache.rglob("output.pkl")}

    def finish(self, *options):
        with self.start(*options) as driver:
            assert driver.wait(300) == 0, driver.stderr.read()
        return pd.read_csv(self.output)


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    path = tmp_path_factory.mktemp("data") / "mine.csv"
    # Both arcs of each edge, so that no notice about directions precedes those that are tested.
    graph = nx.barabasi_albert_graph(100, 3, seed=0).to_directed()
    nx.to_pandas_edgelist(graph).to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def expected(network):
    return lagnet.study(network, realizations=REALIZATIONS, workers=1)


def last_words(driver):
    said = driver.communicate(timeout=120)[1]
    assert driver.returncode == 2 and "Traceback" not in said, said
    return said[said.index("Error: ") :]


def test_a_stopped_driver_loses_nothing(network, expected, tmp_path):
    run, kept = Run(network, tmp_path), set()
    for stop in (signal.SIGINT, signal.SIGKILL):
        with run.start("--workers", "1") as driver:
            wait_until(lambda kept=kept: run.kept() > kept)
            driver.send_signal(stop)
            assert "Traceback" not in driver.communicate(timeout=60)[1]
        assert not run.output.exists()
        kept = run.kept()
    pd.testing.assert_frame_equal(run.finish("--workers", "2"), expected)
    assert run.kept() > kept


def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(
    network, expected, cluster, tmp_path
):
    workers, run = cluster.add_workers(2), Run(network, tmp_path)
    with run.start("--scheduler", cluster.file) as driver:
        wait_until(lambda: run.kept() or driver.poll() is not None)
        assert not run.output.exists()
        workers[0].kill()
        assert driver.wait(300) == 0, driver.stderr.read()
    pd.testing.assert_frame_equal(pd.read_csv(run.output), expected)


def test_a_users_function_runs_on_a_cluster_and_its_faults_are_named(cluster):
    def copy_of_cn(log):
        pairs = log.merge(log, on="item").query("node_x < node_y")
        counts = pairs.groupby(["node_x", "node_y"]).size().reset_index()
        return counts.set_axis(["source", "target", "score"], axis="columns")

    cluster.add_workers(1)
    options = {"realizations": 3, "seed": 77, "scheduler": cluster.address}
    found = lagnet.study("karate", method=["CN", {"mine": copy_of_cn}], **options)
    assert found["precision"][0] == found["precision"][1]
    with pytest.raises(lagnet.LagnetError, match=r"'bad' failed on realization .*ZeroDivision"):
        lagnet.study("karate", method={"bad": lambda log: 1 / 0}, **options)
    lock = threading.Lock()
    with pytest.raises(lagnet.LagnetError, match="cannot pickle"):
        lagnet.study("karate", method={"locked": lambda log: lock}, **options)


@pytest.mark.parametrize("cluster", [0], indirect=True)
@pytest.mark.parametrize(
    ("prelude", "cause"),
    [
        (ON_EACH_BATCH + "os._exit(1)", "KilledWorker"),
        (WITHOUT_LAGNET, "No module named 'lagnet"),
        ("import numpy; numpy.__version__ += '.1'", "A worker has other code"),
    ],
    ids=["killed", "no lagnet", "other code"],
)
def test_a_bad_worker_is_named(network, cluster, tmp_path, prelude, cause):
    cluster.add_workers(1, prelude)
    run = Run(network, tmp_path)
    with run.start("--scheduler", cluster.address) as driver:
        assert cause in last_words(driver)
    assert not run.kept()


def test_a_lost_scheduler_is_named(network, cluster, tmp_path):
    with Run(network, tmp_path).start("--scheduler", cluster.address) as driver:
        assert "has no worker" in driver.stderr.readline()
        cluster.scheduler.kill()
        assert "run again to continue" in last_words(driver)


@pytest.mark.parametrize("part", ["distributed.batched", "distributed.client", "asyncio"])
def test_no_part_of_dask_logs_a_traceback_during_a_run(cluster, part, caplog):
    """Which part first notices a lost scheduler is a race, so each is made to log here."""
    logger = logging.getLogger(part)

    def calls():
        logger.error("during the run")
        yield from ()

    cluster.add_workers(1)
    logger.addHandler(caplog.handler)  # Dask's loggers may not propagate
    try:
        list(Workers(scheduler=cluster.address).run(calls()))
        logger.error("after the run")
    finally:
        logger.removeHandler(caplog.handler)
    assert "after the run" in caplog.text and "during the run" not in caplog.text


def test_an_absent_scheduler_is_named(tmp_path):
    dask = pytest.importorskip("dask")
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        for scheduler in f"tcp://127.0.0.1:{deaf.getsockname()[1]}", tmp_path / "absent.json":
            with pytest.raises(lagnet.LagnetError, match=f"Dask failed at {scheduler}"):
                list(Workers(scheduler=str(scheduler)).run([int]))


def test_tls_takes_its_certificates_from_dasks_configuration(unstarted):
    dask = pytest.importorskip("dask")
    pem = str(self_signed(unstarted.home))
    options = "--tls-ca-file", pem, "--tls-cert", pem, "--tls-key", pem
    unstarted.start_scheduler(*options)
    unstarted.start("worker", unstarted.address, "--no-nanny", *options)
    keys = "ca-file", "client.cert", "client.key"
    with dask.config.set({f"distributed.comm.tls.{key}": pem for key in keys}):
        for scheduler in unstarted.address, unstarted.file:
            assert list(Workers(scheduler=scheduler).run([lambda: 42])) == [42]


def test_a_killed_process_is_named():
    with pytest.raises(lagnet.LagnetError, match="A worker died"):
        list(Workers(2, processes=True).run([partial(os._exit, 1)]))
