from studwall.cli import common


def schema() -> None:
    """Print a JSON Schema of the wall file, for editors."""
    from studwall.io.walls.wall_schema import wall_schema

    common.print_json(wall_schema())
