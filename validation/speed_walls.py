"""The walls that benchmark.py times beside the paper's, as tables that 0.3.0 reads too."""

import math

_TYPE_X = {"material": "type-x-15.9"}
_DECK = {"thickness_mm": 15.5, "density": 590, "youngs_modulus_gpa": 5, "youngs_modulus_vertical_gpa": 2}
_BATT = {"material": "glass-fibre-batt"}


def steel_wall(furring: str | None = None) -> dict:
    """3.05 x 2.44 m, with 92 mm studs at 406 mm. `furring` is "channel" or "clips", in rows at 406 mm."""
    stud = {"shape": "C", "depth_mm": 92, "flange_mm": 32, "lip_mm": 5, "gauge": 25}
    frame = {"spacing_mm": 406, "stud": stud, "screws": {"spacing_mm": 305}}
    rows = {"channel": {"spacing_mm": 406}, "clips": {"channel_spacing_mm": 406}}
    return {
        "width_m": 3.05,
        "height_m": 2.44,
        "leaf1": {"boards": [_TYPE_X]},
        "leaf2": {"boards": [_TYPE_X]},
        "cavity": _BATT | {"depth_mm": 92 + {None: 0, "channel": 13, "clips": 41}[furring]},
        "frame": frame | ({furring: rows[furring]} if furring else {}),
    }


def floor(joists: str) -> dict:
    """4.7 x 3.8 m, with "steel" or "timber" joists at 406 mm, and a ceiling of two boards on channels at 406 mm."""
    joist = {
        "steel": {"shape": "C", "depth_mm": 203, "flange_mm": 41.3, "lip_mm": 12.7, "gauge": 16},
        "timber": {"shape": "timber", "depth_mm": 235, "width_mm": 38},
    }[joists]
    return {
        "width_m": 4.7,
        "height_m": 3.8,
        "leaf1": {"boards": [_DECK]},
        "leaf2": {"boards": [_TYPE_X | {"count": 2}]},
        "cavity": _BATT | {"depth_mm": joist["depth_mm"] + 13, "fill_mm": 152, "fill_position": "leaf2"},
        "frame": {"spacing_mm": 406, "stud": joist, "screws": {"spacing_mm": 305}, "channel": {"spacing_mm": 406}},
    }


def finely_drawn_wall() -> dict:
    """The plain steel wall, with a profile of 200 points whose web has two smooth folds."""
    depths = [92 * step / 195 for step in range(196)]
    web = [[round(6 * math.sin(math.tau * z / 92) ** 2, 4), round(z, 4)] for z in depths]
    points = [[32, 5], [32, 0], *web, [32, 92], [32, 87]]
    wall = steel_wall()
    wall["frame"]["stud"] = {"shape": "polyline", "points_mm": points, "thickness_mm": 0.6}
    return wall
