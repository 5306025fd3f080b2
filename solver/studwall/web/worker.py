"""A process for the page's long work, a task at a time, so that the server never waits and any task can be stopped."""

import multiprocessing
import signal
import sys
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import anyio
import psutil

from studwall.errors import InputError, SolverError
from studwall.web.guards import Refusal

MOST_WAITING = 4
# A solve looks for a stop after every band. One that takes longer than this, as a stud's modes do, is killed.
_GRACE_SECONDS = 0.5
_LOOK_SECONDS = 0.02
_STOP = "stop"
_DONE = "done"


class _Stopped(Exception):
    pass


def _work(pipe: Connection, threads: int | None) -> None:
    """Ends when the server's end of the pipe closes, however the server died."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from studwall.web import tasks

    def progress(stage: str, share: float) -> None:
        if pipe.poll():
            raise _Stopped
        pipe.send({"progress": {"stage": stage, "share": share}})

    with suppress(EOFError, OSError):
        while True:
            if (order := pipe.recv()) == _STOP:
                continue
            try:
                for event in getattr(tasks, order[0])(*order[1], threads=threads, progress=progress):
                    pipe.send(event)
            except _Stopped:
                pass
            except (InputError, SolverError, MemoryError) as error:
                pipe.send({"failure": str(error) or "out of memory"})
            pipe.send(_DONE)


class _Process:
    def __init__(self, threads: int | None) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs, threads))
        self._process.start()
        # It knows the process by its starting time too, so it never takes another that was given the same number.
        self._known = psutil.Process(self._process.pid)
        theirs.close()

    def stop_task(self) -> bool:
        """Whether it is free again."""
        deadline = time.monotonic() + _GRACE_SECONDS
        with suppress(EOFError, OSError):
            self.pipe.send(_STOP)
            while time.monotonic() < deadline:
                if sys.platform == "linux":
                    # There its helpers are forked anew for each solve, so nothing is lost by not waiting for their
                    # bands. They may have been forked since the last look.
                    self._kill_helpers()
                if self.pipe.poll(_LOOK_SECONDS) and self.pipe.recv() == _DONE:
                    return True
        return False

    def _kill_helpers(self) -> None:
        with suppress(psutil.Error):
            for child in self._known.children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()

    def kill(self) -> None:
        self._kill_helpers()
        self._process.kill()
        self._process.join()
        self.pipe.close()


class Worker:
    """A spare process is kept started, so that killing the busy one costs the next task no wait."""

    def __init__(self, threads: int | None) -> None:
        self._threads = threads
        self._lock = anyio.Lock()
        self._busy = _Process(threads)
        self._spare = _Process(threads)

    def close(self) -> None:
        self._busy.kill()
        self._spare.kill()

    def check_room(self) -> None:
        if self._lock.statistics().tasks_waiting >= MOST_WAITING:
            raise Refusal(429, f"{MOST_WAITING} solves are waiting already; try again when they are done")

    def _free_or_replace(self) -> None:
        if not self._busy.stop_task():
            self._busy.kill()
            self._busy = self._spare
            self._spare = _Process(self._threads)

    def _next_event(self) -> Any:
        return self._busy.pipe.recv() if self._busy.pipe.poll(0.05) else None

    async def events(self, task: str, *arguments: Any) -> AsyncIterator[dict[str, Any]]:
        """What a function of `tasks` yields, with its progress. Leaving early stops it."""
        self.check_room()
        async with self._lock:
            event = None
            try:
                await anyio.to_thread.run_sync(self._busy.pipe.send, (task, arguments))
                while (event := await anyio.to_thread.run_sync(self._next_event)) != _DONE:
                    if event is not None:
                        yield event
            except (EOFError, OSError):
                yield {"failure": "the solver's process died, perhaps for lack of memory"}
            finally:
                if event != _DONE:
                    with anyio.CancelScope(shield=True):
                        await anyio.to_thread.run_sync(self._free_or_replace)
