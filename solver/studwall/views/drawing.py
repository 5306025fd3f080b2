"""The wall as it was modelled: a plan section, and the screws on each leaf."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from studwall.hybrid.frame.framing import placements
from studwall.hybrid.frame.links import OnLeaf
from studwall.views import style
from studwall.views.section import plan_section
from studwall.wall.wall import Wall

_DETAIL_WIDTH_MM = 1100
_FACES = {"board": "#d5d5d5", "bond": style.PINK, "fill": "#fbeab6", "channel": "#009e7355"}
_EDGES = {"board": style.GREY, "channel": style.GREEN, "steel": style.BLUE, "timber": "#8a5a2b", "clip": "black"}


def _plan(axes: Axes, wall: Wall) -> None:
    section = plan_section(wall)
    for kind, z, thickness in section.layers:
        axes.axhspan(z, z + thickness, facecolor=_FACES[kind], edgecolor=_EDGES.get(kind, "none"), linewidth=0.5)
    for kind, segments in section.strokes:
        axes.add_collection(LineCollection(segments, colors=_EDGES[kind]))
    shown = min(section.width, max(_DETAIL_WIDTH_MM, 5 * section.depth) if section.strokes else 8 * section.depth)
    axes.set(xlim=(0, shown), ylim=(-4, section.depth + 4), aspect="equal", xlabel="mm from the left edge")
    axes.set_yticks(section.leaf_middles, [f"leaf {number + 1}" for number in range(len(wall.leaves))])
    axes.set_title(f"Plan section; {section.depth:.4g} mm in all", size=10)


def _elevation(axes: Axes, wall: Wall, leaf: int, screws: list[OnLeaf]) -> None:
    for layout in wall.layouts:
        carrying = [stud for stud in layout.studs if leaf in stud.leaves]
        axes.vlines([stud.x for stud in carrying], 0, wall.height_m, color="#c9d9e6", linewidth=3)
        if leaf in layout.furred:
            axes.hlines(layout.channel_heights, 0, wall.width_m, color="#a5dccd", linewidth=3)
        for row, height in enumerate(layout.channel_heights if leaf in layout.furred and layout.frame.clips else ()):
            places = [stud.x for stud in layout.clipped_studs(leaf, row)]
            axes.plot(places, [height] * len(places), "s", color=style.ORANGE, markersize=6)
    axes.plot([screw.x.centre for screw in screws], [screw.y.centre for screw in screws], "k.", markersize=3)
    axes.set(xlim=(0, wall.width_m), ylim=(0, wall.height_m), aspect="equal", xlabel="m")
    axes.set_title(f"Leaf {leaf + 1}: {len(screws)} fixings", size=10)


@style.with_fixed_settings
def draw_wall(wall: Wall) -> Figure:
    count = len(wall.leaves)
    figure = style.new_figure(8, 2.6 + min(5, 7.6 / max(2, count) * wall.height_m / wall.width_m))
    grid = figure.add_gridspec(2, count, height_ratios=(2, 3))
    _plan(figure.add_subplot(grid[0, :]), wall)
    links = [tie.link for placement in placements(wall) for tie in placement.ties]
    for leaf in range(count):
        screws = [link for link in links if isinstance(link, OnLeaf) and link.is_screw and link.leaf == leaf]
        _elevation(figure.add_subplot(grid[1, leaf]), wall, leaf, screws)
    return figure
