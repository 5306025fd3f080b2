from studwall.cli import common


def library(as_json: common.AsJson = False) -> None:
    """List the named boards, bonds, wools, materials, studs and clips, with their sources."""
    from studwall.views.table import Table
    from studwall.wall.library import SHELVES

    if as_json:
        common.print_json(
            {kind: {name: entry._asdict() for name, entry in shelf.items()} for kind, shelf in SHELVES.items()}
        )
        return
    for kind, shelf in SHELVES.items():
        rows = [
            (name, ", ".join(f"{key} = {value}" for key, value in entry.values.items()), entry.source)
            for name, entry in shelf.items()
        ]
        common.show([Table(kind.capitalize(), ("Name", "Values", "Source"), rows)])
