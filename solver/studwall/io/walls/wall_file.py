"""Wall files, and the profile, mesh, compliance and flanking files that they name."""

import copy
import warnings
from collections.abc import Callable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from studwall.errors import InputError, InputWarning
from studwall.io import atomic, text
from studwall.io.curves.cells import nominal_band
from studwall.io.curves.reader import load_curve
from studwall.io.profiles.profile_file import read_profile
from studwall.io.sheets import tables
from studwall.wall import library, units
from studwall.wall.base import KeyedError, fold_keys
from studwall.wall.checking import validated
from studwall.wall.wall import Wall

# From a key's value to the file that it names.
Locate = Callable[[str, Any], Path]


def _subtable(table: dict[str, Any], *keys: str) -> dict[str, Any]:
    """The table under these keys in any letter case, made lower-case in place; empty if there is none."""
    for key in keys:
        name = next((name for name in table if str(name).strip().lower() == key), None)
        if name is None or not isinstance(table[name], Mapping):
            return {}
        table[name] = fold_keys(table[name])
        table = table[name]
    return table


def named_file(folder: Path, key: str, name: Any) -> Path:
    """Relative to the file that names it; Windows' separators are understood everywhere."""
    if not isinstance(name, str) or not name.strip():
        raise KeyedError(key, "must be a file name, in quotes")
    return folder / name.replace("\\", "/")


def _read_constants(path: Path) -> dict[str, Any]:
    records = tables.read_records(path, ("band_hz",))
    rows = [(nominal_band(record["band_hz"]), line_number, record) for line_number, record in records]
    for band, line_number, record in rows:
        if band is None:
            raise InputError(
                f"{path}: line {line_number}: band_hz: {record['band_hz']!r} is not a one-third-octave band"
            )
    found: dict[str, Any] = {}
    for name in ("line_compliance", "point_compliance", "resonance_multiplier"):
        pairs = [[band, tables.field(path, line_number, record, name)] for band, line_number, record in rows]
        pairs = [pair for pair in pairs if pair[1] is not None]
        if name == "resonance_multiplier" and len({value for _, value in pairs}) > 1:
            raise InputError(f"{path}: resonance_multiplier differs from band to band, and a wall has one")
        if pairs:
            found[name] = pairs[0][1] if name == "resonance_multiplier" else pairs
    if not found:
        raise InputError(f"{path}: has no line_compliance, point_compliance or resonance_multiplier")
    return found


def _gives(table: Mapping[str, Any], key: str) -> bool:
    return any(spelling in table for spelling in units.spellings(key))


def _draw_in_mesh(stud: dict[str, Any], locate: Locate) -> None:
    from studwall.io.meshes.mesh_file import read_stud_mesh

    for needed in ("file", "units", "axes"):
        if needed not in stud:
            raise KeyedError(needed, "is missing; a mesh needs file, units and axes")
    path = locate("file", stud.pop("file"))
    keys, stated_mm = read_stud_mesh(path, stud.pop("units"), stud.pop("axes"))
    stud |= keys
    given_mm = stud.get("thickness_mm", library.GAUGES.get(stud["gauge"]) if type(stud.get("gauge")) is int else None)
    if stated_mm and isinstance(given_mm, int | float) and abs(given_mm / stated_mm - 1) > 0.02:
        message = f"{path}: its shells are {stated_mm:g} mm thick, but the wall file's {given_mm:g} mm is what counts"
        warnings.warn(message, InputWarning, stacklevel=2)


def _draw_in_stud(stud: dict[str, Any], locate: Locate) -> None:
    shape = str(stud.get("shape")).strip().lower()
    if shape == "mesh" and "nodes_m" not in stud:
        _draw_in_mesh(stud, locate)
    elif shape == "polyline" and "file" in stud:
        profile = read_profile(locate("file", stud.pop("file")), stud.pop("units", None))
        if _gives(stud, "points_mm"):
            raise KeyedError("file", "give file or points_mm, not both")
        # What the wall file says outranks what it names.
        stud |= {key: value for key, value in profile.items() if not _gives(stud, key)}


def _draw_in_constants(davy: dict[str, Any], locate: Locate) -> None:
    if "constants_file" in davy:
        davy |= _read_constants(locate("constants_file", davy.pop("constants_file"))) | davy


def _draw_in_flanking(laboratory: dict[str, Any], locate: Locate) -> None:
    if "flanking_file" in laboratory:
        if "flanking_limit_db" in laboratory:
            raise KeyedError("flanking_file", "give flanking_file or flanking_limit_db, not both")
        path = locate("flanking_file", laboratory.pop("flanking_file"))
        laboratory["flanking_limit_db"] = list(load_curve(path, laboratory.pop("flanking_column", None)).items())


