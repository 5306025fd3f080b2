"""A folder with one file for each finished case, so that an interrupted batch goes on where it stopped."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path

from filelock import Timeout

from studwall.batch.locks import locked
from studwall.errors import InputError


class Store:
    """`folder/cases` holds the files, named by their cases' keys. It must exist."""

    def __init__(self, folder: Path, suffix: str) -> None:
        self.folder = folder
        self.log_file = folder / "progress.log"
        self._suffix = suffix

    @contextmanager
    def held(self) -> Iterator[bool]:
        """Keeps a second batch out, and says whether this file system lets it."""
        with ExitStack() as stack:
            try:
                is_held = stack.enter_context(locked(self.folder / ".lock", timeout=2))
            except Timeout:
                raise InputError(f"--out: another studwall is writing into {self.folder}") from None
            yield is_held

    def path(self, key: str) -> Path:
        return self.folder / "cases" / f"{key}{self._suffix}"

    def keys(self) -> set[str]:
        return {path.stem for path in (self.folder / "cases").glob(f"*{self._suffix}")}

    def log(self, message: str) -> None:
        with self.log_file.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} {' '.join(message.split())}\n")
