"""The connection between the window and its run.

The run has a process of its own. Compiling, forecasting and drawing figures all hold Python's lock
for long stretches, and in a thread they would make the window stutter.
"""

from __future__ import annotations

import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, cast

from ui.model.messages import Message, Snapshot
from ui.model.pickling import MessagePickler
from ui.model.services import Services

if TYPE_CHECKING:
    from ui.model.driver import Driver

SECONDS_TO_FINISH_WRITING, SECONDS_TO_QUIT = 60, 1
WRITING = ("save_scenario", "save_run", "export", "save_result")


class Link:
    """Calls made on `driver` return at once, and are carried out in order in the other process."""

    def __init__(self, services: Services) -> None:
        self.driver = cast("Driver", _Remote(self._send))
        self.sent, self.broken = 0, False
        self.arrived = threading.Event()
        self._messages: list[Message] = []
        self._lock, self._wrote = threading.Lock(), False
        self._outbox: queue.SimpleQueue[tuple[str, tuple[Any, ...]] | None] = queue.SimpleQueue()
        self._connect(services)

    def _connect(self, services: Services) -> None:
        context = multiprocessing.get_context("spawn")
        near, far = context.Pipe()
        self._process = context.Process(target=_serve, args=(far, services), daemon=True)
        self._process.start()
        far.close()
        for work in (self._read, self._write):
            threading.Thread(target=work, args=(near,), daemon=True).start()

    def receive(self) -> list[Message]:
        with self._lock:
            self.arrived.clear()
            messages, self._messages = self._messages, []
        return messages

    def close(self) -> None:
        self._outbox.put(None)
        self._process.join(SECONDS_TO_FINISH_WRITING if self._wrote else SECONDS_TO_QUIT)
        self._process.kill()

    def _send(self, name: str, arguments: tuple[Any, ...]) -> None:
        self.sent += 1
        self._wrote |= name in WRITING
        self._outbox.put((name, arguments))

    def _deliver(self, message: Message) -> None:
        """A snapshot replaces one that is still unread, so that a stalled window has no backlog."""
        with self._lock:
            if isinstance(message, Snapshot):
                self._messages = [m for m in self._messages if not isinstance(m, Snapshot)]
            self._messages.append(message)
            self.arrived.set()

    def _read(self, pipe: Any) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._deliver(pipe.recv())
        self.broken = True

    def _write(self, pipe: Any) -> None:
        with suppress(OSError):
            while command := self._outbox.get():
                pipe.send(command)
            pipe.send(None)


class _Remote:
    def __init__(self, send: Callable[[str, tuple[Any, ...]], None]) -> None:
        self._send = send

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *arguments: self._send(name, arguments)


def _serve(pipe: Any, services: Services) -> None:
    """The other process, from start to end."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the window hears Ctrl-C, and closes the line
    sys.setswitchinterval(0.001)
    from ui.model.loop import Loop

    if hasattr(os, "nice"):
        os.nice(2)  # when cores are short, the window comes first
    sending, pickler = threading.Lock(), MessagePickler()

    def tell(message: Message) -> None:
        with sending, suppress(OSError):
            pipe.send_bytes(pickler.dumps(message))

    def listen() -> None:
        with suppress(EOFError, OSError):
            while command := pipe.recv():
                loop.command(*command)
        loop.close()

    loop = Loop(services, tell)
    threading.Thread(target=listen, daemon=True).start()
    loop.serve()
    os._exit(0)  # forecasts still under way are of no more use
