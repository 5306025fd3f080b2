"""Where the strain energy of a thin-walled member lies: in its web, its flanges or its lips."""

import numpy as np

from studwall.arrays import Array
from studwall.studs.member import Member
from studwall.studs.member_modes import mesh_member, solve_member
from studwall.studs.surface import PARTS, Surface


class StrainSplit:
    """It finds the member's modes again, for the cache holds them only at the ports."""

    def __init__(self, member: Member) -> None:
        self._modes, self._pieces = solve_member(member, recalls=True)
        self._loss_factor = member.section.material.loss_factor
        surface = mesh_member(member)
        assert isinstance(surface, Surface)
        self._parts = surface.parts()

    def _in_parts(self, amplitudes: Array) -> Array:
        """(fields, PARTS): uᴴ K u of the modes with these amplitudes (modes, fields)."""
        model = self._pieces.model
        fields = amplitudes.shape[1]
        motions = self._pieces.unknowns(np.hstack([amplitudes.real, amplitudes.imag])).reshape(-1, 2 * fields)
        energies = np.zeros((fields, len(PARTS)))
        # Cells of one kind share their stiffness, so each kind is one product.
        for kind, part in np.unique(np.column_stack([model.kinds, self._parts]), axis=0):
            cells = model.cells[(model.kinds == kind) & (self._parts == part)]
            of_cells = motions[model.unknowns(cells).T].reshape(len(model.stiffness[kind]), -1)
            products = np.einsum("uc,uc->c", of_cells, model.stiffness[kind] @ of_cells)
            energies[:, part] += products.reshape(-1, fields).sum(axis=0)
        return energies

    def energies(self, omegas: Array, forces: Array, first_of_groups: Array) -> Array:
        """(groups, PARTS): uᴴ K u in each part, for forces (ports, cases) in N at angular frequencies (cases,).

        The motions of a group of cases are added, so their phases must be random. The modes above the cut-off are the
        dents under the ports, and theirs, fᴴ R₀ f, is counted in the flanges.
        """
        receptances = np.column_stack([self._modes.modal_receptances(omega, self._loss_factor) for omega in omegas])
        amplitudes = receptances * (self._modes.shapes @ forces)
        energies = self._in_parts(np.add.reduceat(amplitudes, first_of_groups, axis=1))
        in_dents = np.sum(forces.conj() * (self._modes.residual[0] @ forces), axis=0).real / (1 + self._loss_factor**2)
        energies[:, PARTS.index("flanges")] += np.add.reduceat(in_dents, first_of_groups)
        return energies
