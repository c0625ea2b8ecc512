"""The listening socket, and an event loop that keeps it open."""

import asyncio
import socket
import sys
from collections.abc import Coroutine

from xlopt.errors import XloptError

# On Windows, select() fails beyond 512 sockets, and the loop needs a few of its own.
_MOST_CONNECTIONS = 500 if sys.platform == "win32" else sys.maxsize


class _Listener(socket.socket):
    """It turns away connections beyond those that the loop can watch."""

    def __init__(self, descriptor: int) -> None:
        super().__init__(fileno=descriptor)
        self._connections: list[socket.socket] = []

    def accept(self) -> tuple[socket.socket, object]:
        connection, address = super().accept()
        self._connections = [other for other in self._connections if other.fileno() != -1]
        if len(self._connections) >= _MOST_CONNECTIONS:
            connection.close()
            raise ConnectionAbortedError  # the loop takes it for a client that has left
        self._connections.append(connection)
        return connection, address


def listening(host: str, port: int) -> socket.socket:
    """Open the server's listening socket, or raise XloptError if the address cannot be used."""
    try:
        plain = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise XloptError(
            f"xlopt cannot listen on {host}, port {port}: {error.strerror}. Try another --port."
        ) from error
    return _Listener(plain.detach())


def run_loop(serving: Coroutine[None, None, None]) -> None:
    """Run the server on a selector event loop.

    On Windows, uvicorn would pick the Proactor loop, which closes the listener for good when one accept fails.
    """
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(serving)
