"""A job's files."""

import tempfile
import threading
from collections.abc import Iterator
from typing import IO

_CHUNK = 2**18


class Gone(Exception):
    """The job was deleted meanwhile."""


class Store:
    """A store keeps a job's files one after another in a temporary file, which is deleted however the server ends.

    On Windows it has a name in the temporary folder, and that folder's permissions. Elsewhere it has no name.
    """

    def __init__(self) -> None:
        self._file, self._lock = tempfile.TemporaryFile(), threading.Lock()  # noqa: SIM115
        self._parts: dict[str, range] = {}
        self.size = 0

    def put(self, name: str, source: IO[bytes]) -> None:
        start = self.size
        while chunk := source.read(_CHUNK):
            with self._lock:
                self._seek(self.size)
                self.size += self._file.write(chunk)
        self._parts[name] = range(start, self.size)

    def length(self, name: str) -> int:
        return len(self._parts[name])

    def chunks(self, name: str) -> Iterator[bytes]:
        part = self._parts[name]
        for start in part[::_CHUNK]:
            with self._lock:
                self._seek(start)
                chunk = self._file.read(min(_CHUNK, part.stop - start))
            yield chunk

    def read(self, name: str) -> bytes:
        return b"".join(self.chunks(name))

    def close(self) -> None:
        with self._lock:
            self._file.close()

    def _seek(self, position: int) -> None:
        if self._file.closed:
            raise Gone
        self._file.seek(position)
