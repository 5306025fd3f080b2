"""The leaves' short modes, beyond a band's rectangle. They feel no air, and only add flexibility at the frame's points.

There are up to millions of them, but far from resonance a mode's receptance is a smooth function of its wavenumbers.
So it is found at about thirty nodes along each side, and interpolated:

    G[m, n] ≈ Σ Σ Sx[m, a] G[node a, node b] Sy[n, b],

where S holds each order's shares in the nodes near it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.operators.basis import Side
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plates
from studwall.wall.wall import Wall

# rad/m: a half wave of 4 mm, beyond which a board is no plate.
SHORTEST_WAVENUMBER = 800.0
# A mode that resonates has a k² below this share of the first that lies outside the rectangle. It is 1/1.12², from the
# reach of `Settings.coupled_wavenumber`.
_RESONANT_SHARE = 0.8
# Chebyshev's nodes on each panel, and a panel's length in the logarithm of k²'s distance from resonance. More nodes
# cost time at every line. With these, the tests find the receptance within 0.3 % of the sum over every mode.
_NODES = 6
_PANEL = 2.25
_ANGLES = np.pi * (np.arange(_NODES) + 0.5) / _NODES
# From the values of Chebyshev's polynomials to those of Lagrange's on the nodes.
_LAGRANGE = np.linalg.inv(np.cos(np.outer(_ANGLES, np.arange(_NODES))))


class Panel(NamedTuple):
    """A run of a side's orders, and their `shares` (orders, nodes) in its nodes at these `wavenumbers` in rad/m."""

    orders: slice
    shares: Array
    wavenumbers: Array


def _panels(wavenumbers: Array, first: int, pole: float) -> Iterator[Panel]:
    """Lagrange's interpolation in s = ln(k² - `pole`), by panels, of a function with no poles above `pole`.

    The `wavenumbers` are those of the orders from index `first` on.
    """
    if len(wavenumbers) <= _NODES:
        yield Panel(slice(first, first + len(wavenumbers)), np.eye(len(wavenumbers)), wavenumbers)
        return
    s = np.log(wavenumbers**2 - pole)
    count = int(np.ceil((s[-1] - s[0]) / _PANEL))
    panel_length = (s[-1] - s[0]) / count
    in_panels = (s - s[0]) / panel_length
    panel_of_order = np.minimum(in_panels.astype(int), count - 1)
    within_panel = 2 * (in_panels - panel_of_order) - 1
    shares = np.polynomial.chebyshev.chebvander(within_panel, _NODES - 1) @ _LAGRANGE

    s_of_nodes = s[0] + panel_length * (np.arange(count)[:, None] + (1 + np.cos(_ANGLES)) / 2)
    nodes = np.sqrt(np.maximum(np.exp(s_of_nodes) + pole, 0))
    edges = np.searchsorted(panel_of_order, range(count + 1))
    for (start, stop), its_nodes in zip(pairwise(edges), nodes, strict=True):
        yield Panel(slice(first + start, first + stop), shares[start:stop], its_nodes)


def all_orders(length: float, truncation: float) -> Array:
    """Along a side of this length, up to the shortest wave."""
    return np.arange(1, int(SHORTEST_WAVENUMBER * truncation * length / np.pi) + 2)


class _Nodes(NamedTuple):
    """Along one side: the panels, their nodes' wavenumbers, and which nodes stand for orders beyond the rectangle."""

    panels: list[Panel]
    wavenumbers: Array
    is_beyond: Array


def _nodes_of(side: Side, nearest: float, truncation: float, precision: type) -> _Nodes:
    """The nodes for all of a side's orders. Those beyond the rectangle are `nearest` rad/m or more out."""
    wavenumbers = np.pi / side.length * all_orders(side.length, truncation)
    within, beyond = np.split(wavenumbers, [len(side.sine_orders)])
    # An order within the rectangle counts only with one beyond it along the other side, which moves its pole away.
    inner = list(_panels(within, 0, (_RESONANT_SHARE - 1) * nearest**2))
    outer = list(_panels(beyond, len(within), _RESONANT_SHARE * nearest**2))
    panels = [panel._replace(shares=panel.shares.astype(precision)) for panel in inner + outer]
    nodes = np.concatenate([panel.wavenumbers for panel in panels])
    return _Nodes(panels, nodes, np.arange(len(nodes)) >= sum(len(panel.wavenumbers) for panel in inner))


class ShortModes:
    """The modes outside the rectangle of `x` and `y`, near one frequency. `panels` has a list for each side."""

    def __init__(self, wall: Wall, x: Side, y: Side, truncation: float, frequency: float, precision: type) -> None:
        nearest = min(np.pi * (len(side.sine_orders) + 1) / side.length for side in (x, y))
        along_x = _nodes_of(x, nearest, truncation, precision)
        along_y = _nodes_of(y, nearest, truncation, precision)
        self.panels = along_x.panels, along_y.panels
        self._is_outside = along_x.is_beyond[:, None] | along_y.is_beyond
        self._plates = plates(wall, along_x.wavenumbers[:, None], along_y.wavenumbers, frequency, precision)

    def at(self, frequency: float) -> Chain:
        """G = 1/Z in m/Pa at the nodes, in vacuo. It is zero within the rectangle."""
        return Chain([self._is_outside / self._plates.at(2 * np.pi * frequency)])
