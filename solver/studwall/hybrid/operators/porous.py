"""Air and fibrous fills as equivalent fluids."""

import cmath
import math
from typing import NamedTuple

from studwall.wall.cavity import Cavity
from studwall.wall.materials import Air
from studwall.wall.wall import Wall

PUBLISHED_REVERBERATION_TIME = 2.0


class Fluid(NamedTuple):
    """kg/m³ and Pa. A passive fluid has Im density <= 0 and Im bulk modulus >= 0."""

    density: complex
    bulk_modulus: complex


def miki(air: Air, resistivity: float, frequency: float) -> Fluid:
    """Van den Wyngaert (2018), eqs. 13 and 14. Where the fit would give out energy, that part is set to zero."""
    ratio = 1e3 * frequency / resistivity
    speed = air.sound_speed / (1 + (7.81 - 11.41j) * ratio**-0.618)
    impedance = air.density * air.sound_speed * (1 + (5.50 - 8.43j) * ratio**-0.632)
    modulus = impedance * speed
    return Fluid(impedance / speed, complex(modulus.real, max(modulus.imag, 0.0)))


def johnson_champoux_allard(air: Air, fill: Cavity, frequency: float) -> Fluid:
    """Johnson's density and Champoux and Allard's bulk modulus, both divided by the porosity."""
    assert fill.flow_resistivity and fill.porosity and fill.tortuosity
    assert fill.viscous_length_um and fill.thermal_length_um
    inertia = 1j * math.tau * frequency * air.density
    drag = fill.flow_resistivity * fill.porosity / fill.tortuosity
    boundary_layer = cmath.sqrt(1 + 4 * inertia * air.viscosity / (drag * fill.viscous_length_um * 1e-6) ** 2)
    density = air.density * fill.tortuosity * (1 + drag * boundary_layer / inertia)
    thermal = inertia * air.prandtl * (fill.thermal_length_um * 1e-6) ** 2 / (8 * air.viscosity)
    isothermal_share = 1 / (1 + cmath.sqrt(1 + thermal / 2) / thermal)
    modulus = air.bulk_modulus / (air.heat_ratio - (air.heat_ratio - 1) * isothermal_share)
    return Fluid(density / fill.porosity, modulus / fill.porosity)


def fill_fluid(air: Air, fill: Cavity, frequency: float) -> Fluid:
    assert fill.flow_resistivity is not None
    if fill.porous_model == "jca":
        fluid = johnson_champoux_allard(air, fill, frequency)
    else:
        fluid = miki(air, fill.flow_resistivity, frequency)
    if not fill.limp:
        return fluid
    # Panneton's limp frame: the fibres have mass but no stiffness, and are dragged along.
    total = (fill.fill_density or 0.0) + (fill.porosity or 1.0) * air.density
    density = (total * fluid.density - air.density**2) / (total + fluid.density - 2 * air.density)
    return Fluid(density, fluid.bulk_modulus)


def _between_faces(air: Air, half_width: float, frequency: float) -> Fluid:
    """Air in a slit, with the viscous and thermal boundary layers of its faces (Zwikker and Kosten 1949).

    In a wide slit this is a surface admittance of k (δv + (γ - 1) δt) (1 + i) / 2, with δ the layers' thicknesses.
    """
    viscous = half_width * cmath.sqrt(1j * math.tau * frequency * air.density / air.viscosity)
    thermal = viscous * math.sqrt(air.prandtl)
    density = air.density / (1 - cmath.tanh(viscous) / viscous)
    return Fluid(density, air.bulk_modulus / (1 + (air.heat_ratio - 1) * cmath.tanh(thermal) / thermal))


def gap_fluid(wall: Wall, near: int, thickness: float, frequency: float) -> Fluid:
    """A layer of free air, `thickness` m deep, behind leaf `near`.

    A reverberation time T is the loss factor 4.4π/(ωT) of Van den Wyngaert (2018), eq. 12. Beside a partial fill, waves
    that graze along the gap would miss the wool; studs scatter them into it, with the loss factor `fill_scattering`.
    """
    air, mechanisms, cavity = wall.air, wall.mechanisms, wall.cavities[near]
    fluid, time = Fluid(air.density, air.bulk_modulus), cavity.reverberation_time_s
    if mechanisms.surface_admittance is None:
        # Beside a fill, the layer has one hard face: it is half of a slit.
        fluid = _between_faces(air, thickness if cavity.is_filled else thickness / 2, frequency)
    elif time is None and not (cavity.is_filled or mechanisms.surface_admittance):
        time = PUBLISHED_REVERBERATION_TIME
    loss_factor = mechanisms.cavity_loss_factor + (2.2 / (frequency * time) if time else 0.0)
    if cavity.is_filled and (wall.frame, wall.frame2)[near] is not None:
        loss_factor += mechanisms.fill_scattering
    return Fluid(fluid.density, fluid.bulk_modulus / (1 - 1j * loss_factor))


def range_warnings(key: str, cavity: Cavity, lowest_hz: float) -> list[str]:
    """Where the bands solved lie far outside what Miki fitted.

    The fit's range is 0.01 < f/σ < 1. Above it, the fill tends to free air as it should; below, the fit stays passive
    for one more decade, and only beyond that is there something to say.
    """
    resistivity = cavity.flow_resistivity
    if resistivity is None or cavity.porous_model != "miki" or lowest_hz * 2 ** (-1 / 6) >= 0.00105 * resistivity:
        return []
    return [
        f"{key}.flow_resistivity: Miki's fit is extrapolated below {0.01 * resistivity:.0f} Hz; "
        f"below {0.00105 * resistivity:.0f} Hz it would give out energy, so its bulk loss is held at zero"
    ]
