from typing import Annotated

import typer

from studwall.cli import common


def cache(
    action: Annotated[str, typer.Argument(metavar="[show|clear]", help="What to do.")] = "show",
    clear: Annotated[bool, typer.Option("--clear", help="The same as `clear`.")] = False,
    as_json: common.AsJson = False,
) -> None:
    """Show the cache of studs' modes, or clear it."""
    from studwall.errors import InputError
    from studwall.io import mode_cache

    if action not in ("show", "clear"):
        raise InputError(f"cache: {action!r} is not show or clear")
    folder = mode_cache.cache_folder()
    limit = mode_cache.size_limit()
    if clear or action == "clear":
        mode_cache.evict(-1)
    sizes = mode_cache.entries().values()
    if as_json:
        common.print_json({"folder": str(folder), "entries": len(sizes), "bytes": sum(sizes), "limit_bytes": limit})
    else:
        common.show([], f"{folder}: {len(sizes)} entries, {sum(sizes) / 1e6:.1f} MB of {limit / 1e6:g} MB")
