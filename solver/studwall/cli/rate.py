from pathlib import Path
from typing import Annotated

import typer

from studwall.cli import common


def rate(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="CURVE", help="R or Ln in thirds or octaves, as text or a workbook.", show_default=False
        ),
    ],
    as_json: common.AsJson = False,
    column: common.Column = None,
    sheet: common.Sheet = None,
    impact: common.Impact = False,
) -> None:
    """Rate a measured curve: Rw, C, Ctr, STC and OITC; or Ln,w, CI and IIC."""
    from studwall.ratings import rate as rating
    from studwall.ratings.impact import impact_gaps, rate_impact
    from studwall.views.measured import measured_impact_json, measured_json
    from studwall.views.table import impact_ratings_table, ratings_table

    curve = common.measured_curve(path, column, sheet, impact)
    assert curve is not None
    common.warn(f"{path}: {gap}" for gap in (impact_gaps if impact else rating.gaps)(curve))
    if as_json:
        common.print_json(measured_impact_json(curve) if impact else measured_json(curve))
    elif impact:
        common.show([impact_ratings_table({curve.column: rate_impact(curve)})])
    else:
        common.show([ratings_table({curve.column: rating.rate(curve)})])
