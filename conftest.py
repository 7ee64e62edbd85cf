"""What the doctests under lib/ share with the tests."""

import pytest


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep downloads and computed results out of the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LAGNET_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
