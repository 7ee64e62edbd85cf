"""Downloads, against a server on loopback."""

import hashlib
import os
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from lagnet.catalogue import NETWORKS, download, fetch, load_network
from lagnet.support.messages import LagnetError, recording_notices

CONTENT = b"% sym\n1 2\n2 3\n"
PLACE = "networks/toy/toy.txt"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        self.send_response(self.server.first.pop(0) if self.server.first else self.server.status)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *message):
        """Keep the test's output clean."""


@pytest.fixture
def list_toy(monkeypatch, tmp_path):
    """Put a network in the catalogue that is served from a port on loopback."""
    monkeypatch.delenv("LAGNET_DATA", raising=False)
    monkeypatch.setenv("LAGNET_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "RETRIES", 0)

    def add(port):
        url = f"http://127.0.0.1:{port}/toy.txt"
        sha256 = hashlib.sha256(CONTENT).hexdigest()
        toy = replace(NETWORKS["jazz"], name="toy", file="toy.txt", url=url, sha256=sha256)
        monkeypatch.setitem(NETWORKS, "toy", toy)

    return add


@pytest.fixture
def server(list_toy):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.status, server.body = 0, 200, CONTENT
        server.first = []
        list_toy(server.server_port)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_a_file_is_downloaded_once(server, tmp_path):
    assert fetch("toy") == [tmp_path / "cache" / PLACE]
    assert list(load_network("toy").to_graph().edges) == [("1", "2"), ("2", "3")]
    assert server.requests == 1


def test_a_damaged_copy_in_the_cache_is_replaced(server):
    (path,) = fetch("toy")
    path.write_text("1 9")
    assert fetch("toy")[0].read_bytes() == CONTENT


def test_a_download_is_told_without_a_local_path(server, capsys):
    with recording_notices() as records:
        fetch("toy")
    assert [record.getMessage() for record in records] == ["Downloaded toy.txt of toy."]
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("status", "body", "message"),
    [
        (200, CONTENT[::-1], "does not match the known hash"),
        (404, CONTENT, "404"),
        (200, CONTENT[:5], "IncompleteRead"),
    ],
)
def test_a_bad_answer_is_named_and_leaves_no_file(server, tmp_path, status, body, message):
    server.status = status
    server.body = body
    with pytest.raises(LagnetError, match=rf"^.*{message}.*\n.*toy.txt.*LAGNET_DATA.*$"):
        fetch("toy")
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_busy_server_is_asked_again(server, monkeypatch):
    monkeypatch.setattr(download, "RETRIES", 1)
    server.first = [503]
    assert fetch("toy")[0].read_bytes() == CONTENT


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o002, 0o664), (0o077, 0o600)])
def test_a_download_has_the_mode_of_any_new_file(server, umask, mode):
    before = os.umask(umask)
    try:
        (path,) = fetch("toy")
    finally:
        os.umask(before)
    assert (path.stat().st_mode & 0o777, path.parent.stat().st_mode & 0o666) == (mode, mode)


def test_no_connection(list_toy):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        list_toy(deaf.getsockname()[1])
        with pytest.raises(LagnetError, match=r"refused.*\nRun `lagnet fetch toy` again"):
            fetch("toy")


def test_a_cache_that_cannot_be_written(server, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    with pytest.raises(LagnetError, match="LAGNET_CACHE names a folder that you can write to"):
        fetch("toy")


def test_the_local_copy_comes_first_and_is_never_written(server, tmp_path, monkeypatch):
    folder = tmp_path / "data"
    (folder / PLACE).parent.mkdir(parents=True)
    monkeypatch.setenv("LAGNET_DATA", str(folder))
    assert fetch("toy") == [tmp_path / "cache" / PLACE]
    assert not (folder / PLACE).exists()
    (folder / PLACE).write_bytes(CONTENT)
    assert fetch("toy") == [folder / PLACE]
    (folder / PLACE).write_text("1 9")
    with pytest.raises(LagnetError, match="its checksum differs"):
        fetch("toy")
    assert (server.requests, (folder / PLACE).read_text()) == (1, "1 9")
