"""The direct solver: four symmetry blocks, with the frame's points as a low-rank (Woodbury) update."""

import numpy as np
from scipy import linalg

from studwall.arrays import Array, real_times
from studwall.hybrid.operators.basis import PARITIES, quarter
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.radiation import separable_matrix
from studwall.hybrid.problem import Band


def _radiating_factor(resistance: Array) -> Array:
    """W with W Wᵀ = Im D, by pivoted Cholesky."""
    factor, pivots, rank, _ = linalg.lapack.dpstrf(resistance, tol=1e-8 * resistance.diagonal().max(), lower=1)
    return np.tril(factor[:, :rank])[np.argsort(pivots)]


def _solve(matrix: Array, loads: Array) -> Array:
    """For a symmetric matrix, which is overwritten."""
    factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
    return linalg.lu_solve(factors, np.asfortranarray(loads, dtype=complex), overwrite_b=True, check_finite=False)


class _Block:
    """The coupled modes of one symmetry class, without the frame."""

    def __init__(self, band: Band, frequency: float, parity: tuple[int, int], cavities: Chain) -> None:
        self._parity, self._cavities = parity, cavities
        self.modes = m, n = np.nonzero(quarter(band.coupled(frequency), parity))
        x, y = band.x.projection[parity[0], : m.max() + 1], band.y.projection[parity[1], : n.max() + 1]
        self._x_pairs, self._y_pairs = x[:, None] * x, y[:, None] * y
        self._leaves = quarter(band.leaf_stiffness(frequency), parity)[:, m, n]
        self.direct = band.rayleigh.matrix(frequency, parity, m, n)

    def _air(self, on_cosines: Array) -> Array:
        return separable_matrix(self._x_pairs, quarter(on_cosines, self._parity), self._y_pairs, *self.modes)

    def respond(self, forces: Array) -> Array:
        """The displacements under forces (leaves, modes, cases)."""
        leaves, own = self._leaves, self._cavities.own
        if len(leaves) == 2 and np.array_equal(*leaves) and np.allclose(own[0], own[1], rtol=1e-10, atol=0):
            return self._respond_mirrored(forces)
        count, size = leaves.shape
        matrix = np.diag(leaves.ravel()).reshape(count, size, count, size)
        matrix[0, :, 0] += self.direct
        matrix[-1, :, -1] += self.direct
        for leaf in range(count if count > 1 else 0):
            matrix[leaf, :, leaf] += self._air(own[leaf])
            if leaf:
                matrix[leaf, :, leaf - 1] = matrix[leaf - 1, :, leaf] = self._air(self._cavities.diagonals[1][leaf - 1])
        return _solve(matrix.reshape(count * size, -1), forces.reshape(count * size, -1)).reshape(forces.shape)

    def _respond_mirrored(self, forces: Array) -> Array:
        """Two equal leaves move in phase or in antiphase, which halves the block again."""
        alone, (own, _), (cross,) = np.diag(self._leaves[0]) + self.direct, *self._cavities.diagonals
        in_phase = _solve(alone + self._air(own + cross), (forces[0] + forces[1]) / 2)
        antiphase = _solve(alone + self._air(own - cross), (forces[0] - forces[1]) / 2)
        return np.array([in_phase + antiphase, in_phase - antiphase])


def transmission(band: Band, frequency: float) -> float:
    """τ at one line: the squared norm of Wᵀ H W, where H runs from the first leaf to the last."""
    cavities, at_points = band.chained(band.cavities(frequency)), band.point_receptance(frequency)
    leaves = len(band.wall.leaves)
    unscrewed, received, sent = [], [], []
    for parity in PARITIES:
        block = _Block(band, frequency, parity, cavities)
        radiating = _radiating_factor(np.ascontiguousarray(block.direct.imag))
        size, rank = radiating.shape
        # The cases are the diffuse loads on the first leaf, then a unit force at each point.
        forces = np.zeros((leaves, size, rank + len(at_points)))
        forces[0, :, :rank] = radiating
        forces[..., rank:] = [band.point_matrix(leaf, parity, *block.modes).T for leaf in range(leaves)]
        response = block.respond(forces)
        for leaf in range(leaves):
            at_points += real_times(forces[leaf, :, rank:].T, response[leaf, :, rank:])
        radiated = real_times(radiating.T, response[-1])
        unscrewed.append(radiated[:, :rank])
        received.append(radiated[:, rank:])
        sent.append(real_times(radiating.T, response[0, :, rank:]))

    # Wᵀ H W = diag(unscrewed) - received S⁻¹ sentᵀ, whose norm needs no matrix of that size.
    links = np.linalg.solve(at_points, np.vstack(sent).T)
    trace = np.sum(sum(part.conj().T @ part for part in received) * (links.conj() @ links.T)).real
    by_block = np.split(links, np.cumsum([len(part) for part in sent])[:-1], axis=1)
    for plain, part, own in zip(unscrewed, received, by_block, strict=True):
        trace += np.vdot(plain, plain - 2 * part @ own).real
    return float(band.transmission(frequency, trace))
