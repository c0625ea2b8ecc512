"""The server goes on listening, whatever becomes of one connection."""

import socket
from contextlib import ExitStack

import pytest

from tests.support.server import serving
from xlopt.web import listening

# The first accept fails. Left to choose, uvicorn gets a loop that then closes the listener, as Windows' Proactor does.
_AS_ON_WINDOWS = """
import asyncio, socket, uvicorn

class Proactor(asyncio.SelectorEventLoop):
    def _accept_connection(self, factory, listener, *others):
        try:
            super()._accept_connection(factory, listener, *others)
        except OSError:
            self._remove_reader(listener.fileno())
            listener.close()

def fail_once(listener, accept=socket.socket.accept):
    socket.socket.accept = accept
    raise OSError(22, "The specified network name is no longer available")

socket.socket.accept = fail_once
uvicorn.Config.get_loop_factory = lambda config: Proactor
"""


def test_it_outlives_a_failed_accept(tmp_path):
    with serving(tmp_path, prelude=_AS_ON_WINDOWS) as server:
        assert server.get("/").status_code == 200


def test_connections_beyond_what_the_loop_can_watch_are_turned_away(monkeypatch):
    monkeypatch.setattr(listening, "_MOST_CONNECTIONS", 1)
    with ExitStack() as stack:
        listener = stack.enter_context(listening.listening("127.0.0.1", 0))
        for _ in range(3):
            stack.enter_context(socket.create_connection(listener.getsockname()))
        with listener.accept()[0], pytest.raises(ConnectionAbortedError):
            listener.accept()
        listener.accept()[0].close()
