"""A band's transmission round the wall: computed, or as the laboratory states it."""

from itertools import pairwise

import numpy as np

from studwall.hybrid.band import Band
from studwall.hybrid.operators.perimeter import flanking_transmission, perimeter_trace
from studwall.hybrid.operators.transmission import transmission_coefficient

# The modes' resonances are integrated exactly within a step, so only the radiation's change is sampled by these.
_STEPS = 2


def perimeter_tau(band: Band, centre_hz: float) -> float:
    """The mean τ of that path over the third of an octave round `centre_hz`. It adds to the wall's own τ."""
    wall = band.wall
    if band.problem.frame_path_only:
        return 0.0
    if wall.laboratory.flanking_limit_db:
        return flanking_transmission(wall, centre_hz)
    if not wall.has_perimeter_path:
        return 0.0
    taus = []
    for step in pairwise(centre_hz * np.logspace(-1 / 6, 1 / 6, _STEPS + 1, base=2)):
        edges_hz = np.array(step)
        middle_hz = edges_hz.mean()
        radiation = band.radiation(middle_hz).diagonal(*band.transforms)
        trace = perimeter_trace(wall, band.x, band.y, radiation, edges_hz)
        taus.append(transmission_coefficient(wall, middle_hz, trace))
    return float(np.mean(taus))
