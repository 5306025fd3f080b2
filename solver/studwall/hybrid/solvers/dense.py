"""The paper's equations as they are written, to be read beside it and to test the other solvers on small walls.

Numbers are those of Van den Wyngaert, Schevenels and Reynders (2018). Leaf shapes are normalised to unit area
rather than unit mass.
"""

import numpy as np
from scipy import linalg

from studwall.arrays import real_times
from studwall.hybrid.operators.basis import PARITIES, projection, quarter
from studwall.hybrid.operators.cavity import Faces, cavity_layers
from studwall.hybrid.problem import Band

_DEPTH_MODES = 400


def _cavity_by_modes(band: Band, near: int, frequency: float) -> Faces:
    """Eq. 29 summed over the depth modes of eq. 8, for each lateral mode. A layered cavity has no such modes."""
    wall, omega = band.wall, 2 * np.pi * frequency
    (fluid, depth), *more = cavity_layers(wall, near, frequency)
    if more or wall.model == "refined" or band.problem.frame_path_only:
        return band.cavities(frequency)[near]
    lateral = band.x.cosine_wavenumbers[:, None] ** 2 + band.y.cosine_wavenumbers**2
    lateral = lateral - omega**2 * fluid.density / fluid.bulk_modulus
    own, cross = np.zeros((2, *lateral.shape), dtype=complex)
    for order in range(_DEPTH_MODES + 1):
        # (9) and (11), over c². The last mode counts half; the integral below stands for the rest.
        mode = (1 if order in (0, _DEPTH_MODES) else 2) / depth / (lateral + (order * np.pi / depth) ** 2)
        own += mode
        cross -= (-1) ** order * mode
    own += 2 / np.pi * np.arctan(np.sqrt(lateral) * depth / (np.pi * _DEPTH_MODES)) / np.sqrt(lateral)
    return Faces(*(-fluid.density * omega**2 * entry for entry in (own, cross, own)))


def transmission(band: Band, frequency: float) -> float:
    """τ at one line."""
    coupled, leaves = band.coupled(frequency), range(len(band.wall.leaves))
    within = [np.nonzero(quarter(coupled, parity)) for parity in PARITIES]
    classes = [(parity, own[0], own[1]) for parity, own in zip(PARITIES, within, strict=True)]
    m = np.concatenate([parity[0] * len(coupled) // 2 + own for parity, own, _ in classes])
    n = np.concatenate([parity[1] * len(coupled.T) // 2 + own for parity, _, own in classes])
    modes_of = [slice(leaf * len(m), (leaf + 1) * len(m)) for leaf in leaves]

    total = np.diag(band.leaf_stiffness(frequency)[:, m, n].ravel())  # (7)

    along_x = projection(band.x.sine_orders[m], band.x.cosine_orders)
    along_y = projection(band.y.sine_orders[n], band.y.cosine_orders)
    loading = (along_x[:, :, None] * along_y[:, None]).reshape(len(m), -1)  # (17)
    for near in leaves[:-1]:
        faces, both = _cavity_by_modes(band, near, frequency), slice(modes_of[near].start, modes_of[near + 1].stop)
        own, cross, far = (real_times(loading, entry.reshape(-1, 1) * loading.T) for entry in faces)
        total[both, both] += np.block([[own, cross], [cross, far]])  # (28), (29)

    constraints = np.hstack([band.point_matrix(leaf, *modes) for leaf in leaves for modes in classes])  # (26)
    total += constraints.T @ np.linalg.solve(band.point_receptance(frequency), constraints)  # (30)

    direct = linalg.block_diag(*(band.rayleigh.matrix(frequency, *modes) for modes in classes))  # (34)
    source, receiver = modes_of[0], modes_of[-1]
    total[source, source] += direct  # (36)
    total[receiver, receiver] += direct  # (37)

    across = linalg.inv(total, overwrite_a=True)[receiver, source]
    trace = np.sum(direct.imag * (across @ direct.imag @ across.conj().T)).real  # (38)
    return float(band.transmission(frequency, trace))
