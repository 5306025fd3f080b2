"""The modes of a uniform solid member, from its section alone.

If both end faces are held in their own plane, the motion

    u = U(x, z) sin(ky),    v = V(x, z) cos(ky),    w = W(x, z) sin(ky),    k = nπ/L,

is exact for each order n. So each order is a small eigenproblem on a plane mesh of the section,

    (K₀ + k K₁ + k² K₂ - ω² M) φ = 0.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import skfem
from scipy import linalg, sparse

from studwall.arrays import Array
from studwall.studs.member import Port, X, Y, Z
from studwall.studs.piece_modes import SHIFT
from studwall.studs.probes import along_bricks
from studwall.studs.solid import EMPTY, Bar, Brick, elasticity

# The orders are solved on the section's shapes at these shares of the highest one that has a mode, and on the first's.
_SAMPLED_ORDERS = (0.15, 0.5, 1.0)
# Those shapes are kept to this multiple of the cut-off's square.
_BASIS_REACH = 1.7
# The flexibility of the orders without a mode is found at this many of them, and interpolated.
_STATIC_ORDERS = 16


class AtPorts(NamedTuple):
    """As `Modes` has them: (modes,) in rad/s, (modes, ports), and (2, ports, ports)."""

    angular_frequencies: Array
    shapes: Array
    residual: Array


def _cell_matrices(brick: Brick, rigid_section: bool) -> tuple[Array, Array]:
    """One cell's K₀, K₁, K₂ and M (4, 27, 27), and its nodes' offsets (9, 2) in half cells."""
    sides = np.array(brick.sides[::2])
    cell = skfem.MeshQuad.init_tensor(*(np.array([0.0, side]) for side in sides))
    basis = skfem.Basis(cell, skfem.ElementQuad2(), intorder=4)
    # (direction, node, point): the slope along x, the value that k multiplies, and the slope along z.
    fields = np.array([[field.grad[0][0], field[0], field.grad[1][0]] for (field,) in basis.basis]).swapaxes(0, 1)
    integrals = np.einsum("jmp,lnp,p->jlmn", fields, fields, basis.dx[0])
    # Along y, a sine's slope is k cos, and a cosine's is -k sin.
    signs = np.ones((3, 3))
    signs[Y, Y] = -1
    tensor = elasticity(brick.timber, rigid_section) * signs[:, :, None, None] * signs
    terms = np.einsum("ijkl,jlmn->jlmink", tensor, integrals).reshape(3, 3, 27, 27)
    power_of_k = np.add.outer(np.arange(3) == Y, 1 * (np.arange(3) == Y))
    stiffnesses = [terms[power_of_k == power].sum(axis=0) for power in range(3)]
    mass = brick.timber.density * np.kron(integrals[Y, Y], np.eye(3))
    offsets = np.rint(2 * basis.doflocs.T[basis.element_dofs[:, 0]] / sides).astype(int)
    return np.array([*stiffnesses, mass]), offsets


class _Section:
    """The plane mesh. Its unknowns are numbered as are those of the bar's bottom face."""

    def __init__(self, bar: Bar, rigid_section: bool) -> None:
        self.numbering = bar.numbering[:, 0]
        self.size = 3 * (self.numbering.max() + 1)
        bricks, kinds = bar.kinds
        of_kinds = [_cell_matrices(brick, rigid_section) for brick in bricks]
        matrices = np.zeros((4, self.size, self.size))
        for (x, _, z), kind in zip(bar.bricks[bar.bricks[:, Y] == 0], kinds, strict=False):
            of_cell, offsets = of_kinds[kind]
            nodes = self.numbering[2 * x + offsets[:, 0], 2 * z + offsets[:, 1]]
            rows, columns = np.ix_(*[(3 * nodes[:, None] + np.arange(3)).ravel()] * 2)
            matrices[:, rows, columns] += of_cell
        self._dense = matrices
        self._matrices = [sparse.csr_array(matrix) for matrix in matrices]
        self.mass = self._matrices[3]
        rows, columns = np.nonzero(matrices.any(axis=0))
        diagonals = range(np.max(rows - columns) + 1)
        self._banded = np.stack([np.pad(matrices.diagonal(-d, 1, 2), ((0, 0), (0, d))) for d in diagonals], axis=1)

    @staticmethod
    def weights(wavenumber: float, shift: float = SHIFT) -> Array:
        return np.array([1, wavenumber, wavenumber**2, shift])

    def factor(self, wavenumber: float, shift: float = SHIFT) -> tuple[Array, bool]:
        """Cholesky's factor of K + `shift` M. Raises LinAlgError if some ω² lies below -`shift`."""
        matrix = np.tensordot(self.weights(wavenumber, shift), self._banded, 1)
        return linalg.cholesky_banded(matrix, lower=True, check_finite=False), True

    def has_no_mode_below(self, wavenumber: float, square: float) -> bool:
        try:
            self.factor(wavenumber, -square)
        except linalg.LinAlgError:
            return False
        return True

    def reduced(self, wavenumbers: Sequence[float], square: float) -> tuple[Array, Array]:
        """Shapes of unit mass (unknowns, shapes) that span the slow modes near these wavenumbers, and K₀, K₁, K₂ and M
        on them.
        """
        sampled = []
        for wavenumber in wavenumbers:
            stiffness = np.tensordot(self.weights(wavenumber), self._dense, 1)
            sampled.append(linalg.eigh(stiffness, self._dense[3], subset_by_value=(0, square), check_finite=False)[1])
        shapes = np.hstack(sampled)
        # Taken apart, the motions along the member and across it serve every wavenumber between.
        is_along = (np.arange(self.size) % 3 == Y)[:, None]
        shapes = np.hstack([shapes * is_along, shapes * ~is_along])
        sizes, mixes = np.linalg.eigh(shapes.T @ (self.mass @ shapes))
        is_distinct = sizes > 1e-9 * sizes[-1]
        basis = shapes @ (mixes[:, is_distinct] / np.sqrt(sizes[is_distinct]))
        return basis, np.array([basis.T @ (matrix @ basis) for matrix in self._matrices])

    def probe(self, bar: Bar, port: Port) -> Array:
        """(unknowns,): the port's weights across the section."""
        weights = np.outer(along_bricks(bar, port, X), along_bricks(bar, port, Z))
        is_solid = self.numbering != EMPTY
        probe = np.zeros(self.size)
        probe[3 * self.numbering[is_solid] + port.axis] = weights[is_solid]
        return probe

    def along_only(self, shapes: Array) -> Array:
        """The shapes of unit mass that span these shapes' motion along the member. At k = 0 the sines vanish."""
        along = shapes * (np.arange(self.size) % 3 == Y)[:, None]
        sizes, mixes = np.linalg.eigh(along.T @ (self.mass @ along))
        return along @ mixes[:, sizes > 0.5]

    def sharpened(self, factor: tuple[Array, bool], shapes: Array) -> tuple[Array, Array]:
        """ω² + SHIFT and the shapes of unit mass, after one step of inverse iteration."""
        inertia = self.mass @ shapes
        moved = linalg.cho_solve_banded(factor, inertia, check_finite=False)
        scale = 1 / np.linalg.norm(moved, axis=0)
        moved *= scale
        squares, mixes = linalg.eigh(moved.T @ (inertia * scale), moved.T @ (self.mass @ moved), check_finite=False)
        return squares, moved @ mixes

    def residual(self, factor: tuple[Array, bool], shapes: Array, probes: Array) -> Array:
        """(2, probes, probes): the flexibility of all but these modes, and its slope against ω²."""
        forces = probes - self.mass @ (shapes @ (shapes.T @ probes))
        motions = linalg.cho_solve_banded(factor, forces, check_finite=False)
        motions -= shapes @ (shapes.T @ (self.mass @ motions))
        return np.array([forces.T @ motions, motions.T @ (self.mass @ motions)])


