"""The factors of a complex symmetric matrix, against NumPy's solver in double precision."""

import numpy as np
import pytest

from studwall.hybrid.solvers.fast.solving.factored_links import MirroredFactors
from studwall.hybrid.symmetric import SymmetricFactors


def damped(size, seed=0):
    """The receptance of lightly damped modes, some below their resonance and some above."""
    generator = np.random.default_rng([size, seed])
    shapes = generator.normal(size=(size, 3 * size))
    return shapes / (generator.uniform(-1, 1, 3 * size) + 0.02j) @ shapes.T


def targets_for(size):
    return np.random.default_rng(size).normal(size=(3, size)) + 1j


def miss(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


@pytest.mark.parametrize("size", [1, 36, 37, 300])
def test_they_solve_a_damped_system(size):
    matrix, targets = damped(size), targets_for(size)
    found = SymmetricFactors(matrix.astype(np.complex64)).solve(targets.astype(np.complex64))
    assert miss(found, np.linalg.solve(matrix, targets.T).T) < 1e-4


@pytest.mark.parametrize(("size", "left"), [(5, 5), (40, 1), (150, 33)])
def test_what_is_left_of_a_stack_is_the_schur_complement_and_the_rest_follows(size, left):
    matrices = np.array([damped(size, seed) for seed in range(2)])
    factors = SymmetricFactors(matrices.copy(), left)
    assert miss(np.linalg.inv(factors.remaining()), np.linalg.inv(matrices)[:, -left:, -left:]) < 1e-10
    given = targets_for(left).T
    opened = matrices @ factors.following(given)
    expected = np.zeros_like(opened)
    expected[:, -left:] = factors.remaining() @ given
    assert miss(opened, expected) < 1e-10


def test_a_singular_matrix_is_reported():
    with pytest.raises(np.linalg.LinAlgError):
        SymmetricFactors(np.ones((4, 4), dtype=np.complex64))


@pytest.mark.parametrize(("even", "odd"), [(0, 0), (3, 3), (5, 2), (0, 4)])
def test_two_halves_with_their_resonances_solve_the_whole(even, odd):
    half = 50
    own, across = damped(half), damped(half, seed=1) / 3
    signs = np.repeat([1, -1], [even, odd])
    rows = np.random.default_rng(0).normal(size=(even + odd, half))
    among_themselves = damped(even + odd) * (signs[:, None] == signs)
    border = np.hstack([rows, signs[:, None] * rows, among_themselves])
    whole = np.vstack([np.hstack([np.block([[own, across], [across, own]]), border[:, : 2 * half].T]), border])
    gaps = targets_for(len(whole))
    found = MirroredFactors(np.array([own + across, own - across]), border, even).solve(gaps)
    assert miss(found, np.linalg.solve(whole, gaps.T).T) < 1e-10
