"""Which of a band's lines to solve: every second or fourth will do where τ is smooth."""

import numpy as np

from studwall.arrays import Array

# The fewest lines from which the roughness of τ is judged, in a draft and in a full run.
_FEWEST_IN_DRAFT, _FEWEST = 4, 8


def line_stages(count: int, is_draft: bool) -> list[range]:
    """Ever larger sets of evenly spaced lines, each of which holds the one before. The last is all of them."""
    stride = 1
    while count % (2 * stride) == 0 and count // (2 * stride) >= (_FEWEST_IN_DRAFT if is_draft else _FEWEST):
        stride *= 2
    strides = [stride >> halvings for halvings in range(stride.bit_length())]
    return [range(stride // 2 % own, count, own) for own in strides]


def skipping_variance(taus: Array, noise: Array, count: int) -> float:
    """The relative variance of the band's mean that comes of solving only these lines of `count`.

    Second differences of log τ measure the scatter about its trend (Wolter 1984), and the lines that were skipped
    are taken to scatter as much. `noise`, the lines' own variance, explains up to half of it.
    """
    if len(taus) == count:
        return 0.0
    weights = (taus / taus.mean())[1:-1]
    scatter = np.mean((np.diff(np.log(taus), 2) * np.maximum(weights, 1)) ** 2) / 6
    scatter = max(scatter - np.mean(noise / taus**2), scatter / 2)
    return float(scatter * (1 / len(taus) - 1 / count)) + 1e-12


def filled_in(chosen: range, taus: Array, count: int) -> Array:
    """τ at all lines: straight between the solved ones, and beyond them along the band's trend."""
    slope = np.polyfit(chosen, np.log(taus), 1)[0]
    trend = np.exp(slope * np.arange(count))
    return trend * np.interp(np.arange(count), chosen, taus / trend[chosen])
