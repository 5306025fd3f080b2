from pathlib import Path
from typing import Annotated

import typer

from studwall.cli import common
from studwall.errors import SolverError


def sweep(
    path: Annotated[Path, typer.Argument(metavar="SWEEP.toml", help="The sweep file.", show_default=False)],
    out: common.RequiredOut,
    quick: common.Quick = False,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
) -> None:
    """Solve many walls. Run it again to go on after an interruption."""
    from studwall.studies.sweep import sweep_folder

    with common.progress_bar() as progress:
        found = sweep_folder.sweep(
            path, out, quick=quick, jobs=jobs, scheduler=scheduler, progress=progress, tell=common.tell
        )
    if found.failures:
        count = f"{len(found.failures)} of {len(found.plan.variants)}"
        raise SolverError(f"{count} cases failed; failures.csv says why")
