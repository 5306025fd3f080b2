import numpy as np
import pytest
from scipy.sparse.linalg import eigsh, spsolve

from studwall.studs.shell import shell_model
from studwall.studs.surface import Surface, grid_cells
from studwall.wall.materials import Metal

STEEL = Metal()


def plate(count, triangles=False, distortion=0.0, thickness=0.002):
    """The unit square."""
    nodes = np.array([(x, y, 0.0) for x in np.linspace(0, 1, count + 1) for y in np.linspace(0, 1, count + 1)])
    inner = ((nodes[:, :2] > 0) & (nodes[:, :2] < 1)).all(axis=1)
    nodes[inner, :2] += np.random.default_rng(1).uniform(-1, 1, (inner.sum(), 2)) * distortion / count
    cells = grid_cells(np.arange(len(nodes)).reshape(count + 1, -1))
    if triangles:
        cells = np.vstack([cells[:, [0, 1, 2, 2]], cells[:, [0, 2, 3, 3]]])
    return Surface(nodes, cells, np.full(len(cells), thickness)), inner


@pytest.mark.parametrize("triangles", [False, True])
def test_patch_of_constant_strain_and_curvature(triangles):
    surface, inner = plate(3, triangles, distortion=0.3)
    x, y, _ = surface.nodes.T
    # u, v, w, then θx = ∂w/∂y, θy = -∂w/∂x, and the in-plane rotation.
    exact = np.column_stack([x + 2 * y, 3 * x - y, x**2 + x * y - 2 * y**2, x - 4 * y, -2 * x - y, 0.5 + 0 * x]).ravel()
    stiffness = shell_model(surface, STEEL).assemble()[1]
    free = np.repeat(inner, 6)
    solved = spsolve(stiffness[free][:, free].tocsc(), -stiffness[free][:, ~free] @ exact[~free])
    assert solved == pytest.approx(exact[free], abs=1e-7)


@pytest.mark.parametrize("triangles", [False, True])
def test_a_warped_shell_has_six_rigid_motions_and_no_more(triangles):
    surface, _ = plate(3, triangles, distortion=0.2, thickness=0.05)
    surface.nodes[:, 2] = 0.4 * surface.nodes[:, 0] * surface.nodes[:, 1] + 0.3 * surface.nodes[:, 0] ** 2
    energies = np.linalg.eigvalsh(shell_model(surface, STEEL).assemble()[1].toarray())
    assert np.abs(energies[:6]).max() < 1e-14 * energies[-1]
    assert energies[6] > 1e-8 * energies[-1]


def over_kirchhoff(count, modes, triangles=False, thickness=0.002):
    """The lowest frequencies of the simply supported plate, over those of thin-plate theory."""
    surface, inner = plate(count, triangles, thickness=thickness)
    _, stiffness, mass = shell_model(surface, STEEL).assemble()
    free = (inner[:, None] | (np.arange(6) >= 3)).ravel()
    found = eigsh(stiffness[free][:, free].tocsc(), modes, mass[free][:, free], sigma=0, return_eigenvectors=False)
    orders = np.arange(1, 8)
    squares = np.pi**2 * np.sort((orders[:, None] ** 2 + orders**2).ravel())[:modes]
    return np.sort(np.sqrt(found)) / (squares * thickness * np.sqrt(210e9 / (12 * (1 - 0.25**2) * 7800)))


@pytest.mark.parametrize("triangles", [False, True])
def test_a_thin_plate_converges_at_second_order(triangles):
    errors = [over_kirchhoff(count, 1, triangles)[0] - 1 for count in (4, 8, 16, 32)]
    assert abs(errors[-1]) < 0.002
    # Shear puts the limit a little below Kirchhoff's value, so the order comes from the steps between meshes.
    steps = np.diff(errors)
    assert np.log2(steps[:-1] / steps[1:]) == pytest.approx([2, 2], abs=0.3)


def test_a_bending_wave_of_eight_cells_is_within_three_per_cent():
    """As on a stud's web near the top band. With a consistent mass it would be 8 % too fast."""
    assert over_kirchhoff(24, 24, thickness=0.0005) == pytest.approx(1, rel=0.03)
