"""Silent and slow connections cost few descriptors, and keep nobody out."""

import socket
import threading
from contextlib import ExitStack, contextmanager

import httpx
import pytest

from edge.common.crowding import first_to_go
from edge.web import door
from tests.edge.web.stage import Stage
from tests.edge.web.test_server import make_pair, with_tls
from tests.support import wait_for

MOST = 20
HEAD = b"POST /api/login HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999\r\n\r\n"


@pytest.fixture(scope="module", params=["http", "https"])
def stage(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    edit = with_tls(make_pair(folder, "own")) if request.param == "https" else None
    with Stage(folder, plant=edit) as stage:
        yield stage


@contextmanager
def connections(stage, count, says=b""):
    with ExitStack() as stack:
        made = []
        for _ in range(count):
            address = "127.0.0.1", httpx.URL(stage.url).port
            made.append(stack.enter_context(socket.create_connection(address)))
            made[-1].sendall(says if stage.url.startswith("http:") else b"")
            made[-1].setblocking(False)
        yield made


def is_open(connection):
    try:
        return bool(connection.recv(1000))
    except BlockingIOError:
        return True
    except OSError:
        return False


@pytest.mark.parametrize("says", [b"", HEAD[:20], HEAD + b"{"])
def test_a_crowd_is_capped_and_an_operator_still_gets_in(stage, monkeypatch, says):
    monkeypatch.setattr(door, "MOST_CONNECTIONS", MOST)
    monkeypatch.setattr(door, "_PATIENCE_S", 600.0)
    with connections(stage, 10 * MOST, says) as crowd:
        wait_for(lambda: sum(map(is_open, crowd)) <= MOST, "the crowd to be thinned")
        order = {"kind": "set-mode", "unit": "reactor1", "mode": "auto"}
        assert stage.client("operator").post("/api/orders", json=order).status_code == 200
        assert is_open(crowd[-1]) and not is_open(crowd[0])


@pytest.mark.parametrize("says", [b"", HEAD[:20], HEAD + b"{"])
def test_a_client_that_stalls_is_dropped(stage, monkeypatch, says):
    monkeypatch.setattr(door, "_PATIENCE_S", 0.05)
    with connections(stage, 1, says) as (silent,):
        assert wait_for(lambda: not is_open(silent), "it to be dropped")


def test_a_request_that_waits_for_the_scan_outlasts_any_crowd(stage, monkeypatch):
    client, answers = stage.client("operator"), []
    monkeypatch.setattr(door, "MOST_CONNECTIONS", MOST)
    stage.clock.stopped = True
    wait_for(lambda: stage.clock.standing, "the scan to stand")
    order = {"kind": "set-mode", "unit": "reactor1", "mode": "auto"}
    asking = threading.Thread(target=lambda: answers.append(client.post("/api/orders", json=order)))
    asking.start()
    wait_for(lambda: stage.service._requests._waiting, "the order to wait")
    with connections(stage, 3 * MOST) as crowd:
        wait_for(lambda: sum(map(is_open, crowd)) < MOST, "the crowd to be thinned")
    stage.clock.stopped = False
    asking.join()
    assert answers[0].status_code == 200


def test_the_address_with_the_most_connections_gives_way():
    assert first_to_go(["a1", "b1", "c1", "b2"], lambda name: name[0]) == "b1"
