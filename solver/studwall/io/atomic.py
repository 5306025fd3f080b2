"""Files that are either whole or absent, whenever the process dies."""

import errno
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from studwall.errors import InputError

PARTIAL_SUFFIX = ".partial"
# On Windows a virus scanner or an indexer holds each new file for a moment.
_PAUSES_SECONDS = (0.02, 0.1, 0.4)
_CANNOT_SYNC = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP)


def partial_name(folder: Path) -> Path:
    """For something unfinished, which `clear_partial_files` knows as such."""
    return folder / f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}"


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


def save(path: Path, content: bytes) -> None:
    """As `write_bytes`, but if the old file cannot be replaced, the new one goes beside it and the error says so."""
    try:
        write_bytes(path, content)
    except PermissionError as error:
        if not path.is_file():
            raise
        beside = free_name(path, path.suffix)
        write_bytes(beside, content)
        message = f"{path} cannot be replaced, perhaps because another program has it open; the new one is {beside}"
        raise PermissionError(error.errno, message) from None


def clear_partial_files(folder: Path) -> None:
    """Removes what a killed process left half-written. Only for a folder that no other process is writing into."""
    for partial in folder.glob(f".{'[0-9a-f]' * 32}{PARTIAL_SUFFIX}"):
        if partial.is_dir():
            shutil.rmtree(partial, ignore_errors=True)
        else:
            with suppress(OSError):
                partial.unlink()


def prepare_folder(folder: Path, key: str = "--out") -> Path:
    """Makes the folder and proves that it takes files, so that no long run ends with nowhere to write."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = partial_name(folder)
        probe.touch()
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"{key}: cannot write into {folder}: {cause}") from None
    with suppress(OSError):
        probe.unlink()
    return folder
