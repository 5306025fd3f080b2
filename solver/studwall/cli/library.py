from pathlib import Path
from typing import Annotated, Any

import typer

from studwall.cli import common


def library(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A library file, or a wall that names one, whose products to add."),
    ] = None,
    as_json: common.AsJson = False,
) -> None:
    """List the named boards, bonds, wools, materials, studs, clips and floor layers, with their sources."""
    from studwall.io.walls.wall_file import own_library_of
    from studwall.views.table import Table
    from studwall.wall.library import SHELVES, region_of, title_of, with_own

    with with_own({} if path is None else own_library_of(path).shelves):
        listed: dict[str, dict[str, dict[str, Any]]] = {
            kind: {
                name: entry._asdict() | {"title": title_of(name), "region": region_of(name, kind)}
                for name, entry in shelf.items()
            }
            for kind, shelf in SHELVES.items()
        }
    if as_json:
        common.print_json(listed)
        return
    for kind, entries in listed.items():
        rows = [
            (name, entry["title"], entry["region"], _in_a_line(entry["values"]), entry["source"])
            for name, entry in entries.items()
        ]
        common.show([Table(kind.capitalize(), ("Name", "Product", "Region", "Values", "Source"), rows)])


def _in_a_line(values: dict) -> str:
    return ", ".join(f"{key} = {value}" for key, value in values.items())[:300]
