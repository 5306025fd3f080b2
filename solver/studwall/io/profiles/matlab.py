"""The tables of nodes and elements in a model that CUFSM saved as a MATLAB file."""

import io
import math
import warnings
from pathlib import Path
from typing import Any

from studwall.errors import InputError
from studwall.io import text

# A saved analysis holds its buckling shapes too, which are passed over unread.
MAX_MAT_BYTES = 50_000_000
_MOST_ROWS = 1000
# As stored. Compression packs at most a thousand bytes into one, so this bounds the memory too.
_MOST_BYTES_A_TABLE = 100_000
_WANTED = ("node", "elem")
_NUMERIC = ("double", "single", "int", "uint")


def is_matlab_file(path: Path) -> bool:
    """A .mat file may also be text, as MATLAB's `save -ascii` writes it."""
    if path.suffix.lower() != ".mat":
        return False
    start = text.read_bytes(path, MAX_MAT_BYTES)[:200]
    return start.startswith(b"MATLAB") or b"\0\0\0" in start


def _check_table(name: str, shape: tuple[int, ...], is_numeric: bool) -> None:
    if not is_numeric or len(shape) != 2:
        raise ValueError(f"its variable {name} is not a table of numbers")
    if max(shape) > _MOST_ROWS:
        raise ValueError(f"its table {name} is {shape[0]} by {shape[1]}, and the limit is {_MOST_ROWS} rows")


def _from_hdf5(content: bytes) -> dict[str, Any]:
    """Version 7.3, which stores each table transposed."""
    import h5py

    found = {}
    with h5py.File(io.BytesIO(content), "r") as file:
        for name in _WANTED:
            if isinstance(file.get(name, getlink=True), h5py.HardLink):
                table = file[name]
                is_in_this_file = isinstance(table, h5py.Dataset) and not table.external and not table.is_virtual
                is_numeric = is_in_this_file and table.dtype.kind in "fiu"
                _check_table(name, table.shape[::-1] if is_numeric else (), is_numeric)
                _check_table(name, table.chunks or table.shape, is_numeric)
                found[name] = table[()].T
    return found


def _tables(content: bytes) -> dict[str, Any]:
    from scipy.io import loadmat, matlab, whosmat

    major_version, _ = matlab.matfile_version(io.BytesIO(content))
    if major_version == 2:
        return _from_hdf5(content)
    for name, shape, kind in whosmat(io.BytesIO(content)):
        if name in _WANTED:
            _check_table(name, shape, kind.startswith(_NUMERIC))
    if major_version == 1:
        for name, stored in matlab.varmats_from_mat(io.BytesIO(content)):
            if name in _WANTED and len(stored.getvalue()) > _MOST_BYTES_A_TABLE:
                raise ValueError(f"its table {name} takes more than {_MOST_BYTES_A_TABLE} bytes")
    return loadmat(io.BytesIO(content), variable_names=_WANTED)


def read_tables(path: Path) -> tuple[list[list[float]], list[list[float]]]:
    """The rows of `node` and of `elem`."""
    content = text.read_bytes(path, MAX_MAT_BYTES)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            found = _tables(content)
            if "node" not in found:
                raise ValueError("it has no variable named node")
            nodes: list[list[float]] = found["node"].astype(float).tolist()
            elements: list[list[float]] = found["elem"].astype(float).tolist() if "elem" in found else []
        if not all(math.isfinite(value) for row in nodes + elements for value in row[:4]):
            raise ValueError("it holds a number that is not finite")
        if len(nodes) < 2 or len(nodes[0]) < 3 or (elements and len(elements[0]) < 4):
            raise ValueError("a node needs its number, x and z, and an element its number, two nodes and a thickness")
    except Exception as error:  # a damaged file fails in many ways
        raise InputError(f"{path}: cannot be read as a CUFSM model: {str(error)[:200]}") from None
    return nodes, elements
