"""A timber bar as a grid of equal 27-node orthotropic bricks. A node's unknowns are its three translations."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
import skfem

from studwall.arrays import Array
from studwall.studs.model import Model
from studwall.studs.substructures import slice_count
from studwall.studs.surface import Surface, grid_cells
from studwall.wall.base import GPA, MM
from studwall.wall.materials import Timber
from studwall.wall.sections import TimberStud


@dataclass(frozen=True)
class Bar:
    """Sizes along x, y and z in m, and the number of bricks along each. Nodes are numbered by y, then z, then x."""

    sizes: tuple[float, ...]
    bricks: tuple[int, ...]

    @property
    def numbering(self) -> Array:
        """Node numbers, indexed [x, y, z]."""
        x, y, z = (2 * count + 1 for count in self.bricks)
        return np.arange(x * y * z).reshape(y, z, x).transpose(2, 0, 1)

    @property
    def nodes(self) -> Array:
        x, y, z = (np.linspace(0, size, 2 * count + 1) for size, count in zip(self.sizes, self.bricks, strict=True))
        grid_y, grid_z, grid_x = np.meshgrid(y, z, x, indexing="ij")
        return np.column_stack([grid_x.ravel(), grid_y.ravel(), grid_z.ravel()])

    @property
    def skin(self) -> Surface:
        """The four long faces, for pictures. It keeps the bar's node numbers."""
        numbering = self.numbering
        faces = (numbering[0], numbering[-1], numbering[..., 0], numbering[..., -1])
        cells = np.vstack([grid_cells(face) for face in faces])
        return Surface(self.nodes, cells, np.zeros(len(cells)))


def mesh_bar(stud: TimberStud, length: float, refinement: int = 1) -> Bar:
    sizes = (stud.width_mm * MM, length, stud.depth)
    element = stud.element_mm * MM / refinement
    return Bar(sizes, tuple(slice_count(size, element) for size in sizes))


def elasticity(timber: Timber, rigid_section: bool = False) -> Array:
    """The tensor C[i, j, k, l] in Pa, with the grain along y: the inverse of Hooke's law for an orthotropic solid,

        εy = (σy - ν σx - ν σz)/E∥,    εx = (σx - ν σz)/E⊥ - ν σy/E∥,    and εz likewise,

    with the shear modulus in the two planes along the grain, and the rolling shear modulus across it.
    """
    along = timber.youngs_modulus_gpa
    across = timber.cross_grain_modulus_gpa
    poisson = timber.poisson
    rolling = timber.rolling_shear_modulus_gpa
    shear = timber.shear_modulus_gpa
    if rigid_section:
        poisson = 0.0
        across = 1e3 * along
        rolling = 1e3 * along
    with_grain = -poisson / along
    in_section = -poisson / across
    compliance = [
        [1 / across, with_grain, in_section],
        [with_grain, 1 / along, with_grain],
        [in_section, with_grain, 1 / across],
    ]
    tensor = np.einsum("ik,ij,kl->ijkl", np.linalg.inv(compliance), np.eye(3), np.eye(3))
    for i, j, modulus in ((0, 1, shear), (1, 2, shear), (0, 2, rolling)):
        tensor[i, j, i, j] = tensor[i, j, j, i] = tensor[j, i, i, j] = tensor[j, i, j, i] = modulus
    return tensor * GPA


def solid_model(bar: Bar, timber: Timber, rigid_section: bool = False) -> Model:
    """With nothing fixed. For shape functions N: K[mi, nk] = Σ C[i, j, k, l] ∫ ∂ⱼNₘ ∂ₗNₙ dV, and M = ρ ∫ Nₘ Nₙ dV."""
    edges = np.divide(bar.sizes, bar.bricks)
    brick = skfem.MeshHex.init_tensor(*(np.array([0.0, edge]) for edge in edges))
    basis = skfem.Basis(brick, skfem.ElementHex2(), intorder=4)
    gradients = np.empty((3, 3, 27, 27))
    for j, k in combinations_with_replacement(range(3), 2):
        form = skfem.BilinearForm(lambda u, v, _, j=j, k=k: v.grad[j] * u.grad[k])
        gradients[j, k] = form.assemble(basis).toarray()
        gradients[k, j] = gradients[j, k].T
    stiffness = np.einsum("ijkl,jlmn->mink", elasticity(timber, rigid_section), gradients).reshape(1, 81, 81)
    mass = timber.density * np.kron(skfem.BilinearForm(lambda u, v, _: u * v).assemble(basis).toarray(), np.eye(3))

    numbering = bar.numbering
    # A brick's nodes lie at the same offsets in the numbering from its first corner, wherever it stands.
    places_in_brick = np.rint(2 * basis.doflocs / edges[:, None]).astype(int)
    offsets = numbering[tuple(places_in_brick)]
    first_corners = np.sort(numbering[:-1:2, :-1:2, :-1:2].ravel())
    cells = first_corners[:, None] + offsets
    fixed = np.zeros((numbering.size, 3), dtype=bool)
    return Model(bar.nodes, cells, np.zeros(len(cells), dtype=int), stiffness, mass[None], fixed)
