"""How much of a motion moves the cross-section rigidly, and how much deforms it."""

import numpy as np
from scipy import sparse

from studwall.arrays import Array
from studwall.studs.model import Model
from studwall.studs.solid import Bar
from studwall.studs.surface import PARTS, Surface

RIGID = ("bending_across", "bending_along", "torsion", "stretching")
SHARES = (*RIGID, *PARTS)
# Which of RIGID each rigid field belongs to: three translations, the twist, and the two tilts of bending.
_OWNERS = np.array([0, 1, 3, 2, 0, 1])


class EnergySplit:
    """At each height, the kinetic energy of the best-fitting rigid motion, and of the rest in each part.

    "Across" is normal to the leaves. Torsion is about the centroid, and warping counts as deformation.
    """

    def __init__(self, model: Model, mesh: Surface | Bar) -> None:
        self._masses = model.nodal_masses()
        self._by_part = np.zeros((len(PARTS), len(model.nodes)))
        if isinstance(mesh, Bar):
            self._by_part[PARTS.index("web")] = self._masses
        else:
            per_cell = model.mass[:, ::6, ::6].sum(axis=2)[model.kinds]
            np.add.at(self._by_part, (mesh.parts()[:, None], model.cells), per_cell)

        x, y, z = model.nodes.T
        heights, station = np.unique(y.round(6), return_inverse=True)
        if np.bincount(station).min() < 4:
            # A free mesh has no rows of nodes, so slices about one cell thick stand in for them.
            count = max(1, int(heights[-1] / np.ptp(y[model.cells], axis=1).mean() / 1.5))
            station = np.unique(np.rint(y / heights[-1] * count), return_inverse=True)[1]
        x, z = (
            values - (np.bincount(station, self._masses * values) / np.bincount(station, self._masses))[station]
            for values in (x, z)
        )
        zero, one = np.zeros(len(x)), np.ones(len(x))
        fields = np.array(
            [
                [zero, zero, one],
                [one, zero, zero],
                [zero, one, zero],
                [z, zero, -x],
                [zero, z, zero],
                [zero, x, zero],
            ]
        ).transpose(2, 1, 0)
        gram = np.zeros((station.max() + 1, 6, 6))
        np.add.at(gram, station, self._masses[:, None, None] * fields.swapaxes(1, 2) @ fields)
        gram += 1e-18 * np.eye(6)
        fields = fields @ np.linalg.inv(np.linalg.cholesky(gram)).swapaxes(1, 2)[station]
        rows, columns = np.broadcast_arrays(
            np.arange(3 * len(x)).reshape(-1, 3, 1), 6 * station[:, None, None] + np.arange(6)
        )
        self._fields = sparse.csr_array((fields.ravel(), (rows.ravel(), columns.ravel())))
        self._fields.eliminate_zeros()
        self._fit = sparse.csr_array(self._fields.T * np.repeat(self._masses, 3))

    def shares(self, translations: Array) -> Array:
        """(fields, SHARES) for real translations (nodes, 3, fields)."""
        flat = translations.reshape(-1, translations.shape[2])
        amounts = self._fit @ flat
        rest = (flat - self._fields @ amounts).reshape(translations.shape)
        rigid = np.eye(len(RIGID))[:, _OWNERS] @ (amounts**2).reshape(-1, 6, flat.shape[1]).sum(axis=0)
        deformed = self._by_part @ np.einsum("nxf,nxf->nf", rest, rest)
        return (np.vstack([rigid, deformed]) / (self._masses @ np.einsum("nxf,nxf->nf", translations, translations))).T


def deformed_section(skin: Surface, translations: Array) -> tuple[Array, Array, float]:
    """Cuts the member where a motion (nodes, 3) is largest, away from its ends, where a free flange flaps.

    Gives the cut's segments (n, 2, 2) as (x, z), their motion in the same form, and the height of the cut.
    """
    y = skin.nodes[:, 1]
    low, high = 0.15 * y.max(), 0.85 * y.max()
    sizes = np.linalg.norm(translations[:, ::2], axis=1) * ((y >= low) & (y <= high))
    height = float(np.clip(y[sizes.argmax()], low, high)) + 1e-6
    edges = np.stack([skin.cells, np.roll(skin.cells, -1, axis=1)], axis=2)
    crossing = (y[edges[..., 0]] < height) != (y[edges[..., 1]] < height)
    ends = edges[crossing & (crossing.sum(axis=1) == 2)[:, None]]
    share = ((height - y[ends[:, 0]]) / (y[ends[:, 1]] - y[ends[:, 0]]))[:, None]
    points, motion = (
        ((1 - share) * values[ends[:, 0], ::2] + share * values[ends[:, 1], ::2]).reshape(-1, 2, 2)
        for values in (skin.nodes, translations)
    )
    return points, motion, height
