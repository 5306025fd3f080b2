import io

import numpy as np
from matplotlib.figure import Figure
from matplotlib.image import imread

from studwall import Curve, Settings, plot, predict
from studwall.io.plans.sweep_file import Variant
from studwall.studies.sweep.sweep_report import trends
from studwall.studies.sweep.sweep_result import Finished
from studwall.views.style import rendered
from support import small


def test_long_values_of_a_sweep_stay_apart():
    names = [f"profiles/from-the-supplier/a-very-long-folder-name/revision-b/stud-{number}.csv" for number in range(3)]
    finished = [Finished("", Variant("", {"file": name}, small()), Curve.of([50], [20]), None, ()) for name in names]
    (axes,) = trends(["file"], finished).subfigs[0].axes
    assert len({label.get_text() for label in axes.get_yticklabels()}) == len(set(axes.lines[0].get_ydata())) == 3


def test_predictions_are_overlaid_on_the_axes_given():
    predictions = [
        predict(small({"frame": None, "cavity.depth_mm": depth}), Settings(max_hz=100), threads=1) for depth in (50, 90)
    ]
    axes = Figure().add_subplot()
    assert plot(predictions, predictions[0].davy, ax=axes) is axes.figure
    assert [tuple(line.get_ydata()) for line in axes.lines] == [
        prediction.hybrid.r_db for prediction in predictions
    ] + [predictions[0].davy.r_db]


def test_a_picture_is_the_one_that_matplotlib_would_lay_out_and_save():
    prediction = predict(small({"frame": None}), Settings(max_hz=100), threads=1)
    saved = io.BytesIO()
    plot(prediction).savefig(saved, format="png")
    found, expected = (imread(io.BytesIO(png)) for png in (rendered(plot(prediction)), saved.getvalue()))
    assert np.array_equal(found, expected)
