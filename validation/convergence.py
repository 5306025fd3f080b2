"""Whether the search for a better stud ends at the same rating from two seeds, and how long it takes.

python validation/convergence.py WORK [WALL ...]
"""

import sys
import time
from pathlib import Path

from speed_walls import steel_wall
from studwall import build_wall, load_wall, optimise

EXAMPLES = Path(__file__).parent.parent / "examples"
SMALL = {"width_m": 1.8, "height_m": 1.5}
WALLS = {
    "example": load_wall(EXAMPLES / "two-boards.toml"),
    "0.9 mm at 406 mm": build_wall(steel_wall()).replace(SMALL | {"frame.stud.thickness_mm": 0.9}),
    "0.6 mm at 600 mm": load_wall(EXAMPLES / "two-boards.toml").replace(
        SMALL | {"frame.stud.thickness_mm": 0.6, "frame.stud.depth_mm": 75, "cavity.depth_mm": 75}
    ),
}

if __name__ == "__main__":
    print("| wall | seed | start | best | gain in the trials | sheet (mm) | bound | minutes |")
    for name in sys.argv[2:] or WALLS:
        for seed in (0, 1):
            started = time.monotonic()
            plan = {"wall": WALLS[name], "seed": seed, "evaluations": 100 if name == "example" else 200}
            found = optimise(plan, Path(sys.argv[1]) / f"{name} {seed}")
            gains = f"{min(found.gains_db.values()):.1f} to {max(found.gains_db.values()):.1f}"
            ratings = f"{found.start.objective:.2f} | {found.best.objective:.2f} | {gains}"
            sheet = f"{1000 * found.best.wall.frame.stud.thickness:.2f} | {found.bound}"
            print(f"| {name} | {seed} | {ratings} | {sheet} | {(time.monotonic() - started) / 60:.1f} |", flush=True)
