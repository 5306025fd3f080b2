"""The air's forces at one line, less their modal diagonal: what the preconditioner leaves to the iteration."""

from studwall.arrays import Array
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.transforms import Radiation, Transform, turned


def add_rooms(own: Array, radiation: Array) -> None:
    """To the first leaf's entries and the last's. A single leaf faces both rooms."""
    own[0] += radiation
    own[-1] += radiation


class Remainder:
    """`cavities` are `turned` on the cosines, and `diagonal` is what they come to on the sines. `radiating` is
    the same for the `radiation`.

    The radiation's mixed terms differ from the other two only by the wall's image in a corner. Unless it `mixes`, this
    keeps just their diagonal and doubles the cosine term. That saves a third of the transforms, but misjudges how
    radiation damps a cavity.
    """

    def __init__(
        self,
        transforms: tuple[Transform, Transform],
        cavities: Chain,
        diagonal: Chain,
        radiation: Radiation,
        radiating: Array,
        mixes: bool,
    ) -> None:
        self._x, self._y = x, y = transforms
        self._radiation, self._mixes = radiation, mixes
        self._on_cosines = Chain([cavities.own.copy(), *cavities.diagonals[1:]])
        self._on_sines = Chain([-entries for entries in diagonal.diagonals])
        if mixes:
            add_rooms(self._on_cosines.own, radiation.cosine_cosine)
            add_rooms(self._on_sines.own, radiation.sine_sine - radiating)
        else:
            add_rooms(self._on_cosines.own, 2 * radiation.cosine_cosine)
            add_rooms(self._on_sines.own, -2 * x.diagonal(turned(y.diagonal(radiation.cosine_cosine))))

    def forces(self, fields: Array) -> Array:
        """For displacements (loads, leaves, orders along x, orders along y)."""
        x, y = self._x, self._y
        along_x = x.to_cosines(fields)
        on_cosines = self._on_cosines.times(y.to_cosines(turned(along_x)))
        on_rows = turned(y.from_cosines(on_cosines))
        forces = self._on_sines.times(fields)
        if self._mixes:
            for outer in [slice(None)] if fields.shape[1] == 2 else [0, -1]:
                on_rows[:, outer] += self._radiation.cosine_sine * along_x[:, outer]
                along_y = self._radiation.sine_cosine * y.to_cosines(turned(fields[:, outer]))
                forces[:, outer] += y.from_cosines(along_y).mT
        forces += x.from_cosines(on_rows)
        return forces
