"""Files that are either whole or absent, whenever the process dies."""

import errno
import hashlib
import os
import shutil
import socket
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from studwall.errors import InputError

PARTIAL_SUFFIX = ".partial"
# On Windows a virus scanner or an indexer holds each new file for a moment.
_PAUSES_SECONDS = (0.02, 0.1, 0.4)
# How the name of a partial file starts if it goes on to name its writer. Those of earlier releases do not.
_OWNED = "0feed0"
# A partial file of another machine's is abandoned once it is this old.
_LONGEST_WRITING_SECONDS = 24 * 3600
_CANNOT_SYNC = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP)


def _this_machine() -> str:
    return hashlib.sha256(socket.gethostname().encode(errors="replace")).hexdigest()[:6]


def partial_name(folder: Path) -> Path:
    """A name for something unfinished. It says which process of which machine is writing it."""
    return folder / f".{_OWNED}{_this_machine()}{os.getpid():08x}{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}"


def new_earlier_folder(folder: Path) -> Path:
    """A new earlier/N in this folder, for files that were in a run's way and may be the user's."""
    numbered = (folder / "earlier" / str(number) for number in count(1))
    earlier = next(place for place in numbered if not place.exists())
    earlier.mkdir(parents=True)
    return earlier


def free_name(path: Path, suffix: str = "") -> Path:
    """The first of NAME-2, NAME-3 and so on, beside `path`, that nothing has. The number goes before `suffix`."""
    stem = path.name.removesuffix(suffix)
    names = (path.with_name(f"{stem}-{number}{suffix}") for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def replace(source: Path, target: Path) -> None:
    """Raises PermissionError on Windows if another program keeps either file open."""
    for pause in _PAUSES_SECONDS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def _sync(path: Path) -> None:
    with path.open("r+b") as written:
        try:
            os.fsync(written.fileno())
        except OSError as error:
            if error.errno not in _CANNOT_SYNC:
                raise


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a temporary name beside `path`; once it is written and closed, it is synced and renamed."""
    temporary = partial_name(path.parent)
    try:
        yield temporary
        _sync(temporary)
        replace(temporary, path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def write_each(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        write_bytes(folder / name, content)


def save(path: Path, content: bytes) -> None:
    """Does as `write_bytes`, but if the old file cannot be replaced, the new one goes beside it, with an error."""
    try:
        write_bytes(path, content)
    except PermissionError as error:
        if not path.is_file():
            raise
        beside = free_name(path, path.suffix)
        write_bytes(beside, content)
        message = f"{path} cannot be replaced, perhaps because another program has it open; the new one is {beside}"
        raise PermissionError(error.errno, message) from None


def _partial_files(folder: Path) -> list[Path]:
    return list(folder.glob(f".{'[0-9a-f]' * 32}{PARTIAL_SUFFIX}"))


def _remove(partial: Path) -> None:
    if partial.is_dir():
        shutil.rmtree(partial, ignore_errors=True)
    else:
        with suppress(OSError):
            partial.unlink()


def clear_partial_files(folder: Path) -> None:
    """Removes all that is half-written. Only for a folder that no other process is writing into."""
    for partial in _partial_files(folder):
        _remove(partial)


def _is_being_written(partial: Path) -> bool:
    import psutil

    owner = partial.name.removeprefix(f".{_OWNED}")
    if owner == partial.name:
        return False
    if owner.startswith(_this_machine()):
        return psutil.pid_exists(int(owner[6:14], 16))
    return time.time() - partial.stat().st_mtime < _LONGEST_WRITING_SECONDS


def clear_abandoned_files(folder: Path) -> None:
    """Removes what a killed process left half-written, and leaves what a living one is writing."""
    for partial in _partial_files(folder):
        with suppress(OSError, OverflowError):
            if not _is_being_written(partial):
                _remove(partial)


def prepare_folder(folder: Path, key: str = "--out") -> Path:
    """Makes the folder and proves that it takes files, so that no long run ends with nowhere to write."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = partial_name(folder)
        probe.touch()
    except OSError as error:
        cause = "it is a file" if os.path.isfile(folder) else error.strerror  # noqa: PTH113 (it never raises)
        raise InputError(f"{key}: cannot write into {folder}: {cause}") from None
    with suppress(OSError):
        probe.unlink()
    return folder
