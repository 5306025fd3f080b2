"""Joins neighbouring triangles into quads. A triangle's strain is constant, so it is too stiff in its plane."""

import numpy as np

from studwall.arrays import Array
from studwall.studs.surface import Surface

# Two triangles are joined if they lie in one plane, and no corner of their quad comes this close to 0 or 180°.
_FLAT_COSINE = np.cos(np.radians(2))
_SKEW_COSINE = np.cos(np.radians(20))


def _candidates(triangles: Array, nodes: int) -> tuple[Array, Array]:
    """For each edge that two triangles share: the two (n, 2), and the quad (n, 4) that they make."""
    starts = triangles.ravel()
    ends = np.roll(triangles, -1, axis=1).ravel()
    tips = np.roll(triangles, -2, axis=1).ravel()
    edges = np.minimum(starts, ends) * nodes + np.maximum(starts, ends)
    order = np.argsort(edges, kind="stable")
    shared = np.flatnonzero(np.diff(edges[order]) == 0)
    first = order[shared]
    second = order[shared + 1]
    quads = np.column_stack([starts[first], tips[second], ends[first], tips[first]])
    return np.column_stack([first, second]) // 3, quads


def _skew(corners: Array) -> Array:
    """The largest |cosine| of each quad's angles; 1 for a quad that is folded or not convex."""
    sides = np.roll(corners, -1, axis=1) - corners
    sides /= np.linalg.norm(sides, axis=2, keepdims=True)
    before = np.roll(sides, 1, axis=1)
    normals = np.cross(before, sides)
    normals /= np.linalg.norm(normals, axis=2, keepdims=True) + 1e-30
    is_flat = np.vecdot(normals, normals[:, :1]).min(axis=1) > _FLAT_COSINE
    return np.where(is_flat, np.abs(np.vecdot(before, sides)).max(axis=1), 1.0)


def with_triangles_paired(surface: Surface) -> Surface:
    """The squarest quads are made first. Triangles that find no partner stay."""
    numbers = np.flatnonzero(surface.is_triangle)
    if len(numbers) < 2:
        return surface
    pairs, quads = _candidates(surface.cells[numbers, :3], len(surface.nodes))
    skew = _skew(surface.nodes[quads]).round(6)
    cells = surface.cells.copy()
    kept = np.ones(len(surface.cells), dtype=bool)
    is_single = [True] * len(numbers)
    for candidate in np.argsort(skew, kind="stable")[: np.count_nonzero(skew < _SKEW_COSINE)]:
        first, second = pairs[candidate]
        if is_single[first] and is_single[second]:
            is_single[first] = is_single[second] = False
            cells[numbers[first]] = quads[candidate]
            kept[numbers[second]] = False
    return Surface(surface.nodes, cells[kept], surface.thicknesses[kept]).in_order()
