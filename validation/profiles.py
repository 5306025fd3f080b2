"""How far the difference between two profiles moves with the model's doubt and a builder's scatter.

python validation/profiles.py
"""

from importlib import resources

import numpy as np

from studwall import Settings, load_wall, predict
from studwall.prediction.doubts import as_it_may_be_built, with_other_constants
from studwall.ratings.unrounded import unrounded_ratings

SETTINGS = Settings(lines_per_band=6, tolerance_db=0.3)
starter = load_wall(resources.files("studwall") / "data" / "starter.toml")
plain = starter.replace({"leaf1.boards.count, leaf2.boards.count": 2})
walls = {"as stated": plain} | with_other_constants(plain) | as_it_may_be_built(plain)
curves = {
    shape: np.array([predict(wall.replace({"frame.stud.shape": shape}), SETTINGS).hybrid for wall in walls.values()])
    for shape in ("C", "sigma", "acoustic")
}
ratings = {shape: unrounded_ratings(SETTINGS.bands_hz, found)["rw"] for shape, found in curves.items()}
print(f"The C has an unrounded Rw of {ratings['C'][0]:.1f}. Bands: {SETTINGS.bands_hz}")
for shape in ("sigma", "acoustic"):
    gains = ratings[shape] - ratings["C"]
    by_band = curves[shape] - curves["C"]
    print(f"{shape} gains {gains[0]:+.1f} dB in Rw, from {gains.min():+.1f} to {gains.max():+.1f}")
    print("  by band:", by_band[0].round(1))
    print("  the most that a band's gain moves:", np.abs(by_band - by_band[0]).max(axis=0).round(1))
