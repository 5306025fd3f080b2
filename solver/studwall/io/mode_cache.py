"""Members' modes on disk, keyed by everything that they depend on."""

import hashlib
import io
import json
import os
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from studwall.errors import InputError
from studwall.io import atomic
from studwall.studs.member import Member
from studwall.studs.modes import Modes

FORMAT_VERSION = 1
# Raise this whenever a change to the elements or the eigensolver moves the modes. Older entries are then never
# read again, and are the first to be evicted.
ELEMENTS_REVISION = 3
DEFAULT_LIMIT_MB = 500
_ENTRY = re.compile(r"[0-9a-f]{32}\.npz")


def cache_folder() -> Path:
    return Path(os.environ.get("STUDWALL_CACHE") or user_cache_path("studwall", appauthor=False))


def size_limit() -> float:
    """Bytes."""
    given = os.environ.get("STUDWALL_CACHE_MB", "").strip() or str(DEFAULT_LIMIT_MB)
    if not re.fullmatch(r"\d{1,9}(\.\d*)?", given):
        raise InputError(f"STUDWALL_CACHE_MB: {given!r} must be a number of megabytes")
    return 1e6 * float(given)


def entries() -> dict[Path, int]:
    """The size of each entry in bytes, the most recently used first. Other files in the folder are left alone."""
    found = {}
    for path in cache_folder().glob("*.npz"):
        with suppress(OSError):
            if _ENTRY.fullmatch(path.name):
                found[path] = path.stat()
    return {path: found[path].st_size for path in sorted(found, key=lambda path: -found[path].st_mtime_ns)}


def evict(limit: float) -> None:
    """Removes what was used least recently, until at most `limit` bytes are left."""
    total = 0
    for path, size in entries().items():
        total += size
        if total > limit:
            with suppress(OSError):
                path.unlink()
                path.with_suffix(".lock").unlink()


def member_key(member: Member) -> str:
    # The modes are undamped, so studs that differ only in loss factor share them.
    section = member.section.model_dump(mode="json", exclude={"material": {"loss_factor"}}, warnings=False)
    # A key that came later counts only where it is set, so that earlier entries are still found.
    if not section.get("overall"):
        section.pop("overall", None)
    inputs = [FORMAT_VERSION, ELEMENTS_REVISION, {**vars(member), "section": section}]
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:32]


def is_cached(member: Member) -> bool:
    return (cache_folder() / f"{member_key(member)}.npz").is_file()


def _read(path: Path, key: str) -> Modes | None:
    try:
        # The archive's checksums catch damaged arrays; damage elsewhere can raise nearly anything.
        with path.open("rb") as file, np.load(file) as stored:
            if stored["key"] != key:
                return None
            return Modes(
                stored["angular_frequencies"],
                stored["shapes"],
                stored["residual"],
                float(stored["cutoff_hz"]),
            )
    except Exception:
        return None


def compute_modes(member: Member) -> Modes:
    """The finite elements are slow to import, and a run whose modes are cached needs none."""
    from studwall.studs import member_modes

    return member_modes.compute_modes(member, recalls=True)


def cached_modes(member: Member) -> Modes:
    """Computes the modes once, even between processes if files can be locked. A cache may be read-only."""
    key = member_key(member)
    path = cache_folder() / f"{key}.npz"
    if (modes := _read(path, key)) is not None:
        with suppress(OSError):
            os.utime(path)
        return modes
    # The library of locks is slow to import too.
    from studwall.batch.locks import locked

    limit = size_limit()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    with locked(path.with_suffix(".lock")):
        if (modes := _read(path, key)) is not None:
            return modes
        modes = compute_modes(member)
        archive = io.BytesIO()
        np.savez(archive, format_version=FORMAT_VERSION, key=key, **vars(modes))
        with suppress(OSError):
            atomic.write_bytes(path, archive.getvalue())
    evict(limit)
    return modes
