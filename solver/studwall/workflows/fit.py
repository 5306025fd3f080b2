"""A fit's report and files."""

from studwall.io.output_folder import OutputFolder
from studwall.io.result_file import save_prediction, write_bands
from studwall.io.wall_file import save_wall
from studwall.studies.fit import Fit
from studwall.views import fit as view


def write_fit(found: Fit, folder: OutputFolder) -> None:
    with folder.writing() as staging:
        save_wall(found.wall, staging / "fitted.toml")
        save_prediction(found.after, staging / "result.h5")
        write_bands(found.after, staging / "result.csv")
        view.report(found).write(staging)
