"""A change of physics fails here until the model's revision is raised and the quoted errors are regenerated.

Then `python tests/test_revisions.py` pins the new curves.
"""

import json
from pathlib import Path

import pytest

from studwall.prediction.confidence import validation_record
from studwall.version import MODEL_REVISIONS
from support import BUILDS, levels, small

PINNED = Path(__file__).with_name("pinned_curves.json")
NAMES = ("unequal leaves, empty", "timber", "staggered steel", "double", "channels", "clips", "lining", "damped")


def curve(model, name):
    return levels(small(BUILDS[name] | {"model": model}), max_hz=5000, lines_per_band=1).round(3).tolist()


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("model", MODEL_REVISIONS)
def test_the_curves_are_those_of_this_revision(model, name):
    pinned = json.loads(PINNED.read_text())[model]
    assert pinned["revision"] == MODEL_REVISIONS[model]
    assert curve(model, name) == pytest.approx(pinned[name], abs=0.02), "the physics changed: raise MODEL_REVISIONS"


def test_the_quoted_errors_are_those_of_this_revision():
    assert validation_record()["revisions"] == MODEL_REVISIONS, "regenerate them: see validation/README.md"


if __name__ == "__main__":
    record = json.loads(PINNED.read_text()) if PINNED.exists() else {}
    for model, revision in MODEL_REVISIONS.items():
        if record.get(model, {}).get("revision") != revision:
            record[model] = {"revision": revision} | {name: curve(model, name) for name in NAMES}
    PINNED.write_text(json.dumps(record).replace('], "', '],\n"') + "\n")
