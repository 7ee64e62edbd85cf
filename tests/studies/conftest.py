import pytest

from lagnet.studies.cache import Cache


@pytest.fixture
def computed(tmp_path, monkeypatch):
    """A cache of the test's own, and a list of each realization that is computed into it."""
    monkeypatch.setenv("LAGNET_CACHE", str(tmp_path / "cache"))
    numbers, add = [], Cache.add

    def spy(cache, key, outcomes):
        numbers.extend(outcomes)
        add(cache, key, outcomes)

    monkeypatch.setattr(Cache, "add", spy)
    return numbers
