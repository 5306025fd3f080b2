"""The package's version, and the revision of each model's physics."""

__version__ = "0.4.0"

# Raise a model's revision with any change to its results. Stored cases are keyed by it, so a resumed sweep never
# mixes two models; tests/test_revisions.py fails until it is raised. Davy's curve is stored too, so a change to it
# raises both.
MODEL_REVISIONS = {"published": 3, "refined": 4}
