import pytest

from clusters import Cluster


@pytest.fixture
def unstarted(tmp_path):
    pytest.importorskip("distributed")
    (home := tmp_path / "workers").mkdir()
    cluster = Cluster(home)
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.wait()
    assert not list(home.glob("results"))


@pytest.fixture
def cluster(request, unstarted, monkeypatch):
    """Its parameter is the number of workers that one task may kill before Dask gives up."""
    allowed = getattr(request, "param", 3)
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", str(allowed))
    unstarted.start_scheduler()
    return unstarted
