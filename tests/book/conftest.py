import socket

import pytest

from browser import browser
from lagnet.catalogue import download

__all__ = ["browser"]


@pytest.fixture(scope="module")
def offline(tmp_path_factory):
    """No data, and every download is sent to a port of our own that refuses it."""
    with socket.socket() as refusing, pytest.MonkeyPatch.context() as patch:
        refusing.bind(("127.0.0.1", 0))
        for name in ("http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"):
            patch.setenv(name, f"http://127.0.0.1:{refusing.getsockname()[1]}")
        for name in ("LAGNET_DATA", "no_proxy", "NO_PROXY"):
            patch.delenv(name, raising=False)
        patch.setenv("LAGNET_CACHE", str(tmp_path_factory.mktemp("offline")))
        patch.setattr(download, "RETRIES", 0)
        yield
