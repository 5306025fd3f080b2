"""Jobs on a dask.distributed cluster. They go out and come back by message; no file is shared."""

import uuid
from collections.abc import Callable, Generator, Mapping, Sequence
from itertools import islice
from types import TracebackType
from typing import Any, Self

from studwall.batch.workers import Failure, attempt
from studwall.errors import InputError, SolverError
from studwall.version import __version__

_FEWEST_IN_FLIGHT = 32

# For a job, the work that it shares with others: a function and its argument, by a key that says all about them.
Shared = Callable[[Any], Mapping[str, tuple[Callable[[Any], Any], Any]]]


def _of_this_version(version: str, function: Callable[..., Any], *arguments: Any) -> Any:
    if version != __version__:
        return Failure(f"a worker has studwall {__version__}, not {version}")
    return attempt(function, *arguments)


class Cluster:
    """The results of a job's shared work follow the job in the call, so the whole cluster does that work once."""

    def __init__(self, address: str, shared: Shared, tell: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler: needs dask; install studwall with its [cluster] extra") from None
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler: no dask scheduler answers at {address}: {error}") from None
        self._address = address
        self._shared = shared
        self._tell = tell

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self._client.close()

    def run(self, function: Callable[..., Any], jobs: Sequence[Any]) -> Generator[tuple[int, Any], None, None]:
        """The number of each job, with its result or its Failure, as it finishes."""
        import distributed

        client = self._client
        waiting = enumerate(jobs)
        running = distributed.as_completed(loop=client.loop)
        started: dict[str, Any] = {}
        numbers: dict[str, int] = {}

        def top_up() -> None:
            threads = sum(client.nthreads().values())
            if not threads:
                self._tell(f"the scheduler at {self._address} has no workers; waiting for one to join")
            for number, job in islice(waiting, max(0, max(_FEWEST_IN_FLIGHT, 2 * threads) - len(numbers))):
                needed = self._shared(job)
                for key in needed.keys() - started.keys():
                    started[key] = client.submit(*needed[key], key=f"shared-{key}")
                arguments = __version__, function, job, *(started[key] for key in needed)
                future = client.submit(_of_this_version, *arguments, key=f"job-{uuid.uuid4().hex}")
                numbers[future.key] = number
                running.add(future)

        top_up()
        for future in running:
            if future.cancelled():
                raise SolverError(f"the scheduler at {self._address} was lost; the same command goes on")
            yield numbers.pop(future.key), attempt(future.result)
            top_up()
