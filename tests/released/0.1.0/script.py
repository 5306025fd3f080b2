"""Uses every public name of 0.1.0, as its manual gave them. Run it in a copy of this folder."""

import studwall

wall = studwall.load_wall("wall.toml")
assert studwall.build_wall(wall.model_dump()) == wall == studwall.Wall(**wall.model_dump())
settings = studwall.Settings(method="fast", max_hz=200, lines_per_band=2, tolerance_db=0.3, seed=1, truncation=1.0)
prediction = studwall.predict(wall, settings, threads=1, progress=lambda stage, share: None)
assert isinstance(prediction, studwall.Prediction) and isinstance(prediction.hybrid, studwall.Curve)
assert prediction.hybrid.ratings.rw is None and 10 < prediction.hybrid.by_band[200] < 60
assert prediction.lines.tau.shape == (7, 2) and len(prediction.lines.error_db) == len(prediction.davy.r_db) == 7
assert prediction.confidence.wall_class == "steel single with channels" and prediction.version == studwall.__version__
assert (wall.has_tracks, wall.has_edge_studs, wall.frame.channel_leaves) == (False, True, (1,))
assert round(wall.frame.channel_depth, 6) == 0.013 and [porous for _, porous in wall.cavity.layers] == [True, False]
assert 80 < wall.mass_air_mass_frequency < 95 and len(wall.critical_frequencies) == len(wall.leaves) == 2

studwall.save_prediction(prediction, "again.h5")
assert studwall.load_prediction("again.h5").hybrid == prediction.hybrid
with open("measured.csv", "w") as file:
    file.write("Hz,A,B\n100,20,25\n125,22,27\n160,25,30\n")
measured = studwall.load_curve("measured.csv", column="B")
assert isinstance(studwall.rate(measured), studwall.Ratings)
studwall.plot(prediction, measured).savefig("wall.png")

assert len(studwall.study_stud(wall, max_hz=200, shapes=2, refine=False).frequencies_hz) > 1
assert len(studwall.audit(wall, settings, threads=1).line_compliance) == 7
assert len(studwall.simple_model(wall, "davy-2019", max_hz=200, empty_absorption=0.2).total.r_db) == 7
timber = studwall.build_wall(wall.model_dump() | {"frame": {"spacing_mm": 600, "stud": "45x70"}, "cavity": {"depth_mm": 70}})
assert studwall.mobility_level_difference(timber, 500, screws=1) > 0
assert issubclass(studwall.InputError, ValueError) and issubclass(studwall.SolverError, RuntimeError)
