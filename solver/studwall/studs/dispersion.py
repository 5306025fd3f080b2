"""Free waves along an endless uniform member, from one slice of its mesh (Bloch's theorem)."""

import numpy as np
from scipy import linalg

from studwall.arrays import Array
from studwall.studs.model import Model
from studwall.studs.substructures import SHIFT


def dispersion(model: Model, wavenumbers: Array, branches: int) -> Array:
    """(wavenumbers, branches): the lowest frequencies in Hz at which waves of each wavenumber (rad/m) travel.

    The top face of a slice Δ thick moves as the bottom one times exp(-ikΔ). With that constraint as the matrix T,

        Tᴴ K T u = ω² Tᴴ M T u.

    It is solved for 1/(ω² + SHIFT), so that the slowest waves are the best resolved.
    """
    first_slice = np.flatnonzero(model.nodes[model.cells, 1].min(axis=1) < 1e-9)
    nodes, stiffness, mass = model.assemble(first_slice)
    heights = model.nodes[nodes, 1]
    on_a_face = np.count_nonzero(heights < 1e-9) * model.per_node
    size = len(nodes) * model.per_node - on_a_face
    dense_mass = mass.toarray()
    shifted_stiffness = (stiffness + SHIFT * mass).toarray()

    def folded(matrix: Array, phase: complex) -> Array:
        """Tᴴ A T."""
        columns = matrix[:, :size].astype(complex)
        columns[:, :on_a_face] += phase * matrix[:, size:]
        columns[:on_a_face] += np.conj(phase) * columns[size:]
        return columns[:size]

    frequencies = []
    for phase in np.exp(-1j * wavenumbers * heights.max()):
        inverses = linalg.eigh(
            folded(dense_mass, phase),
            folded(shifted_stiffness, phase),
            eigvals_only=True,
            subset_by_index=[max(0, size - branches), size - 1],
        )
        frequencies.append(np.sqrt(np.maximum(1 / inverses[::-1] - SHIFT, 0)) / (2 * np.pi))
    return np.array(frequencies)
