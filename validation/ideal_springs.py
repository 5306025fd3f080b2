"""Puts a frame of ideal springs through the hybrid model, and extracts their compliance again as an audit does.

python validation/ideal_springs.py
"""

import numpy as np

from studwall import Curve, Settings, build_wall
from studwall.hybrid.frame.framing import build_framing
from studwall.hybrid.frame.links import OnLeaf, Placement, Pose, Span, Spring, Tie
from studwall.hybrid.frame.receptance import FrameReceptance
from studwall.prediction.solving import problem_with, solve_lines
from studwall.studies.audit.path_by_path import equivalent_compliances
from studwall.studs.member import Port
from studwall.studs.modes import Modes

LEAF = {"boards": [{"material": "gypsum-16"}]}
WALL = {
    "model": "published",
    "width_m": 3.66,
    "height_m": 2.44,
    "leaf1": LEAF,
    "leaf2": LEAF,
    "cavity": {"depth_mm": 92, "material": "glass-fibre-batt"},
    "frame": {"spacing_mm": 610, "stud": "362s125-18", "screws": {"first_mm": 205, "spacing_mm": 406}},
}
_MASS = 1e-4  # kg: each spring is two halves with a negligible mass between them


def recovered(compliance, settings):
    """The extracted point compliance over the true one, by band."""
    wall = build_wall(WALL)
    (layout,) = wall.layouts
    half = Spring(2 / compliance)
    springs = [
        Placement(
            "spring",
            wall.frame.stud,
            0,
            "free",
            [Tie(Port(0, 0, 0), OnLeaf(leaf, "", True, Span(stud.x), Span(y), half)) for leaf in (0, 1)],
            "stud",
            stud.x,
            Pose(0, (stud.x, y, 0.0), is_upright=True),
        )
        for stud in layout.studs
        for y in layout.screw_stations(0, wall.height_m)
    ]
    mass = Modes(np.zeros(1), np.full((1, 1), _MASS**-0.5), np.zeros((2, 1, 1)), 1e6)
    frame = FrameReceptance(build_framing(springs, 1e6), [mass])
    lines = solve_lines(problem_with(wall, settings, frame, frame_path_only=True))
    found = equivalent_compliances(wall, "point", Curve.of(settings.bands_hz, lines.r_db))
    return dict(zip(settings.bands_hz, np.array(found, dtype=float) / compliance, strict=True))


if __name__ == "__main__":
    for compliance in (1e-6, 3e-6):
        ratios = recovered(compliance, Settings())
        print(f"{compliance:g} m/N:", ", ".join(f"{band}: {ratio:.2f}" for band, ratio in ratios.items()))
