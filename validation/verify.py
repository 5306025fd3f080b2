"""The full-size reference walls against other programs, against the exact solver, and against tighter truncations.

python validation/verify.py [reference] [truncation] [exact]
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from studwall import Settings, load_wall, predict
from studwall.studs.member import Member
from studwall.studs.modes import compute_modes

REFERENCE = Path(__file__).parent / "reference"
NAMES = ("wool-2x12.5-100", "air-1x12.5-50", "studless-wool-1x12.5-50")
# Loads are added until sampling is negligible beside what is being checked.
CONVERGED = Settings(max_hz=4000, tolerance_db=0.03)


def column(name):
    return np.loadtxt(REFERENCE / f"{name}.csv", delimiter=",", skiprows=1)[:, 1]


def solve(name, settings):
    return predict(load_wall(REFERENCE / f"{name}.toml"), settings).lines


def reference():
    stud = load_wall(REFERENCE / "air-1x12.5-50.toml").frame.stud
    found = compute_modes(Member(stud, 2.65, (), 1000)).angular_frequencies[:20] / (2 * np.pi)
    worst = np.abs(found / column("stud-c50-frequencies") - 1).max()
    yield f"stud against CalculiX: worst {100 * worst:.2f} %", worst < 0.015
    for name in NAMES:
        misses = np.abs(solve(name, CONVERGED).r_db - column(name))
        yield f"{name}: mean {misses.mean():.2f}, worst {misses.max():.2f} dB", misses.mean() < 0.3 and misses.max() < 1


def truncation():
    for name in NAMES[:2]:
        moved = np.abs(solve(name, replace(CONVERGED, truncation=1.4)).r_db - solve(name, CONVERGED).r_db)
        yield f"{name}, truncation 1.4: worst {moved.max():.2f} dB", moved.max() <= 0.2


def exact(names=NAMES[:2]):
    for name in names:
        start = time.perf_counter()
        truth = solve(name, Settings(max_hz=4000, method="exact")).r_db
        seconds = time.perf_counter() - start
        yield from against_exact(name, truth)
        print(f"     exact took {seconds:.0f} s")


def against_exact(name, truth, seeds=4):
    runs = [solve(name, Settings(max_hz=4000, seed=seed)) for seed in range(seeds)]
    misses, errors = np.abs([run.r_db - truth for run in runs]), np.array([run.error_db for run in runs])
    scores = misses[errors > 0.02] / errors[errors > 0.02]
    within = [np.mean(scores < count) for count in (1, 2)]
    yield (
        f"{name}, fast against exact: worst {misses[0].max():.2f} dB by default and {misses.max():.2f} dB in {seeds} "
        f"seeds; of {len(scores)} sampled bands, {within[0]:.0%} within one standard error, {within[1]:.0%} within two",
        misses[0].max() <= 0.3 and within[1] > 0.85,
    )


if __name__ == "__main__":
    checks, failed = {check.__name__: check for check in (reference, truncation, exact)}, False
    for chosen in sys.argv[1:] or checks:
        for finding, passed in checks[chosen]():
            print("ok  " if passed else "FAIL", finding, flush=True)
            failed |= not passed
    sys.exit(failed)
