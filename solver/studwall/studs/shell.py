"""Flat shell elements: membrane, Mindlin bending with assumed (MITC) shear, and a drilling penalty.

scikit-fem has no shell, so each distinct cell is laid flat in its own frame, integrated there and turned back.
A node's unknowns are three translations and three rotations.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import skfem

from studwall.arrays import Array
from studwall.studs.model import Model
from studwall.studs.surface import Surface
from studwall.wall.base import GPA
from studwall.wall.materials import Metal

_DRILLING = 1e-3
_SHEAR_CORRECTION = 5 / 6
# Three-node cells lock unless their shear is relaxed (Lyly, Stenberg and Vihinen's stabilisation).
_TRIANGLE_RELAXATION = 0.1
# Factors on the stiffness across the section that lift its own resonances far above the top band.
_RIGID_STRETCHING, _RIGID_BENDING = 3e2, 1e6


def shell_model(surface: Surface, material: Metal, rigid_section: bool = False) -> Model:
    """With nothing fixed. `rigid_section` makes a thin-walled beam of an extruded surface."""
    corners = surface.nodes[surface.cells]
    shapes = np.column_stack([(corners - corners[:, :1]).reshape(-1, 12), surface.thicknesses])
    as_bytes = (shapes.round(9) + 0.0).view(np.dtype((np.void, shapes[0].nbytes)))
    _, samples, kinds = np.unique(as_bytes, return_index=True, return_inverse=True)
    stiffness, mass = np.zeros((2, len(samples), 24, 24))
    for count, group in ((3, surface.is_triangle[samples]), (4, ~surface.is_triangle[samples])):
        if group.any():
            chosen, size = samples[group], 6 * count
            stiffness[group, :size, :size], mass[group, :size, :size] = _cell_matrices(
                corners[chosen, :count], surface.thicknesses[chosen], material, rigid_section
            )
    fixed = np.zeros((len(surface.nodes), 6), dtype=bool)
    return Model(surface.nodes, surface.cells, kinds.ravel(), stiffness, mass, fixed)


def _frames(corners: Array) -> Array:
    """(cells, 3, 3): rows are a cell's axes, the second as close to the member's length as it can be."""
    normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    along = np.where(np.abs(normal[:, 1:2]) > 0.99, [0.0, 0.0, 1.0], [0.0, 1.0, 0.0])
    across = np.cross(along, normal)
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    return np.stack([across, np.cross(normal, across), normal], axis=1)


def _cell_matrices(corners: Array, thickness: Array, material: Metal, rigid: bool) -> tuple[Array, Array]:
    cells, count = corners.shape[:2]
    frames = _frames(corners)
    local = np.einsum("cij,cnj->cni", frames, corners - corners.mean(axis=1, keepdims=True))
    mesh_type, nodal, edge = (
        (skfem.MeshQuad, skfem.ElementQuad1(), skfem.ElementQuadN1())
        if count == 4
        else (skfem.MeshTri, skfem.ElementTriP1(), skfem.ElementTriN1())
    )
    numbering = np.arange(cells * count).reshape(cells, count).T
    mesh = mesh_type(np.ascontiguousarray(local[..., :2].reshape(-1, 2).T), np.ascontiguousarray(numbering))

    def integrate(form: Any, element: Any) -> Array:
        return skfem.BilinearForm(form).elemental(skfem.Basis(mesh, element, intorder=2)).tolocal()

    shear_modulus = material.youngs_modulus_gpa * GPA / (2 * (1 + material.poisson))
    poisson = 0.0 if rigid else material.poisson
    modulus = material.youngs_modulus_gpa * GPA / (1 - poisson**2)
    stretching, flexing = (_RIGID_STRETCHING, _RIGID_BENDING) if rigid else (1.0, 1.0)

    def plane_stress(du: Array, dv: Array, across: float) -> Array:
        direct = across * du[0, 0] * dv[0, 0] + du[1, 1] * dv[1, 1]
        coupled = poisson * (du[0, 0] * dv[1, 1] + du[1, 1] * dv[0, 0])
        return modulus * (direct + coupled) + shear_modulus * (du[0, 1] + du[1, 0]) * (dv[0, 1] + dv[1, 0])

    def membrane(u: Any, v: Any, _: Any) -> Array:
        slips = [field[2] - (field.grad[1, 0] - field.grad[0, 1]) / 2 for field in (u, v)]
        return plane_stress(u.grad, v.grad, stretching) + _DRILLING * shear_modulus * slips[0] * slips[1]

    h = thickness[:, None, None]
    in_plane = h * integrate(membrane, skfem.ElementVector(nodal, 3))
    if count == 4:
        in_plane -= h * _in_plane_relief(skfem.Basis(mesh, nodal, intorder=2), local[..., :2], plane_stress, stretching)
    bending = h**3 / 12 * integrate(lambda u, v, _: plane_stress(u.grad, v.grad, flexing), skfem.ElementVector(nodal))
    shear = (
        _SHEAR_CORRECTION * shear_modulus * h * integrate(lambda u, v, _: stretching * u[0] * v[0] + u[1] * v[1], edge)
    )
    overlap = integrate(lambda u, v, _: u * v, nodal)
    if count == 3:
        shear *= h**2 / (h**2 + _TRIANGLE_RELAXATION * 2 * overlap.sum(axis=(1, 2), keepdims=True))

    unknown = np.eye(6 * count).reshape(count, 6, -1)
    # The normal's tilt is (θy, -θx).
    tilt = np.stack([unknown[:, 4], -unknown[:, 3]], axis=1)
    strains = (
        (in_plane, unknown[:, [0, 1, 5]].reshape(3 * count, -1)),
        (bending, tilt.reshape(2 * count, -1)),
        (shear, _edge_shear(mesh, edge, local[..., :2], unknown[:, 2], tilt)),
    )
    stiffness = sum(pick.swapaxes(-1, -2) @ matrix @ pick for matrix, pick in strains)
    inertia = material.density * np.where(np.arange(6) < 3, h, h**3 / 12) * np.eye(6)
    # These cells are too stiff for short bending waves. Lumping the mass at the nodes takes away two thirds of that.
    lumped = overlap.sum(axis=2, keepdims=True) * np.eye(count)
    mass = np.einsum("cmn,cij->cminj", lumped, inertia).reshape(cells, 6 * count, -1)

    turn = np.zeros((cells, count, 6, count, 6))
    for node in range(count):
        turn[:, node, :3, node, :3] = turn[:, node, 3:, node, 3:] = frames
        # A warped cell's corners lie off its plane; rigid offsets keep rigid motion free of strain.
        turn[:, node, 0, node, 3:] = -local[:, node, 2:] * frames[:, 1]
        turn[:, node, 1, node, 3:] = local[:, node, 2:] * frames[:, 0]
    to_local = turn.reshape(cells, 6 * count, -1)
    return to_local.swapaxes(1, 2) @ stiffness @ to_local, mass


def _in_plane_relief(basis: Any, flat: Array, plane_stress: Callable[..., Array], across: float) -> Array:
    """(cells, 12, 12): how much softer a quad's membrane is when its sides may bow.

    With straight sides, a quad can bend in its own plane only by shearing, which makes lips and flanges too stiff.
    Each displacement gets the modes 1 - ξ² and 1 - η², which are condensed out (Taylor, Beresford and Wilson 1976).
    """
    a, b, c, d = flat.swapaxes(0, 1)
    centre_jacobian = np.stack([b - a + c - d, d - a + c - b], axis=1) / 2
    # Each mode's gradient is taken with the centre's Jacobian, so that it has no mean and the patch test is passed.
    along = np.linalg.inv(centre_jacobian).transpose(2, 1, 0)[..., None]
    bows = [along[mode] * (1 - 2 * basis.X[mode]) / basis.dx * basis.dx.mean(axis=1, keepdims=True) for mode in (0, 1)]
    nothing = np.zeros_like(bows[0])

    def vector_gradients(gradients: list[Array]) -> Array:
        """(2, 2, functions, cells, points) for each function as u, then as v."""
        return np.stack([pair for own in gradients for pair in ([own, nothing], [nothing, own])], axis=2)

    inner, nodal = vector_gradients(bows), vector_gradients([field[0].grad for field in basis.basis])
    among, between = (
        np.einsum("ijcq,cq->cij", plane_stress(inner[:, :, :, None], other[:, :, None], across), basis.dx)
        for other in (inner, nodal)
    )
    relief = np.zeros((len(flat), 4, 3, 4, 3))
    relief[:, :, :2, :, :2] = (between.swapaxes(1, 2) @ np.linalg.solve(among, between)).reshape(-1, 4, 2, 4, 2)
    return relief.reshape(-1, 12, 12)


def _edge_shear(mesh: Any, edge: Any, flat: Array, deflection: Array, tilt: Array) -> Array:
    """(cells, edges, unknowns). MITC shear is the edge-element interpolant of grad w + tilt."""
    ends = np.array(mesh.refdom.facets)
    midpoints = mesh.refdom.p[:, ends].mean(axis=2)
    basis = skfem.Basis(mesh, edge, quadrature=(midpoints, np.ones(len(ends))))
    rows = []
    for index, (start, end) in enumerate(ends):
        side = flat[:, end] - flat[:, start]
        orientation = np.einsum("xc,cx->c", np.asarray(basis.basis[index][0])[:, :, index], side)
        along_edge = deflection[end] - deflection[start] + side @ (tilt[start] + tilt[end]) / 2
        rows.append(along_edge / orientation[:, None])
    return np.stack(rows, axis=1)
