"""The wall's motion under a diffuse field at one line, solved closely enough to balance its power."""

from typing import NamedTuple

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.frame.receptance import FrameBlocks
from studwall.hybrid.operators.cavity import Faces
from studwall.hybrid.operators.plane_waves import PlaneWaves, radiating_shapes
from studwall.hybrid.operators.transmission import transmission_coefficient
from studwall.hybrid.solvers.fast.solving.load_solver import Operators

# The power that a leaf stores is some thirty times what it loses in a radian, so the residual must be that much smaller
# than the balance is to be.
_TOLERANCE = 1e-3


class DiffuseState(NamedTuple):
    """Sums over the loads stand for the whole diffuse field, whose load has the covariance Im D.

    `loads` are (loads, m, n) on the first leaf, `displacements` (loads, leaves, m, n), and `on_frame` (loads, points).
    """

    frequency: float
    waves: PlaneWaves
    cavities: list[Faces]
    frame: FrameBlocks
    loads: Array
    displacements: Array
    on_frame: Array


def diffuse_loads(band: Band, waves: PlaneWaves, frequency: float, count: int) -> Array:
    """All the field's shapes if it has few, and else `count` samples of it."""
    if radiating_shapes(band.wall, frequency) <= 3 * count:
        return waves.principal()
    generator = np.random.default_rng([band.problem.settings.seed, round(frequency)])
    return waves.random(generator, count) / np.float32(np.sqrt(count))


def diffuse_state(band: Band, frequency: float, count: int, operators: Operators | None = None) -> DiffuseState:
    """The band must be in single precision. The line's `operators` may be given, if they are at hand."""
    system, waves = operators or Operators.at(band, frequency)
    loads = diffuse_loads(band, waves, frequency, count)
    response = system.with_all_air().solve_with_frame(loads, _TOLERANCE)
    return DiffuseState(frequency, waves, system.cavities, system.frame, loads, *response)


def incident_power(band: Band) -> float:
    """The incident power in W: a diffuse field of mean square pressure p² = 1 Pa² brings p²S / (4ρc) to the wall."""
    air = band.wall.air
    return band.wall.area / (4 * air.density * air.sound_speed)


def scale_to_one_pascal(band: Band, frequency: float) -> float:
    """What a state is multiplied by to be that under 1 Pa rms.

    The last leaf then radiates ω/2 uᴴ Im D u, which must be τ times the incident power.
    """
    tau_per_trace = transmission_coefficient(band.wall, frequency, 1.0)
    return float(np.sqrt(incident_power(band) * tau_per_trace / (np.pi * frequency)))
