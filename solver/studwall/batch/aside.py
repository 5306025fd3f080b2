"""An object that works in a process of its own, so that it can get ready while the caller does something else."""

import multiprocessing
import signal
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Connection
from typing import Any, Generic, Self, TypeVar

from studwall.batch.parallel import can_fork

Worker = TypeVar("Worker")
Result = TypeVar("Result")


def _serve(worker: object, connection: Connection, callers_end: Connection) -> None:
    """Ctrl-C is the caller's to handle. It all ends when the caller does, or at any failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    callers_end.close()
    with suppress(Exception):
        while True:
            method, arguments, is_awaited = connection.recv()
            result = method(worker, *arguments)
            if is_awaited:
                connection.send(result)


class Aside(Generic[Worker]):
    """A context in which a forked copy of `worker` is asked to do things, in order.

    It only saves time. If there is no `spare_core`, or forking is not safe, or the copy fails in any way, a result is
    found in this process, and so any error is raised here as usual.
    """

    def __init__(self, worker: Worker, spare_core: bool) -> None:
        self._worker = worker
        self._connection: Connection | None = None
        if spare_core and can_fork() and not multiprocessing.current_process().daemon:
            self._connection, its_end = multiprocessing.Pipe()
            self._process = multiprocessing.get_context("fork").Process(
                target=_serve, args=(worker, its_end, self._connection), daemon=True
            )
            self._process.start()
            its_end.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._connection is not None:
            self._connection.close()
            self._process.kill()
            self._process.join()

    def prepare(self, method: Callable[..., None], *arguments: Any) -> None:
        """Starts work that a later `ask` would otherwise do itself, and does not wait."""
        self._send(method, arguments, is_awaited=False)

    def ask(self, method: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
        """Starts work, and gives a function that waits for its result. Call that before asking for another."""
        self._send(method, arguments, is_awaited=True)

        @cache
        def result() -> Result:
            if self._connection is not None:
                with suppress(OSError, EOFError):
                    found: Result = self._connection.recv()
                    return found
            return method(self._worker, *arguments)

        return result

    def _send(self, method: Callable[..., Any], arguments: tuple[Any, ...], is_awaited: bool) -> None:
        if self._connection is not None:
            with suppress(OSError):
                self._connection.send((method, arguments, is_awaited))
