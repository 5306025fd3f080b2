from pathlib import Path
from typing import Annotated

import typer

from studwall.cli import common


def rate(
    path: Annotated[
        Path, typer.Argument(metavar="CURVE", help="R in thirds or octaves, as text or a workbook.", show_default=False)
    ],
    as_json: common.AsJson = False,
    column: common.Column = None,
    sheet: common.Sheet = None,
) -> None:
    """Rate a measured curve: Rw, C, Ctr, STC and OITC."""
    from studwall.ratings import rate as rating
    from studwall.views.measured import measured_json
    from studwall.views.table import ratings_table

    curve = common.measured_curve(path, column, sheet)
    assert curve is not None
    common.warn(f"{path}: {gap}" for gap in rating.gaps(curve))
    if as_json:
        common.print_json(measured_json(curve))
    else:
        common.show([ratings_table({curve.column: rating.rate(curve)})])
