"""The leaves' short modes, beyond a band's rectangle. They feel no air, and only add flexibility at the frame's points.

There are up to millions of them, but far from resonance a mode's receptance is a smooth function of its wavenumbers.
So it is found at about thirty nodes along each side, and each mode is shared out among the nodes near it.
"""

from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.basis import Side
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plates
from studwall.wall.wall import Wall

# rad/m: a half wave of 4 mm, beyond which a board is no plate.
SHORTEST_WAVENUMBER = 800.0
# A mode that resonates has a k² below this share of the first that lies outside the rectangle.
_RESONANT_SHARE = 0.8
# Chebyshev's nodes on each panel, and a panel's length in the logarithm of k²'s distance from resonance.
_NODES, _PANEL = 6, 2.25
_ANGLES = np.pi * (np.arange(_NODES) + 0.5) / _NODES
_LAGRANGE = np.linalg.inv(np.cos(np.outer(_ANGLES, np.arange(_NODES))))


class _Nodes(NamedTuple):
    """Along one side: wavenumbers in rad/m, and each order's share (orders, nodes) in them."""

    wavenumbers: Array
    shares: Array

    @classmethod
    def among(cls, wavenumbers: Array, pole: float) -> "_Nodes":
        """Lagrange's interpolation, by panels, of a function of k² that is smooth but for poles below k² = `pole`."""
        if len(wavenumbers) <= _NODES:
            return cls(wavenumbers, np.eye(len(wavenumbers)))
        distances = np.log(wavenumbers**2 - pole)
        panels = int(np.ceil((distances[-1] - distances[0]) / _PANEL))
        length = (distances[-1] - distances[0]) / panels
        places = (distances - distances[0]) / length
        panel = np.minimum(places.astype(int), panels - 1)
        shares = np.zeros((len(wavenumbers), panels, _NODES))
        polynomials = np.polynomial.chebyshev.chebvander(2 * (places - panel) - 1, _NODES - 1)
        shares[np.arange(len(panel)), panel] = polynomials @ _LAGRANGE
        nodes = distances[0] + length * (np.arange(panels)[:, None] + (1 + np.cos(_ANGLES)) / 2)
        return cls(np.sqrt(np.maximum(np.exp(nodes.ravel()) + pole, 0)), shares.reshape(len(wavenumbers), -1))


def short_orders(length: float, truncation: float) -> Array:
    """All orders along a side of this length, up to the shortest wave."""
    return np.arange(1, int(SHORTEST_WAVENUMBER * truncation * length / np.pi) + 2)


def _nodes_of(side: Side, nearest: float, truncation: float) -> tuple[_Nodes, Array]:
    """For all of a side's orders, and which nodes stand for those beyond the rectangle, `nearest` rad/m or more out."""
    within, beyond = np.split(np.pi / side.length * short_orders(side.length, truncation), [len(side.sine_orders)])
    # An order within the rectangle counts only with one beyond it along the other side.
    inner = _Nodes.among(within, (_RESONANT_SHARE - 1) * nearest**2)
    outer = _Nodes.among(beyond, _RESONANT_SHARE * nearest**2)
    count, wavenumbers = len(inner.wavenumbers), np.concatenate([inner.wavenumbers, outer.wavenumbers])
    shares = np.zeros((len(within) + len(beyond), len(wavenumbers)))
    shares[: len(within), :count], shares[len(within) :, count:] = inner.shares, outer.shares
    return _Nodes(wavenumbers, shares), np.arange(len(wavenumbers)) >= count


class ShortModes:
    """Those outside the rectangle of `x` and `y`, near one frequency. `shares` is (orders, nodes) for each side."""

    def __init__(self, wall: Wall, x: Side, y: Side, truncation: float, frequency: float, precision: type) -> None:
        nearest = min(np.pi * (len(side.sine_orders) + 1) / side.length for side in (x, y))
        (along_x, beyond_x), (along_y, beyond_y) = (_nodes_of(side, nearest, truncation) for side in (x, y))
        self.shares: tuple[Array, Array] = along_x.shares.astype(precision), along_y.shares.astype(precision)
        self._is_outside = beyond_x[:, None] | beyond_y
        self._plates = plates(wall, along_x.wavenumbers[:, None], along_y.wavenumbers, frequency, precision)

    def at(self, frequency: float) -> Chain:
        """The receptances at the nodes, in vacuo: m/Pa."""
        return Chain([self._is_outside / self._plates.at(2 * np.pi * frequency)])
