"""The transmission of slits and round holes, over the power that falls on their own area."""

import numpy as np

from studwall.arrays import Array


def slit(wavenumber: Array, width: float, depth: float, is_at_edge: bool) -> Array:
    """τ of a long slit in a diffuse field, after Gomperts (1964). With K = kw, L = d/w and the end correction e,

        τ = 8 K cos²(Ke) / (2n² (sin²(K (L + 2e)) / cos²(Ke) + K²/(2n²) · (1 + cos(K (L + 2e)) cos(KL)))),
        e = (ln(8/K) - γ) / π.

    n is 1 in the middle of a wall, and ½ along an edge, where the floor mirrors the slit. It holds for K < 1.
    """
    mirrored = 0.5 if is_at_edge else 1.0
    across = wavenumber * width
    end = across * (np.log(8 / across) - np.euler_gamma) / np.pi
    through = wavenumber * depth + 2 * end
    reactive = np.sin(through) ** 2 / np.cos(end) ** 2
    resistive = across**2 / (2 * mirrored**2) * (1 + np.cos(through) * np.cos(wavenumber * depth))
    return 8 * across * np.cos(end) ** 2 / (2 * mirrored**2 * (reactive + resistive))


def hole(wavenumber: Array, radius: float, depth: float) -> Array:
    """τ of a round hole in a diffuse field, after Wilson and Soroka (1965).

    With a piston's impedance R + iX at each end, a wave that arrives square on has

        τ₀ = 4R / (4R² (cos kd - X sin kd)² + ((R² - X² + 1) sin kd + 2X cos kd)²),
        R = 1 - J₁(2ka)/ka,    X = H₁(2ka)/ka.

    A slanting wave brings less power, but drives the piston as its directivity says. Over all directions that
    multiplies τ₀ by 4R/(ka)², which is 2 for a small hole. The factor falls to 1 just where cross modes begin to pass,
    and it is held there, for those then carry the slanting waves.
    """
    # SciPy is slow to import, and a process that only draws a report needs none of it.
    from scipy.special import j1, struve

    size = wavenumber * radius
    resistance = 1 - j1(2 * size) / size
    reactance = struve(1, 2 * size) / size
    cosine = np.cos(wavenumber * depth)
    sine = np.sin(wavenumber * depth)
    in_phase = 2 * resistance * (cosine - reactance * sine)
    in_quadrature = (resistance**2 - reactance**2 + 1) * sine + 2 * reactance * cosine
    square_on = 4 * resistance / (in_phase**2 + in_quadrature**2)
    return square_on * np.maximum(4 * resistance / size**2, 1)
