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


class ShortModes:
    """Those outside the rectangle of `x` and `y`, near one frequency. `shares` is (orders, nodes) for each side."""

    def __init__(self, wall: Wall, x: Side, y: Side, truncation: float, frequency: float, precision: type) -> None:
        nearest = min(np.pi * (len(side.sine_orders) + 1) / side.length for side in (x, y)) ** 2
        wavenumbers, shares, is_outside = [], [], []
        for side in (x, y):
            within, beyond = np.split(
                np.pi / side.length * short_orders(side.length, truncation), [len(side.sine_orders)]
            )
            # An order within the rectangle counts only with one beyond it along the other side.
            inner = _Nodes.among(within, (_RESONANT_SHARE - 1) * nearest)
            outer = _Nodes.among(beyond, _RESONANT_SHARE * nearest)
            wavenumbers.append(np.concatenate([inner.wavenumbers, outer.wavenumbers]))
            is_outside.append(np.arange(len(wavenumbers[-1])) >= len(inner.wavenumbers))
            shares.append(np.zeros((len(within) + len(beyond), len(wavenumbers[-1])), dtype=precision))
            shares[-1][: len(within), ~is_outside[-1]] = inner.shares
            shares[-1][len(within) :, is_outside[-1]] = outer.shares
        self.shares = shares[0], shares[1]
        self._is_outside = is_outside[0][:, None] | is_outside[1]
        self._plates = plates(wall, wavenumbers[0][:, None], wavenumbers[1], frequency, precision)

    def at(self, frequency: float) -> Chain:
        """The receptances at the nodes, in vacuo: m/Pa."""
        return Chain([self._is_outside / self._plates.at(2 * np.pi * frequency)])
