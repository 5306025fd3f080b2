"""Pictures of a stud study."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from studwall.prediction.stud_response import WallResponse
from studwall.studies.stud.stud_alone import StudStudy
from studwall.views import style
from studwall.views.deformation import draw_section

LABELS = {
    "bending_across": "bending across the wall",
    "bending_along": "bending along the wall",
    "torsion": "torsion",
    "stretching": "stretching",
    "web": "web deforms",
    "flanges": "flanges deform",
    "lips": "lips deform",
}
_SHARE_COLOURS = ("#08457e", style.BLUE, style.SKY, "#bfe0f5", style.ORANGE, style.YELLOW, "#f5dd9a")


@style.with_fixed_settings
def sections(study: StudStudy) -> Figure:
    kept = sorted(study.shapes)
    shown = kept[:12] + kept[12:][-12:]
    figure, panels = style.panels(len(shown), 6, 1.4, 1.8)
    for axes, index in zip(panels, shown, strict=True):
        draw_section(axes, study.skin, study.shapes[index], f"{index + 1}: {study.frequencies_hz[index]:.0f} Hz")
    return figure


@style.with_fixed_settings
def energy(study: StudStudy) -> Figure:
    figure = style.new_figure(8, 4.2)
    axes = figure.add_subplot()
    steps, group = np.unique(np.round(3 * np.log2(study.frequencies_hz / 1000)), return_inverse=True)
    edges = 1000 * 2 ** ((steps - 0.46) / 3)
    bottom = np.zeros(len(steps))
    for (name, shares), colour in zip(study.shares.items(), _SHARE_COLOURS, strict=True):
        mean = np.bincount(group, shares) / np.bincount(group)
        axes.bar(edges, mean, edges * (2 ** (0.92 / 3) - 1), bottom, align="edge", color=colour, label=LABELS[name])
        bottom = bottom + mean
    axes.set(xscale="log", ylim=(0, 1), xlabel="Frequency (Hz)", ylabel="Share of kinetic energy")
    axes.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper center", ncols=4, fontsize=9, frameon=False)
    return figure


@style.with_fixed_settings
def dispersion(study: StudStudy) -> Figure:
    figure = style.new_figure(8, 4.5)
    axes = style.tidy(figure.add_subplot())
    assert study.dispersion_hz is not None
    axes.plot(study.wavenumbers, study.dispersion_hz, color=style.BLUE, linewidth=1)
    board = (study.wavenumbers / study.wall.leaf1.bending_wavenumber(1.0)) ** 2
    axes.plot(study.wavenumbers, board, "--", color=style.ORANGE, label="bending waves on leaf 1")
    axes.set(xscale="log", yscale="log", xlabel="Wavenumber along the stud (rad/m)", ylabel="Frequency (Hz)")
    axes.set(
        xlim=study.wavenumbers[[0, -1]],
        ylim=(min(5, study.transfer_frequencies_hz[0]), study.transfer_frequencies_hz[-1]),
    )
    axes.legend(loc="lower right")
    return figure


@style.with_fixed_settings
def transfer(study: StudStudy) -> Figure:
    figure = style.new_figure(8, 4)
    axes = style.tidy(figure.add_subplot())
    axes.loglog(study.transfer_frequencies_hz, np.abs(study.transfer_stiffness), color=style.BLUE, label="this mesh")
    if study.finer_transfer_stiffness is not None:
        finer = np.abs(study.finer_transfer_stiffness)
        axes.loglog(study.transfer_frequencies_hz, finer, "--", color=style.ORANGE, label="finer mesh")
        axes.legend()
    axes.set(xlabel="Frequency (Hz)", ylabel="Transfer stiffness (N/m per m of stud)")
    axes.xaxis.set_major_formatter("{x:g}")
    return figure


@style.with_fixed_settings
def in_wall(responses: Sequence[WallResponse]) -> Figure:
    figure, panels = style.panels(2 * len(responses), 2, 4, 2.7)
    for response, section, bars in zip(responses, panels[::2], panels[1::2], strict=True):
        busiest = response.busiest_stud
        title = f"{response.frequency_hz:g} Hz: the stud at {busiest.position:.2f} m"
        draw_section(section, busiest.skin, busiest.motion, title)
        places = np.arange(1, len(response.studs) + 1)
        bars.bar(places - 0.2, [1e6 * stud.power_in for stud in response.studs], 0.4, color=style.BLUE, label="in")
        bars.bar(
            places + 0.2,
            [1e6 * stud.power_out for stud in response.studs],
            0.4,
            color=style.ORANGE,
            label="passed on",
        )
        style.tidy(bars).set(xlabel="Stud, from the left", ylabel="Power (µW)", xticks=places)
    figure.legend(*panels[1].get_legend_handles_labels(), loc="outside upper right", ncols=2, frameon=False)
    return figure
