"""Locks between processes, where the file system has them. Those of some clusters do not."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout


def _try_a_lock_in(folder: Path) -> None:
    """Raises OSError where flock fails even on a file of our own. filelock would take that for a lock that is held."""
    if sys.platform != "win32":
        import fcntl

        with tempfile.TemporaryFile(dir=folder) as private:
            fcntl.flock(private, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def locked(path: Path, timeout: float = -1) -> Iterator[bool]:
    """Holds a lock if one can be had here, and says whether it could.

    Raises filelock's Timeout if another process still holds it after `timeout` seconds. A negative one waits for ever.
    """
    with ExitStack() as stack:
        try:
            _try_a_lock_in(path.parent)
            stack.enter_context(FileLock(path).acquire(timeout))
            is_held = True
        except Timeout:
            raise
        except (OSError, NotImplementedError):
            is_held = False
        yield is_held