def _along_length(wavenumbers: Array, length: float, ports: Sequence[Port]) -> Array:
    """(orders, ports) in 1/√m: each order's sine or cosine, as a mean over each port's box."""
    heights, sizes, axes = np.reshape([(port.y, port.size_y, port.axis) for port in ports], (-1, 3)).T
    k = wavenumbers[:, None]
    norms = np.sqrt(np.where(k == 0, 1, 2) / length)
    return norms * np.where(axes == Y, np.cos(k * heights), np.sin(k * heights)) * np.sinc(k * sizes / (2 * np.pi))


def _static_residuals(section: _Section, wavenumbers: Array, probes: Array) -> Array:
    """(orders, 2, probes, probes) for orders without a mode. They fall smoothly, so a few are interpolated."""
    chosen = np.unique(np.geomspace(1, len(wavenumbers), _STATIC_ORDERS).round().astype(int) - 1)
    no_modes = np.zeros((section.size, 0))
    found = np.array([section.residual(section.factor(k), no_modes, probes) for k in wavenumbers[chosen]])
    # R₀ falls about as 1/k, and R₁ as 1/k³.
    scales = wavenumbers[:, None, None, None] ** np.array([1, 3])[:, None, None]
    shares = np.transpose([np.interp(wavenumbers, wavenumbers[chosen], own) for own in np.eye(len(chosen))])
    return np.tensordot(shares, found * scales[chosen], 1) / scales


