"""How much R scatters over an ensemble of diffuse rooms, which share a volume and a reverberation time."""

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.lines import DB_PER_RELATIVE, Lines
from studwall.ratings import bands
from studwall.wall.wall import Wall

# A point source drives each mode by a squared Gaussian, whose mean square is 3. ISO 10140 asks for two positions.
_SOURCE_PEAKINESS = 2.0


def _band_averaged(overlap: Array, widths: Array) -> tuple[Array, Array]:
    """The two terms of Cotoni, Langley and Kidner (2005), for the modes' strengths and for their spacing.

    A room's relative variance is (α - 1) times the first plus the second, where α is the peakiness of its modes'
    loads. `overlap` is the modal overlap, and `widths` the band's width in modal bandwidths.
    """
    logarithm = np.log1p(widths**2) / widths**2
    return (2 * np.arctan(widths) / widths - logarithm) / (np.pi * overlap), logarithm / (np.pi * overlap) ** 2


def room_scatter_db(wall: Wall, bands_hz: tuple[int, ...], lines: Lines) -> Array:
    """The standard deviation of R in each band (Langley and Cotoni 2007; Reynders 2014).

    A room's mode meets the wall through N independent shapes, so its coupling has a peakiness of α = 1 + 2/N. A wall
    transmits mostly at one angle, so N is taken as the root of the number of its modes that radiate. A band that
    transmits at a few lines averages over that much less of its width. The source room's energy is measured, so
    only its modes' strengths count.
    """
    laboratory, speed = wall.laboratory, wall.air.sound_speed
    centres = np.array([bands.centre(band) for band in bands_hz])
    width_hz = centres * (2 ** (1 / 6) - 2 ** (-1 / 6)) * lines.tau.mean(axis=1) ** 2 / np.mean(lines.tau**2, axis=1)
    shapes = np.sqrt(1 + np.pi * wall.area * (centres / speed) ** 2)

    def terms(volume: float, reverberation_time: float) -> tuple[Array, Array]:
        modal_bandwidth_hz = 2.2 / reverberation_time
        modes_per_hz = 4 * np.pi * volume * centres**2 / speed**3
        return _band_averaged(modes_per_hz * modal_bandwidth_hz, width_hz / modal_bandwidth_hz)

    source, _ = terms(laboratory.source_volume_m3, laboratory.source_reverberation_time_s)
    receiver, spacing = terms(laboratory.receiving_volume_m3, laboratory.receiving_reverberation_time_s)
    relative_variance = 2 / shapes * (_SOURCE_PEAKINESS * source + receiver) + spacing
    # An energy that scatters is close to lognormal.
    return DB_PER_RELATIVE * np.sqrt(np.log1p(relative_variance))
