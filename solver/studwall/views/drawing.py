"""The wall as it was modelled: a plan section, and the screws on each leaf."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from studwall.hybrid.frame.links import OnLeaf
from studwall.hybrid.sizes import frame_size
from studwall.views import style
from studwall.views.build_up import leaf_name
from studwall.views.section import plan_section
from studwall.views.units import Units
from studwall.wall.wall import Wall

_DETAIL_WIDTH_MM = 48 * 25.4
_FACES = {
    "board": "#d5d5d5",
    "bond": style.PINK,
    "fill": "#fbeab6",
    "resilient": "#b7a6d9",
    "channel": "#009e7355",
    "end grain": "#d9b382",
    "side grain": "#efdcbd",
}
_EDGES = {
    "board": style.GREY,
    "end grain": "#8a5a2b",
    "side grain": "#8a5a2b",
    "channel": style.GREEN,
    "steel": style.BLUE,
    "timber": "#8a5a2b",
    "clip": "black",
    "dab": "black",
}


@style.with_fixed_settings
def draw_section(wall: Wall, units: Units) -> Figure:
    """Draws the section to scale, with the first leaf on top, as a floor lies."""
    figure = style.new_figure(9, 1.75)
    axes = figure.add_subplot()
    section = plan_section(wall)
    for kind, z, thickness in section.layers:
        axes.axhspan(z, z + thickness, facecolor=_FACES[kind], edgecolor=_EDGES.get(kind, "none"), linewidth=0.5)
    for kind, segments in section.strokes:
        axes.add_collection(LineCollection(segments, colors=_EDGES[kind]))
    shown = min(section.width, max(_DETAIL_WIDTH_MM, 6 * section.depth) if section.strokes else 7 * section.depth)
    axes.set(xlim=(0, shown), ylim=(section.depth + 3, -3), aspect="equal")
    step = 12 * 25.4 if units.is_us else 250
    ticks = [step * count for count in range(int(shown / step) + 1)] if shown > step else [0, round(shown)]
    axes.set_xticks(ticks, [units.length(tick) for tick in ticks], size=9)
    # Names that would run into each other are joined.
    names: dict[float, list[str]] = {}
    for number, middle in enumerate(section.leaf_middles):
        beside = next((place for place in names if middle - place < 0.14 * section.depth), middle)
        names.setdefault(beside, []).append(leaf_name(wall, number))
    axes.set_yticks(list(names), [", ".join(joined) for joined in names.values()], size=9)
    axes.spines[:].set_visible(False)
    return figure


def _elevation(axes: Axes, wall: Wall, leaf: int, screws: list[OnLeaf], units: Units) -> None:
    for layout in wall.layouts:
        carrying = [stud for stud in layout.studs if leaf in stud.leaves]
        axes.vlines([stud.x for stud in carrying], 0, wall.height_m, color="#c9d9e6", linewidth=3)
        if leaf in layout.furred:
            axes.hlines(layout.channel_heights, 0, wall.width_m, color="#a5dccd", linewidth=3)
        for row, height in enumerate(layout.channel_heights if leaf in layout.furred and layout.frame.clips else ()):
            places = [stud.x for stud in layout.clipped_studs(leaf, row)]
            axes.plot(places, [height] * len(places), "s", color=style.ORANGE, markersize=6)
    for lining in wall.linings:
        if leaf == lining.new:
            axes.hlines(lining.channel_heights, 0, wall.width_m, color="#a5dccd", linewidth=3)
            dabs = lining.dab_centres
            axes.plot([x for x, _ in dabs], [y for _, y in dabs], "s", color=style.GREY)
    axes.plot([screw.x.centre for screw in screws], [screw.y.centre for screw in screws], "k.", markersize=3)
    axes.set(xlim=(0, wall.width_m), ylim=(0, wall.height_m), aspect="equal")
    axes.set_xticks([0, wall.width_m], ["0", units.span(wall.width_m)])
    axes.set_yticks([wall.height_m], [units.span(wall.height_m)])
    axes.set_title(f"{leaf_name(wall, leaf).capitalize()}: {len(screws)} screws", size=10)


@style.with_fixed_settings
def draw_fixings(wall: Wall, units: Units) -> Figure:
    count = len(wall.leaves)
    figure, panels = style.panels(
        count, count, 8 / max(2, count), min(5, 0.4 + 7 / max(2, count) * wall.height_m / wall.width_m)
    )
    links = [tie.link for placement in frame_size(wall).placed for tie in placement.ties]
    for leaf, axes in enumerate(panels):
        screws = [link for link in links if isinstance(link, OnLeaf) and link.is_screw and link.leaf == leaf]
        _elevation(axes, wall, leaf, screws, units)
    return figure
