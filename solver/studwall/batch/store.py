"""A folder with one file for each finished case, so that an interrupted batch goes on where it stopped."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from studwall.errors import InputError


class Store:
    """`folder/cases` holds the files, named by their cases' keys. It must exist."""

    def __init__(self, folder: Path, suffix: str) -> None:
        self.folder, self._suffix = folder, suffix

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keeps a second batch out."""
        lock = FileLock(self.folder / ".lock")
        try:
            lock.acquire(timeout=2)
        except Timeout:
            raise InputError(f"--out: another studwall is writing into {self.folder}") from None
        try:
            yield
        finally:
            lock.release()

    def path(self, key: str) -> Path:
        return self.folder / "cases" / f"{key}{self._suffix}"

    def keys(self) -> set[str]:
        return {path.stem for path in (self.folder / "cases").glob(f"*{self._suffix}")}

    def log(self, message: str) -> None:
        with (self.folder / "progress.log").open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} {' '.join(message.split())}\n")
