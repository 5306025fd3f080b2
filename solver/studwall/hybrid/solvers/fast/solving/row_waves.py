"""A large frame's matrix, roughly: on sines across each of its rows of members, joined exactly at the seats.

Like studs, evenly spaced, would keep a wave across an endless wall at its wavenumber. So on those sines the matrix
between the studs' points is nearly block diagonal, with one stud's points in each block. The same holds for channels,
on sines up the wall.

With the blocks B for the matrix over the points (p), the forces in the seats (s) follow from their Schur complement:

    (T_ss - T_sp B⁻¹ T_ps) λ_s = -T_sp B⁻¹ gaps,    λ_p = B⁻¹ (gaps - T_ps λ_s).
"""

from itertools import product

import numpy as np

from studwall.arrays import Array, real_times
from studwall.hybrid.band import Band
from studwall.hybrid.frame.receptance import FrameBlocks, FrameReceptance
from studwall.hybrid.frame.rows import Row
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.solvers.fast.solving.leaves_by_wave import GridWaves, LeavesByWave
from studwall.hybrid.symmetric import SymmetricFactors


def _string_modes(places: Array) -> Array:
    """(beads, modes) of a string of unit length with a bead at each place: sines if those are evenly spaced.

    They are the eigenvectors of its flexibility, min(a, b) (1 - max(a, b)).
    """
    flexibility = np.minimum.outer(places, places) * (1 - np.maximum.outer(places, places))
    return np.linalg.eigh(flexibility)[1].astype(np.float32)


class RowWaves:
    """What a band's lines share of one row: its `sines` (positions, waves), and the `leaves` on them."""

    def __init__(self, band: Band, row: Row) -> None:
        self.row = row
        grids = [band.shapes.grids[number] for number in row.grids]
        across = [grid.x if row.is_upright else grid.y for grid in grids]
        positions = len(row.points)
        centres = np.reshape([span.centre for span in across[0]], (positions, -1)).mean(axis=1)
        self.sines = _string_modes(centres / (band.wall.width_m if row.is_upright else band.wall.height_m))
        of_grids = {
            number: GridWaves(np.arange(len(spans)).reshape(positions, -1), self.sines[None])
            for number, spans in zip(row.grids, across, strict=True)
        }
        self.leaves = LeavesByWave(band, of_grids, along_x=row.is_upright)


class RowBlocks:
    """The frame's matrix by waves, at one frequency.

    `within` and `beyond` are the receptances of the leaves' rectangle and short modes.
    """

    def __init__(
        self, rows: list[RowWaves], whole: FrameReceptance, frame: FrameBlocks, within: Chain, beyond: Chain
    ) -> None:
        self._rows = rows
        self._frame = frame
        self._mounted = whole.mounted
        self._factors = [self._factored(row, row.leaves.blocks(within, beyond)) for row in rows]
        self._seats = None
        if len(whole.seats):
            among_seats = frame.among_seats()
            for row, factors in zip(self._rows, self._factors, strict=True):
                self._eliminate_row(among_seats, row, factors)
            self._seats = SymmetricFactors(among_seats)

    def _factored(self, waves: RowWaves, blocks: Array) -> SymmetricFactors:
        """Each wave meets each kind of member in proportion to its mean square on those members."""
        for part in waves.row.parts:
            of_member = np.zeros_like(blocks[0])
            of_member[np.ix_(part.places, part.places)] = self._frame.among_points[part.kind]
            shares = np.sum(waves.sines[part.positions] ** 2, axis=0)
            blocks += of_member if len(part.positions) == len(shares) else shares[:, None, None] * of_member
        return SymmetricFactors(blocks)

    def _eliminate_row(self, among_seats: Array, waves: RowWaves, factors: SymmetricFactors) -> None:
        """Eliminates one row's points.

        Between the seats of members i and j, T_sp B⁻¹ T_ps is Σ sine[i] sine[j] T_sp B_wave⁻¹ T_ps, over waves.
        """
        count, size = waves.row.points.shape
        seated = []
        for part in waves.row.parts:
            block = self._frame.points_by_seats[part.kind]
            if block.size:
                gaps = np.zeros((block.shape[1], size), dtype=block.dtype)
                gaps[:, part.places] = block.T
                forces = factors.solve(np.broadcast_to(gaps, (count, *gaps.shape)))
                seated.append((waves.sines[part.positions], self._mounted[part.kind].seats[part.copies], gaps, forces))
        for (sines, seats, _, forces), (other_sines, other_seats, gaps, _) in product(seated, repeat=2):
            by_wave = forces @ gaps.T
            weights = (sines[:, None] * other_sines).reshape(-1, count)
            by_members = real_times(weights, by_wave.reshape(count, -1))
            by_members = by_members.reshape(len(seats), len(other_seats), *by_wave.shape[1:])
            by_seats = by_members.swapaxes(1, 2).reshape(seats.size, other_seats.size)
            among_seats[np.ix_(seats.ravel(), other_seats.ravel())] -= by_seats

    def _with_open_seats(self, gaps: Array) -> Array:
        """B⁻¹ gaps, for gaps (loads, points)."""
        forces = np.empty_like(gaps)
        for waves, factors in zip(self._rows, self._factors, strict=True):
            # (positions, loads, points at each), and then the same by wave.
            by_position = gaps[:, waves.row.points].swapaxes(0, 1)
            shape = by_position.shape
            by_wave = factors.solve(real_times(waves.sines.T, by_position.reshape(shape[0], -1)).reshape(shape))
            by_position = real_times(waves.sines, by_wave.reshape(shape[0], -1)).reshape(shape)
            forces[:, waves.row.points] = by_position.swapaxes(0, 1)
        return forces

    def solve(self, gaps: Array) -> Array:
        """The forces (loads, points and then seats) that close gaps (loads, points), and keep the seats closed."""
        forces = self._with_open_seats(gaps)
        if self._seats is None:
            return forces
        in_seats = -self._seats.solve(self._frame.at_seats(forces.T).T)
        forces -= self._with_open_seats(self._frame.from_seats(in_seats.T).T)
        return np.hstack([forces, in_seats])
