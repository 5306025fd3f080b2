"""A stud's cross-section, drawn as it deforms."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from studwall.arrays import Array
from studwall.studs.deformation import deformed_section
from studwall.studs.surface import Surface
from studwall.views import style


def draw_section(axes: Axes, skin: Surface, translations: Array, title: str) -> None:
    """The section where it moves most. A complex motion is drawn at the instant when it is largest there."""
    peak = translations[:, ::2].ravel()[np.abs(translations[:, ::2]).argmax()]
    points, motion, height = deformed_section(skin, (translations * np.conj(peak)).real)
    size = np.ptp(points.reshape(-1, 2), axis=0).max()
    # Scaled by the whole motion, so that a mode along the stud's length does not look like a deformation.
    moved = points + motion * 0.16 * size / (np.abs(translations).max() * np.abs(peak))
    axes.add_collection(LineCollection(list(points), colors="#bbbbbb", linewidths=1))
    axes.add_collection(LineCollection(list(moved), colors=style.BLUE, linewidths=1.6))
    low = points.min(axis=(0, 1)) - 0.22 * size
    high = points.max(axis=(0, 1)) + 0.22 * size
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_title(f"{title}\n{height:.2f} m up", size=8)
    axes.set_axis_off()
