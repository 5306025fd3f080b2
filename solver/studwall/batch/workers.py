"""Long jobs on this machine, in single-threaded worker processes that may die without harm to the others."""

import os
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from types import TracebackType
from typing import Any, NamedTuple, Self

from loky import BrokenProcessPool, ProcessPoolExecutor

from studwall.batch.parallel import ONE_THREAD, follow_parent

_ATTEMPTS = 2


class Failure(NamedTuple):
    """Stands for the result of a job that gave none."""

    reason: str


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")


def new_worker() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, initializer=follow_parent, initargs=(os.getpid(),), env=ONE_THREAD)


class Workers:
    """Each worker has a pool to itself, so that its death costs one attempt at one job and nothing else."""

    def __init__(self, count: int) -> None:
        self._idle = [new_worker() for _ in range(count)]
        self._running: dict[Future, tuple[ProcessPoolExecutor, int, int]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        for worker in self._idle:
            worker.shutdown(kill_workers=error is not None)
        for worker, _, _ in self._running.values():
            worker.shutdown(kill_workers=True)

    def run(self, function: Callable[[Any], Any], jobs: Sequence[Any]) -> Generator[tuple[int, Any], None, None]:
        """The number of each job, with its result or its Failure, as it finishes."""
        waiting = deque((number, 1) for number in range(len(jobs)))
        idle = self._idle
        running = self._running
        while waiting or running:
            while waiting and idle:
                worker = idle.pop()
                number, tries = waiting.popleft()
                try:
                    running[worker.submit(attempt, function, jobs[number])] = worker, number, tries
                except BrokenProcessPool:
                    waiting.appendleft((number, tries))
                    idle.append(new_worker())
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                worker, number, tries = running.pop(future)
                died = future.exception() is not None
                if died:
                    worker.shutdown(kill_workers=True)
                idle.append(new_worker() if died else worker)
                if not died:
                    yield number, future.result()
                elif tries < _ATTEMPTS:
                    waiting.append((number, tries + 1))
                else:
                    yield number, Failure("its worker died twice, perhaps for lack of memory")
