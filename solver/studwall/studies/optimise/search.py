"""Searches for the stud that insulates best, and keeps only a gain that survives doubt about the wall and the model."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import differential_evolution

from studwall.arrays import Array
from studwall.batch.cluster import Cluster
from studwall.batch.workers import Workers
from studwall.errors import InputError, SolverError
from studwall.io.plans.optimise_file import Search
from studwall.notebook import html_table
from studwall.prediction.cases import Batch, Case
from studwall.prediction.solving import Progress, no_progress
from studwall.ratings.unrounded import unrounded_ratings
from studwall.results import RATINGS, Curve
from studwall.studies.optimise.stud_shapes import StudShapes, stud_of
from studwall.studs import properties
from studwall.wall.keys import numeric_values
from studwall.wall.wall import Wall

_FINALISTS = 3
# A gain must be more than this in every trial to count: it is what two full solves may differ by.
_NOISE_DB = 0.2
_INFEASIBLE = 1e3
_BOARDS = [f"leaf{number}.boards.youngs_modulus_gpa" for number in (1, 2, 3)]
_SCREWS = ["frame.screws.spacing_mm", "frame.screws.leaf2_spacing_mm"]
# The trials of a finalist, as factors on keys. Those of the refined model's constants span their cross-validation.
TRIALS: dict[str, dict[str, float]] = {
    "as given": {},
    "stiffer boards, tighter film": {**dict.fromkeys(_BOARDS, 1.2), "refined.film_gap_mm": 0.8},
    "softer boards, looser film": {**dict.fromkeys(_BOARDS, 0.83), "refined.film_gap_mm": 1.25},
    "closer screws, smaller clamp": {**dict.fromkeys(_SCREWS, 0.85), "refined.clamp_mm": 0.75},
    "sparser screws, larger clamp": {**dict.fromkeys(_SCREWS, 1.2), "refined.clamp_mm": 1.33},
}


class Candidate(NamedTuple):
    """A wall with one stud, its curve, and the unrounded rating that is sought."""

    wall: Wall
    curve: Curve
    objective: float

    @property
    def steel_kg_m(self) -> float:
        return properties.mass_per_metre(stud_of(self.wall))

    @property
    def bending_stiffness(self) -> float:
        """N m², across the wall."""
        return properties.bending_stiffness(stud_of(self.wall))

    @property
    def crushing_stiffness(self) -> float:
        """N/m per metre."""
        return properties.crushing_stiffness(stud_of(self.wall))

    def __repr__(self) -> str:
        return f"Candidate({self.objective:.1f} dB, {self.steel_kg_m:.3f} kg/m)"


@dataclass(frozen=True)
class Optimisation:
    """`start` and `best` are solved in full, and are the same if nothing beat the start.

    `drafts` are all that were tried. `gains_db` is the best's gain over the start in each of the trials.
    """

    search: Search
    start: Candidate
    best: Candidate
    gains_db: dict[str, float]
    drafts: tuple[Candidate, ...]

    @property
    def is_improved(self) -> bool:
        return self.best is not self.start

    @property
    def summary(self) -> str:
        name = RATINGS[self.search.plan.objective]
        if not self.is_improved:
            return f"Nothing beats the start ({name} {self.start.objective:.1f} dB) in all trials, so it is kept."
        gains = self.gains_db.values()
        return (
            f"{name} rises from {self.start.objective:.1f} to {self.best.objective:.1f} dB. "
            f"With the boards, the screws and the model's constants perturbed, "
            f"the gain is {min(gains):.1f} to {max(gains):.1f} dB."
        )

    def __repr__(self) -> str:
        return f"Optimisation(start={self.start!r}, best={self.best!r})"

    def _repr_html_(self) -> str:
        rows = [
            [name, candidate.objective, f"{candidate.steel_kg_m:.3f}"]
            for name, candidate in (("start", self.start), ("best", self.best))
        ]
        return html_table(self.summary, ["", "dB", "kg/m"], rows)


class _BudgetSpent(Exception):
    pass


class _Searcher:
    """Every solve is a stored case and every choice follows from the seed, so a second run retraces the first."""

    def __init__(self, search: Search, batch: Batch, pool: Workers | Cluster, progress: Progress) -> None:
        self._search = search
        self._batch = batch
        self._pool = pool
        self._progress = progress
        self._shapes = StudShapes(search)
        self._draft = replace(search.settings, quick=True)
        self.drafts: dict[Wall, Candidate | None] = {}
        self._seconds = 0.0
        self._solved = 0

    def candidates(self, cases: Sequence[Case], stage: str) -> list[Candidate | None]:
        missing = self._batch.unsolved(cases)
        started = time.monotonic()
        for count, _ in enumerate(self._batch.solve_on(self._pool, missing), 1):
            if stage == "Searching":
                self._progress(stage, min(1.0, (len(self.drafts) + count) / self._search.plan.evaluations))
            else:
                self._progress(stage, count / len(missing))
        self._seconds = self._seconds + time.monotonic() - started
        self._solved = self._solved + len(missing)
        found = []
        for case in cases:
            result = self._batch.result(case)
            ratings = result and unrounded_ratings(result.hybrid.bands_hz, result.hybrid.r_db)
            objective = float(ratings[self._search.plan.objective]) if ratings else 0.0
            found.append(None if result is None else Candidate(case.wall, result.hybrid, objective))
        return found

    def _costs(self, population: Array) -> Array:
        """Of genes (genes, members). A profile that cannot be made costs no solve."""
        walls = [self._shapes.wall(genes) for genes in population.T.tolist()]
        room = self._search.plan.evaluations - len(self.drafts)
        new = [wall for wall in dict.fromkeys(walls) if wall is not None and wall not in self.drafts][:room]
        self.drafts.update(
            zip(new, self.candidates([Case(wall, self._draft) for wall in new], "Searching"), strict=True)
        )
        if new and (leaders := self.leaders()):
            left = self._search.plan.evaluations - len(self.drafts) + 3 * len(TRIALS) * (_FINALISTS + 1)
            time_left = timedelta(seconds=round(left * self._seconds / max(1, self._solved)))
            best = f"best so far {leaders[0].objective:.1f} dB with {leaders[0].steel_kg_m:.3f} kg/m"
            self._batch.log(f"[{len(self.drafts)}/{self._search.plan.evaluations}] {best}; about {time_left} left")
        if len(self.drafts) >= self._search.plan.evaluations:
            raise _BudgetSpent
        found = (wall and self.drafts.get(wall) for wall in walls)
        return np.array([-candidate.objective if candidate else _INFEASIBLE for candidate in found])

    def leaders(self) -> list[Candidate]:
        return sorted(filter(None, self.drafts.values()), key=lambda candidate: -candidate.objective)

    def evolve(self) -> None:
        """SciPy's differential evolution, from random profiles that can all be made."""
        plan = self._search.plan
        genes = self._shapes.genes
        generator = np.random.default_rng(plan.seed)
        first = list[Array]()
        size = int(np.clip(plan.evaluations // 12 * 2, 6, 30))
        for _ in range(300 * size):
            # Some of the insets are halved, or a tight limit on steel would let few through.
            tried = generator.random(genes)
            tried[2:5] **= generator.choice([1, 2, 4])
            if self._shapes.wall(tried.tolist()):
                first.append(tried)
            if len(first) == size:
                break
        if not first:
            return
        with suppress(_BudgetSpent):
            differential_evolution(
                self._costs,
                [(0, 1)] * genes,
                init=np.resize(first, (size, genes)),
                seed=plan.seed,
                maxiter=plan.evaluations,
                mutation=(0.4, 0.9),
                recombination=0.8,
                tol=0,
                polish=False,
                vectorized=True,
                updating="deferred",
            )


def _perturbed(wall: Wall, factors: dict[str, float]) -> Wall:
    """As far as the wall allows: a key that is not set, or that would leave its range, stays."""
    for key, factor in factors.items():
        changes: dict[str, Any] = {place: value * factor for place, value in numeric_values(wall, key).items()}
        with suppress(InputError):
            wall = wall.replace(changes)
    return wall


def search_studs(search: Search, batch: Batch, progress: Progress | None = None) -> Optimisation:
    start_case = Case(search.wall, search.settings)
    batch.explain_outdated([start_case])
    with batch.pool(batch.worker_count([start_case] * search.plan.evaluations)) as pool:
        searcher = _Searcher(search, batch, pool, progress or no_progress)
        searcher.evolve()
        walls = [search.wall, *(candidate.wall for candidate in searcher.leaders()[:_FINALISTS])]
        batch.log(f"Solving the start and {len(walls) - 1} finalists in full, in {len(TRIALS)} trials each")
        cases = [Case(_perturbed(wall, factors), search.settings) for wall in walls for factors in TRIALS.values()]
        solved = searcher.candidates(cases, "Trials")
    by_wall = (list(filter(None, solved[at : at + len(TRIALS)])) for at in range(0, len(solved), len(TRIALS)))
    start, *finalists = by_wall
    if len(start) < len(TRIALS):
        raise SolverError(
            f"the start could not be solved: {next(iter(batch.failures.values()), 'its file is damaged')}"
        )
    best = start[0]
    gains = dict.fromkeys(TRIALS, 0.0)
    for trials in finalists:
        if len(trials) < len(TRIALS):
            continue
        its_gains = {name: new.objective - old.objective for name, new, old in zip(TRIALS, trials, start, strict=True)}
        if min(its_gains.values()) > _NOISE_DB and fmean(its_gains.values()) > fmean(gains.values()):
            best = trials[0]
            gains = its_gains
    return Optimisation(search, start[0], best, gains, tuple(filter(None, searcher.drafts.values())))
