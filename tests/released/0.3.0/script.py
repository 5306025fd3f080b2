"""Uses every public name of 0.3.0, with each argument and documented attribute. Run it in a copy of this folder."""

import matplotlib.figure
import numpy
import openpyxl

import studwall


def has(thing, names):
    for name in names.split():
        getattr(thing, name)


def progress(stage, share):
    pass


wall = studwall.load_wall(path="wall.toml")
triple = studwall.load_wall("triple.toml")
assert studwall.build_wall(table=wall.to_table(), folder=".", source="mine") == wall == studwall.Wall(**wall.model_dump())
assert wall.replace(changes={"leaf2.boards.count": 2}).leaf2.board_count == 2 and wall.without_frames().frame is None
studwall.save_wall(wall=triple, path="again.toml")
assert studwall.load_wall("again.toml") == triple and len(triple.leaves) == 3 and len(triple.cavities) == 2
has(wall, "name model width_m height_m area air description layouts mechanisms surface_mass critical_frequencies")
has(wall, "mass_air_mass_frequency mass_air_mass_frequencies has_tracks has_edge_studs has_perimeter_path")
assert list(studwall.library) == ["boards", "bonds", "wools", "metals", "timbers", "studs", "clips"]
assert studwall.library.boards["plasterboard-12.5"].values["density"] == 720 and studwall.library["studs"]["2x4"].source

settings = studwall.Settings(method="fast", max_hz=125, lines_per_band=2, tolerance_db=0.3, seed=1, truncation=1, quick=True)
prediction = studwall.predict(wall=wall, settings=settings, threads=1, progress=progress)
assert isinstance(prediction, studwall.Prediction) and prediction.hybrid.bands_hz == settings.bands_hz
has(prediction, "wall settings version lines hybrid davy confidence warnings interval model_revision")
has(prediction.lines, "frequencies_hz tau tau_error perimeter_tau r_db error_db")
assert prediction.lines.coupling_loss_factors(wall).shape == (5, 2)
has(prediction.interval, "low_db high_db rooms_sd_db model_sd_db rw_low rw_high stc_low stc_high headline")
has(prediction.confidence, "wall_class errors note")
has(prediction.confidence.errors["rw"], "walls bias mean worst")
curve = studwall.Curve.of(bands_hz=[125, 250, 500, 1000, 2000], r_db=[36, 45, 52, 55, 56])
assert curve.by_band[500] == 52 and numpy.asarray(curve).max() == curve.to_arrays()[1].max() == max(curve.r_db)
assert studwall.rate(r_db=curve) == curve.ratings and studwall.Ratings(rw=54, c=-2, ctr=-6).headline == curve.ratings.headline
has(curve.ratings, "rw c ctr stc oitc rw_decimal stc_limiting_band_hz")
has(curve.ratings, "c_50_3150 ctr_50_3150 c_50_5000 ctr_50_5000 c_100_5000 ctr_100_5000")

studwall.save_prediction(prediction=prediction, path="again.h5")
assert studwall.load_prediction(path="again.h5") == prediction
book = openpyxl.Workbook()
for row in (("Hz", "R", "Other"), (100, 20, 1), (125, ">22", 2), (160, 25, 3)):
    book.active.append(row)
book.save("measured.xlsx")
measured = studwall.load_curve(path="measured.xlsx", column="R", sheet=1)
assert (measured[160], measured.column, measured.lower_bounds, len(measured.warnings)) == (25, "R", (125,), 1)
axes = matplotlib.figure.Figure().add_subplot()
studwall.plot(prediction=[prediction, prediction], measured=measured, ax=axes).savefig("wall.png")
studwall.save_report(prediction=prediction, path="again.html", measured=measured, threads=1)

fitted = studwall.fit(
    wall=wall, measured=prediction.hybrid, free={"cavity.flow_resistivity": (3000, 9000)}, settings=settings, threads=1, progress=progress
)
has(fitted, "wall values starts uncertainties before after measured rms_before_db rms_after_db warnings summary rows")
checked = studwall.validate(folder="laboratory", out="checked", lines_per_band=1, jobs=1, progress=progress, tell=print)
assert checked.errors("refined")["rw"].walls == len(checked.comparisons) == 1 and checked.curve_rms_db("published") > 0
assert "bands" in checked.coverage() and not checked.failures
plan = {"wall": wall, "max_hz": 63, "vary": {"air.density": numpy.array([1.2])}}
swept = studwall.sweep(plan=plan, out="swept", quick=True, jobs=1, scheduler=None, progress=progress, tell=print)
assert swept.r_db.shape == (1, 2) and len(swept) == len(swept.rows) == len(swept.cases) and not swept.failures
has(swept[0], "key variant hybrid davy warnings")
has(swept[0].variant, "source values wall")
found = studwall.optimise(plan="plan.toml", out="search", jobs=1, scheduler=None, progress=progress, tell=print)
has(found, "start best gains_db drafts is_improved summary")
has(found.best, "wall curve objective steel_kg_m bending_stiffness crushing_stiffness")

study = studwall.study_stud(wall=wall, max_hz=200, shapes=2, refine=False, threads=1, progress=progress)
has(study, "wall frequencies_hz shares skin shapes transfer_frequencies_hz transfer_stiffness wavenumbers dispersion_hz")
has(study, "finer_frequencies_hz finer_transfer_stiffness")
audited = studwall.audit(wall=wall, settings=settings, threads=1, progress=progress)
has(audited, "prediction cavity_path stud_path models not_covered line_compliance point_compliance")
has(audited, "resonance_hz resonance_multiplier")
has(studwall.simple_model(wall=wall, name="davy-2019-point", max_hz=200, empty_absorption=0.2), "total cavity_db studs_db assumptions")
timber = wall.replace({"frame.stud": "45x70", "cavity.depth_mm": 70})
assert studwall.mobility_level_difference(wall=timber, frequency_hz=500, screws=1) > 0
assert issubclass(studwall.InputError, ValueError) and issubclass(studwall.SolverError, RuntimeError)
assert prediction.version == studwall.__version__
