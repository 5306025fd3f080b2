"""The plan of a search for a better stud."""

from collections.abc import Mapping
from os import PathLike
from typing import Annotated, Any, Literal, NamedTuple

from studwall.batch import machine
from studwall.errors import InputError
from studwall.hybrid import sizes
from studwall.hybrid.settings import Settings
from studwall.io.plans.sweep_file import base_wall, read_plan
from studwall.io.walls.wall_file import build_wall
from studwall.wall.base import AnyCase, KeyedError, Number, Part, Range, Whole
from studwall.wall.sections import NamedProfile, PolylineProfile
from studwall.wall.wall import Wall


class OptimiseFile(Part):
    format_version: Annotated[Literal[1], AnyCase] = 1
    wall: Any
    objective: Annotated[Literal["rw", "rw_ctr", "stc"], AnyCase] = "rw"
    max_steel_ratio: Annotated[Number, Range(0.3, 5)] = 1.15
    min_stiffness_ratio: Annotated[Number, Range(0, 5)] = 1.0
    min_push_ratio: Annotated[Number, Range(0, 1000)] = 1.0
    min_buckling_ratio: Annotated[Number, Range(0, 5)] = 0.9
    evaluations: Annotated[Whole, Range(1, 10_000)] = 200
    seed: Annotated[Whole, Range(0, 2**32 - 1)] = 0
    slots: bool = False
    min_bend_radius_mm: Annotated[Number, Range(0.3, 10, "mm")] = 1.0
    min_segment_mm: Annotated[Number, Range(1, 30, "mm")] = 4.0
    min_thickness_mm: Annotated[Number, Range(0.1, 5, "mm")] = 0.4


class Search(NamedTuple):
    """`settings` are those of the full solves."""

    plan: OptimiseFile
    wall: Wall
    settings: Settings


def load_search(given: str | PathLike[str] | Mapping[str, Any]) -> Search:
    plan, folder, source = read_plan(OptimiseFile, given)
    try:
        _, table, file = base_wall(plan.wall, folder)
        wall = build_wall(table, file.parent, file)
        if wall.frame is None or not isinstance(wall.frame.stud, NamedProfile | PolylineProfile):
            raise KeyedError("wall", "needs a [frame] of steel studs, given as a named shape or a polyline")
        near, far = wall.frame.stud.flanges
        if max(abs(near.heel - far.heel), abs(near.tip - far.tip)) > 1e-4:
            raise KeyedError("wall", "its stud's flanges must be equal and face each other, as those of a C do")
        settings = Settings(max_hz=4000 if plan.objective == "stc" else 3150)
        sizes.check_size(wall, settings, machine.memory_budget(), file)
    except KeyedError as error:
        raise InputError(f"{source}: {error.key}: {error}") from None
    except InputError as error:
        raise InputError(f"{source}: wall: {error}") from None
    return Search(plan, wall, settings)
