"""The solvers, by the names that `Settings.method` takes."""

from studwall.hybrid.settings import Method
from studwall.hybrid.solvers import dense, exact
from studwall.hybrid.solvers.fast.solver import FastSolver
from studwall.hybrid.solvers.interface import DirectSolver, Solver

SOLVERS: dict[Method, Solver] = {
    "dense": DirectSolver(dense.transmission),
    "exact": DirectSolver(exact.transmission),
    "fast": FastSolver(),
}