# Each table that may name a file, the key that does, and what replaces that key by the file's content.
_NAMING_FILES = (
    ("frame.stud", "file", _draw_in_stud),
    ("frame2.stud", "file", _draw_in_stud),
    ("davy", "constants_file", _draw_in_constants),
    ("laboratory", "flanking_file", _draw_in_flanking),
)


def _draw_in_files(table: dict[str, Any], locate: Locate) -> None:
    """Replaces each named file by what it holds, so that a Wall stands alone."""
    for place, key, draw_in in _NAMING_FILES:
        try:
            draw_in(_subtable(table, *place.split(".")), locate)
        except KeyedError as error:
            raise KeyedError(f"{place}.{error.key}", str(error)) from None
        except InputError as error:
            raise KeyedError(f"{place}.{key}", str(error)) from None


def with_files_drawn_in(table: Mapping[str, Any], locate: Locate, source: object) -> dict[str, Any]:
    """A copy of the table that names no files."""
    if not isinstance(table, Mapping):
        raise InputError(f"{source}: must be a table of the wall file's keys")
    drawn_in = copy.deepcopy(dict(table))
    try:
        _draw_in_files(drawn_in, locate)
    except KeyedError as error:
        raise InputError(f"{source}: {error.key}: {error}") from None
    return drawn_in


def wall_from(table: Mapping[str, Any], locate: Locate, source: object) -> Wall:
    """As `build_wall`, for a caller that decides which file a name stands for."""
    return validated(Wall, with_files_drawn_in(table, locate, source), source)


def build_wall(table: Mapping[str, Any], folder: str | PathLike[str] = Path(), source: object = "wall") -> Wall:
    """A wall from the keys of a wall file.

    Args:
        table: The keys, with tables as dicts.
        folder: Where the files that it names are looked for.
        source: What error messages call it.

    Raises:
        InputError: With the key and the cause.

    Examples:
        >>> pane = {"boards": [{"material": "glass", "thickness_mm": 6}]}
        >>> studwall.build_wall({"name": "pane", "width_m": 1.23, "height_m": 1.48, "leaf1": pane})
        Wall('pane', 1.23 x 1.48 m, 15.0 kg/m²)
    """
    return wall_from(table, lambda key, name: named_file(Path(folder), key, name), source)


def read_wall_table(path: Path) -> dict[str, Any]:
    """The file's keys, unchecked. A wall without a name takes the file's."""
    table = text.read_toml(path)
    return table if any(key.strip().lower() == "name" for key in table) else {"name": path.stem, **table}


def load_wall(path: str | PathLike[str]) -> Wall:
    """Reads and checks a wall file.

    Args:
        path: A TOML file. The files that it names are looked for beside it.

    Raises:
        InputError: With the file, the key and the cause.

    Examples:
        >>> studwall.load_wall("wall.toml")
        Wall('My wall', 3.75 x 2.65 m, 19.9 kg/m²)
    """
    path = Path(path)
    return build_wall(read_wall_table(path), path.parent, path)


def inline_toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {inline_toml(inner)}" for key, inner in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline_toml, value)) + "]"
    return tomli_w.dumps({"": value}).partition(" = ")[2].rstrip("\n")


def _toml_lines(table: Mapping[str, Any], place: str = "") -> Iterator[str]:
    """Tables under headers, and each item of a list on one line, as people write wall files."""
    for key, value in table.items():
        if isinstance(value, list) and len(value) > 1 and isinstance(value[0], Mapping | list):
            yield from (f"{key} = [", *(f"  {inline_toml(item)}," for item in value), "]")
        elif not isinstance(value, Mapping) and value != []:
            yield f"{key} = {inline_toml(value)}"
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from ("", f"[{place}{key}]", *_toml_lines(value, f"{place}{key}."))


def as_toml(table: Mapping[str, Any]) -> bytes:
    return "".join(f"{written}\n" for written in _toml_lines(table)).encode(errors="replace")


def save_wall(wall: Wall, path: str | PathLike[str]) -> None:
    """Writes a wall file that loads to an equal wall. It names no other file: profiles and meshes are written out.

    Args:
        wall: The wall.
        path: The file. One that exists is replaced only once the new one is whole.

    Examples:
        >>> wall = studwall.load_wall("wall.toml").replace({"leaf1.boards.count": 2})
        >>> studwall.save_wall(wall, "heavier.toml")
        >>> studwall.load_wall("heavier.toml") == wall
        True
    """
    atomic.save(Path(path), as_toml(wall.to_table()))
