"""What random loads have told of τ at a band's lines, and how far it can be trusted.

Each load may come with a control: a rough value of its τ, over the mean of that, which is known exactly. A line whose
loads happened to have high controls is scaled down to match: a control variate, in the form of a ratio.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from studwall.arrays import Array

# Fewer strata would gain little, and would make the scatter harder to judge.
_FEWEST_STRATA, _MOST_STRATA = 4, 20
_MOST_AT_ONCE = 64
# The share of τ that follows the control, as it is believed before any loads, and how many loads that belief is worth.
_USUAL_SHARE, _LOADS_OF_BELIEF, _LARGEST_SHARE = 0.7, 3, 0.97


class _Moments(NamedTuple):
    """The means of τ and of the control, and their sums of products about the means of the strata."""

    tau: float = 0.0
    control: float = 1.0
    tau_tau: float = 0.0
    tau_control: float = 0.0
    control_control: float = 0.0
    freedom: int = 0
    loads: int = 0


@dataclass
class Estimate:
    """What is known of one line: its value, or τ and the control under each load so far, in rounds of `strata`."""

    strata: int = 1
    is_whole: bool = False
    moments: _Moments = _Moments()
    _samples: Array = field(default_factory=lambda: np.empty((2, 0)))

    def settle(self, tau: float) -> None:
        self.is_whole, self.moments = True, _Moments(tau, loads=1)

    def add(self, taus: Array, controls: Array | None = None) -> None:
        """Whole rounds."""
        controls = np.ones(len(taus)) if controls is None else controls
        self._samples = samples = np.concatenate([self._samples, [taus, controls]], axis=1)
        rounds, count = samples.reshape(2, -1, self.strata), samples.shape[1]
        deviations = (rounds - rounds.sum(axis=1, keepdims=True) * (self.strata / count)).reshape(2, -1)
        (tau_tau, tau_control), (_, control_control) = (deviations @ deviations.T).tolist()
        tau, control = (samples.sum(axis=1) / count).tolist()
        self.moments = _Moments(tau, control, tau_tau, tau_control, control_control, count - self.strata, count)

    def plan_rounds(self, wanted: int) -> list[int]:
        """How many loads to draw at a time, for about `wanted` more. It takes two rounds to see the scatter.

        Where many more are wanted, it starts afresh, for finer strata are worth more than the loads so far.
        """
        finer, rounds = min(_MOST_STRATA, wanted // 2), -(-wanted // self.strata)
        if finer >= _FEWEST_STRATA and finer > self.strata and wanted >= 1.5 * self.moments.loads:
            self._samples, self.strata, rounds = np.empty((2, 0)), finer, wanted // finer
        at_once = _MOST_AT_ONCE // self.strata
        return [min(at_once, rounds - done) * self.strata for done in range(0, rounds, at_once)]


class Summary(NamedTuple):
    """For each line: τ, the variance of one load, and the number of loads. `scatter` is the band's, relative to τ²."""

    taus: Array
    scatters: Array
    counts: Array
    scatter: float | None


def summarised(estimates: list[Estimate]) -> Summary:
    """A few loads that miss a line's rare large values look both low and steady. So no line is taken to scatter less
    than its band does on the whole, or the loads would stop early with too small an error.
    """
    means, controls, tau_tau, tau_control, control_control, freedom, counts = np.array(
        [estimate.moments for estimate in estimates]
    ).T
    share, taus, seen = _USUAL_SHARE, means / (1 + _USUAL_SHARE * (controls - 1)), freedom.sum()
    if spread := taus**2 @ control_control:
        share = (seen * (taus @ tau_control) / spread + _LOADS_OF_BELIEF * share) / (seen + _LOADS_OF_BELIEF)
        share = min(max(share, 0), _LARGEST_SHARE)
    scales = 1 + share * (controls - 1)
    taus = means / scales
    if not seen:
        return Summary(taus, np.zeros(len(taus)), counts.astype(int), None)
    squares = (tau_tau - 2 * share * taus * tau_control + (share * taus) ** 2 * control_control) / scales**2
    scatter = float(squares.sum() / (taus**2 @ freedom))
    is_random = [not estimate.is_whole for estimate in estimates]
    scatters = np.maximum(squares / np.maximum(freedom, 1), scatter * taus**2) * is_random
    return Summary(taus, scatters, counts.astype(int), scatter)
