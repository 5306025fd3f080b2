"""The weights that read each port from a mesh's nodal values. A force on a port is spread by the same weights."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse
from scipy.spatial import KDTree

from studwall.arrays import Array
from studwall.errors import InputError
from studwall.studs.member import Port, X
from studwall.studs.solid import EMPTY, Bar
from studwall.studs.surface import Surface
from studwall.wall.base import MM

_ON_SURFACE = 0.5 * MM
# The most between the points at which a port's box is sampled. Both are well under an element.
_SHELL_STEP = 2.5 * MM
_SOLID_STEP = 0.25 * MM


def box_samples(port: Port, axis: int, step: float) -> tuple[Array, Array]:
    """Coordinates across the port's box, at most `step` apart, and their weights: √(2d + 1) P_d(ξ) for order d."""
    size = port.sizes[axis]
    order = port.order if axis == X else 0
    count = max(4 * order, 1, int(np.ceil(size / step)))
    places = 2 * (np.arange(count) + 0.5) / count - 1
    weights = legendre.legval(places, np.eye(order + 1)[order]) * np.sqrt(2 * order + 1)
    if order:
        # So that a translation reads as nothing, and the order's own shape as it would with endless samples.
        shape = weights
        weights = weights - weights.mean()
        weights /= np.mean(weights * shape)
    return port.centre[axis] + size / 2 * places, weights / count


def bar_probes(bar: Bar, ports: Sequence[Port]) -> sparse.csr_array:
    """(unknowns, ports)."""
    numbering = bar.numbering
    probes = sparse.lil_array((len(ports), 3 * len(bar.nodes)))
    for row, port in enumerate(ports):
        x, y, z = (along_bricks(bar, port, axis) for axis in range(3))
        touched = np.ix_(*map(np.flatnonzero, (x, y, z)))
        weights = x[touched[0]] * y[touched[1]] * z[touched[2]]
        nodes = numbering[touched]
        is_solid = nodes != EMPTY
        probes[row, 3 * nodes[is_solid] + port.axis] = weights[is_solid]
    return sparse.csr_array(probes.T)


def along_bricks(bar: Bar, port: Port, axis: int) -> Array:
    """The port's weight on each row of nodes along one axis."""
    edges = bar.edges[axis]
    count = len(edges) - 1
    places, weights = box_samples(port, axis, _SOLID_STEP)
    in_bricks = np.interp(places, edges, range(len(edges)))
    brick = np.minimum(in_bricks.astype(int), count - 1)
    s = in_bricks - brick
    quadratics = np.array([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)])
    return np.bincount((2 * brick + np.arange(3)[:, None]).ravel(), (quadratics * weights).ravel(), 2 * count + 1)


def surface_probes(surface: Surface, ports: Sequence[Port]) -> sparse.csr_array:
    """(unknowns, ports). Where a box overhangs the steel, as at a hole or a rounded fold, the nearest steel counts."""
    shape = (6 * len(surface.nodes), len(ports))
    if not ports:
        return sparse.csr_array(shape)
    locator = _Locator(surface)
    gaps = locator.locate(np.array([port.centre for port in ports]))[2]
    if gaps.max() > _ON_SURFACE:
        x, y, _ = np.divide(ports[int(gaps.argmax())].centre, MM)
        raise InputError(f"frame.screws: the screw at x = {x:g}, y = {y:g} mm on the stud misses the flange")

    clouds, weights = zip(*map(_cloud, ports), strict=True)
    owners = np.repeat(np.arange(len(ports)), [len(of_port) for of_port in weights])
    # A box's mean and its tilt are mostly read at the same points.
    distinct = {cloud.tobytes(): cloud for cloud in clouds}
    ends = np.cumsum([len(cloud) for cloud in distinct.values()])
    numbers = dict(zip(distinct, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))
    chosen = np.concatenate([numbers[cloud.tobytes()] for cloud in clouds])
    cells, shares, _ = locator.locate(np.concatenate(list(distinct.values())))
    axes = np.array([port.axis for port in ports])
    rows = 6 * surface.cells[cells[chosen]] + axes[owners, None]
    values = shares[chosen] * np.concatenate(weights)[:, None]
    return sparse.csr_array((values.ravel(), (rows.ravel(), np.repeat(owners, 4))), shape=shape)


def _cloud(port: Port) -> tuple[Array, Array]:
    """Points (n, 3) that fill the port's box, and their weights."""
    offsets, weights = _cloud_at_origin(port._replace(x=0.0, y=0.0, z=0.0))
    return offsets + port.centre, weights


@lru_cache(maxsize=32)
def _cloud_at_origin(port: Port) -> tuple[Array, Array]:
    places, weights = zip(*(box_samples(port, axis, _SHELL_STEP) for axis in range(3)), strict=True)
    points = np.stack(np.meshgrid(*places, indexing="ij"), axis=-1).reshape(-1, 3)
    return points, np.einsum("i,j,k->ijk", *weights).ravel()


class _Locator:
    """Finds the cell that holds a point."""

    def __init__(self, surface: Surface) -> None:
        self._corners = surface.nodes[surface.cells]
        self._tree = KDTree(self._corners.mean(axis=1))

    def locate(self, points: Array) -> tuple[Array, Array, Array]:
        """For each point: its cell, the weights of that cell's four nodes, and how far off the surface it lies."""
        cells, weights, gaps = self._among_nearest(points, 1)
        for candidates in (6, 24):
            missed = gaps > 1e-6
            if missed.any():
                cells[missed], weights[missed], gaps[missed] = self._among_nearest(points[missed], candidates)
        return cells, weights, gaps

    def _among_nearest(self, points: Array, candidates: int) -> tuple[Array, Array, Array]:
        """Locates the points.

        In each nearby cell abcd, Gauss-Newton steps find the (s, t) in the unit square that is nearest the point:

        x(s, t) = (1 - s)(1 - t) a + s (1 - t) b + s t c + (1 - s) t d.
        """
        near = self._tree.query(points, k=list(range(1, min(candidates, len(self._corners)) + 1)))[1]
        a, b, c, d = np.moveaxis(self._corners[near], 2, 0)
        s, t = np.full((2, *near.shape, 1), 0.4)
        for _ in range(12):
            along_s = (b - a) * (1 - t) + (c - d) * t
            along_t = (d - a) * (1 - s) + (c - b) * s
            miss = points[:, None] - (a + s * (b - a) + t * along_t)
            # The normal equations. The nudge keeps them regular at a triangle's repeated corner.
            ss = np.vecdot(along_s, along_s) + 1e-16
            tt = np.vecdot(along_t, along_t) + 1e-16
            st = np.vecdot(along_s, along_t)
            on_s = np.vecdot(along_s, miss)
            on_t = np.vecdot(along_t, miss)
            determinant = ss * tt - st**2
            new_s = np.clip(s + ((tt * on_s - st * on_t) / determinant)[..., None], 0, 1)
            new_t = np.clip(t + ((ss * on_t - st * on_s) / determinant)[..., None], 0, 1)
            settled = max(np.abs(new_s - s).max(), np.abs(new_t - t).max()) < 1e-9
            s = new_s
            t = new_t
            if settled:
                break
        weights = np.concatenate([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t], axis=-1)
        gaps = np.linalg.norm(np.einsum("pcn,pcnx->pcx", weights, self._corners[near]) - points[:, None], axis=-1)
        best = np.arange(len(points)), gaps.argmin(axis=1)
        return near[best], weights[best], gaps[best]
