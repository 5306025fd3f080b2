"""The cavities, as a stiffness between neighbouring leaves for each lateral wavenumber."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array, complex_of, complex_root
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.porous import Fluid, fill_fluid, gap_fluid
from studwall.wall.wall import Wall


class Faces(NamedTuple):
    """The symmetric stiffness [[near, cross], [cross, far]] between two faces, in Pa/m."""

    near: Array
    cross: Array
    far: Array


def layer_stiffness(fluid: Fluid, thickness: float, omega: float, kx: Array, ky: Array, across: float = 0.0) -> Faces:
    """Of a layer of fluid, in the precision of the lateral wavenumbers kx (p, 1) and ky (q,).

    With γ² = kx² + ky² - ω²ρ/K, it is -ρω² coth(γd)/γ on a face's own side and ρω²/(γ sinh(γd)) across, which is
    eq. 29 of Van den Wyngaert (2018) summed over the depth modes. A resistivity `across` in Pa s/m² hinders the flow
    along x alone, which scales kx² by the ratio of the densities.
    """
    hindered = complex(fluid.density / (fluid.density + across / (1j * omega)))
    along_x = kx**2 * hindered - complex(omega**2 * fluid.density / fluid.bulk_modulus)
    root = complex_root(along_x.real + ky**2, along_x.imag)
    # cosh(γd) and sinh(γd) are both divided by the cosh of γd's real part, so that nothing overflows.
    depth, phase = np.minimum(root.real * thickness, 30), root.imag * thickness
    tanh, cosine, sine, passed = np.tanh(depth), np.cos(phase), np.sin(phase), np.exp(-depth)
    scale = complex(fluid.density * omega**2) * np.reciprocal(root * complex_of(tanh * cosine, sine))
    own = scale * complex_of(-cosine, -tanh * sine)
    return Faces(own, scale * (2 * passed / (1 + passed**2)), own)


def _in_series(first: Faces, second: Faces) -> Faces:
    """With the face that the two layers share left free."""
    shared = np.reciprocal(first.far + second.near)
    return Faces(
        first.near - first.cross**2 * shared,
        -first.cross * second.cross * shared,
        second.far - second.cross**2 * shared,
    )


def _with_admittance(stiffness: Faces, compliance: complex) -> Faces:
    """A locally reacting face is a dashpot in series with each side: (K⁻¹ + compliance)⁻¹."""
    near, cross, far = stiffness
    extra = (compliance * near) * far - (compliance * cross) * cross
    scale = np.reciprocal(1 + compliance * (near + far + extra))
    return Faces((near + extra) * scale, cross * scale, (far + extra) * scale)


def cavity_layers(wall: Wall, near: int, frequency: float) -> list[tuple[Fluid, float]]:
    """(fluid, thickness in m) from leaf `near` to the next."""
    cavity, found = wall.cavities[near], []
    for thickness, is_porous in cavity.layers_behind(near):
        fluid = fill_fluid(wall.air, cavity, frequency) if is_porous else gap_fluid(wall, near, thickness, frequency)
        found.append((fluid, thickness))
    return found


def _resistivity_across_studs(wall: Wall, near: int) -> float:
    """Pa s/m². Each line of studs resists the air that passes it by `stud_resistance` ρc, spread over its bay."""
    if not (resistance := wall.mechanisms.stud_resistance * wall.air.density * wall.air.sound_speed):
        return 0.0
    return sum(resistance / layout.stud_spacing for layout in wall.layouts if layout.near == near)


def cavity_stiffness(wall: Wall, near: int, frequency: float, kx: Array, ky: Array) -> Faces:
    """The force per area with which the cavity behind leaf `near` resists unit displacements of its two leaves."""
    omega, layers = 2 * np.pi * float(frequency), cavity_layers(wall, near, frequency)
    across = _resistivity_across_studs(wall, near)
    distinct = {layer: layer_stiffness(*layer, omega, kx, ky, across) for layer in dict.fromkeys(layers)}
    stiffness = reduce(_in_series, (distinct[layer] for layer in layers))
    if admittance := wall.mechanisms.surface_admittance:
        return _with_admittance(stiffness, admittance / (1j * omega * wall.air.density * wall.air.sound_speed))
    return stiffness


def chained(cavities: list[Faces], zeros: Array) -> Chain:
    """The cavities as one tridiagonal stiffness over the leaves. `zeros` gives the shape and type of one entry."""
    own = np.zeros((len(cavities) + 1, *zeros.shape), dtype=zeros.dtype)
    for near, faces in enumerate(cavities):
        own[near] += faces.near
        own[near + 1] += faces.far
    return Chain([own, np.array([faces.cross for faces in cavities], dtype=zeros.dtype)] if cavities else [own])
