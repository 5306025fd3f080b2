"""From the wall's response to its transmission coefficient."""

import numpy as np

from studwall.arrays import Array
from studwall.wall.wall import Wall


def transmission_coefficient(wall: Wall, frequency: float, trace: Array | float) -> Array:
    """τ, the share of a diffuse field's incident power that the wall passes on:

        τ = 16π / (k² S) · tr(Im D · H · Im D · Hᴴ).

    D is the direct-field stiffness, H the receptance from the first leaf to the last, k = ω/c, and S the wall's area.
    The `trace` has no unit. This is eq. 38 put into eq. 32, with a room's modal density n₁ = V ω² / (2π² c³), so that
    the room's volume cancels.
    """
    wavenumber = 2 * np.pi * frequency / wall.air.sound_speed
    return np.asarray(16 * np.pi / (wavenumber**2 * wall.area) * trace)