def lengthwise_modes(bar: Bar, ports: Sequence[Port], cutoff_hz: float, rigid_section: bool = False) -> AtPorts:
    """The modes up to the cut-off. The residual holds the orders down to waves that are one brick long."""
    section = _Section(bar, rigid_section)
    length = bar.edges[Y][-1]
    square = (2 * np.pi * cutoff_hz) ** 2
    step = np.pi / length
    resonant = 1 + bisect_left(
        range(1, 10_000), True, key=lambda order: section.has_no_mode_below(order * step, square)
    )
    wavenumbers = step * np.arange(max(2 * len(bar.edges[Y]), 2 * resonant))
    basis, reduced = section.reduced(
        [step, *(share * resonant * step for share in _SAMPLED_ORDERS)], _BASIS_REACH * square
    )

    # Ports that differ only along the length share their place in the section.
    in_section = [port._replace(y=0.0, size_y=0.0) for port in ports]
    distinct = list(dict.fromkeys(in_section))
    places = np.array([distinct.index(port) for port in in_section], dtype=int)
    probes = np.reshape([section.probe(bar, port) for port in distinct], (-1, section.size)).T
    along = _along_length(wavenumbers, length, ports)

    squares = []
    shapes = []
    residuals = []
    for order, wavenumber in enumerate(wavenumbers[:resonant]):
        rough, mixes = np.linalg.eigh(np.tensordot(section.weights(wavenumber), reduced, 1))
        factor = section.factor(wavenumber)
        guesses = basis @ mixes[:, : max(1, np.count_nonzero(rough < square))]
        shifted, of_order = section.sharpened(factor, guesses if order else section.along_only(guesses))
        residuals.append(section.residual(factor, of_order, probes))
        squares.append(np.maximum(shifted - SHIFT, 0))
        shapes.append((of_order.T @ probes)[:, places] * along[order])
    by_order = np.concatenate([residuals, _static_residuals(section, wavenumbers[resonant:], probes)])

    residual = np.zeros((2, len(ports), len(ports)))
    for place in range(len(distinct)):
        weighted = by_order[:, :, place, places].swapaxes(0, 1) * along
        residual[:, places == place] = along[:, places == place].T @ weighted
    ascending = np.argsort(np.concatenate(squares), kind="stable")
    return AtPorts(np.sqrt(np.concatenate(squares)[ascending]), np.vstack(shapes)[ascending], residual)
