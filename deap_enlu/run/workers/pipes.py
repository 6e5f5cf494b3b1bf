"""The connection between a run and one local worker. It closes when either process ends."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import socket
import sys
import weakref
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

_closed_on_fork: weakref.WeakSet[Any] = weakref.WeakSet()


class PipeEnd(NamedTuple):
    reader: Connection
    writer: Connection

    def send(self, message: Any) -> None:
        self.writer.send_bytes(pickle.dumps(message))  # `Connection.send` takes longer to pickle

    def receive(self) -> Any:
        return pickle.loads(self.reader.recv_bytes())

    def close(self) -> None:
        self.reader.close()
        self.writer.close()


def make_pipe() -> list[PipeEnd]:
    """Return the two ends of a new connection."""
    if sys.platform == "win32":  # which can select only from sockets
        sockets = socket.socketpair()
        for end in sockets:
            end.setblocking(True)  # whatever `socket.setdefaulttimeout` says
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        return [PipeEnd(*[Connection(end.detach())] * 2) for end in sockets]
    # A duplex pipe is a socket, on which every read also wakes the other process for nothing.
    down, up = multiprocessing.Pipe(duplex=False), multiprocessing.Pipe(duplex=False)
    return [PipeEnd(up[0], down[1]), PipeEnd(down[0], up[1])]


def keep_from_children(*files: Any) -> None:
    """Let no child process inherit these files, so that they close when this process ends."""
    if sys.platform != "win32":
        for file in files:
            _closed_on_fork.add(file)
            os.set_inheritable(file.fileno(), False)


def _close_after_fork() -> None:
    for file in list(_closed_on_fork):
        file.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_after_fork)
