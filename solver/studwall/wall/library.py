"""Named boards, wools, framing materials and studs, each with the source of its values.

"Assumed" marks a typical value that was not read from a source.
"""

import copy
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from studwall.notebook import html_table


class Entry(NamedTuple):
    values: dict[str, Any]
    source: str


_HYBRID = "Van den Wyngaert, Schevenels and Reynders (2018), section 3.1"
_DAVY = "Davy (2012), section V"
_NORGIPS = "mass: Norgips technical specifications; wave speed, Poisson and loss as plasterboard-12.5"
_AS_DAVY = "wave speed, Poisson and loss as gypsum-13"
_MASONRY = "assumed; the loss factor is the internal one, and the laboratory's edges add theirs"
_SSMA = "Steel Stud Manufacturers Association (SSMA) product catalogue"


def _board(thickness_mm: float, density: float, modulus_gpa: float, source: str, **more: float) -> Entry:
    values = {"thickness_mm": thickness_mm, "density": density, "youngs_modulus_gpa": modulus_gpa}
    return Entry({**values, "poisson": 0.3, "loss_factor": 0.03, **more}, source)


def _sheet(density: float, modulus_gpa: float, poisson: float, loss_factor: float, source: str, **more: Any) -> Entry:
    """A material that comes in any thickness."""
    values = {"density": density, "youngs_modulus_gpa": modulus_gpa, "poisson": poisson, "loss_factor": loss_factor}
    return Entry(values | more, source)


BOARDS = {
    "plasterboard-12.5": _board(12.5, 720, 2.5, _HYBRID),
    "plasterboard-15": _board(15, 720, 2.5, _HYBRID),
    "fire-board-15": _board(15, 833, 2.9, _NORGIPS),
    "dense-board-12.5": _board(12.5, 960, 3.3, _NORGIPS),
    "gypsum-13": _board(13, 770, 2.2, _DAVY),
    "gypsum-16": _board(16, 770, 2.2, _DAVY),
    "regular-12.7": _board(12.7, 615, 1.76, f"mass assumed (1.6 lb/ft²); {_AS_DAVY}"),
    "type-x-12.7": _board(12.7, 772, 2.2, f"mass: Mahn, Skoda and Cunha (NRC, 2024), Type C; {_AS_DAVY}"),
    "type-x-15.9": _board(15.9, 705, 2.0, f"mass assumed (2.3 lb/ft²); {_AS_DAVY}"),
    "gypsum-fibre-12.5": _board(12.5, 1150, 3.8, "assumed", loss_factor=0.02),
    "osb-12": _board(12, 600, 2.0, "assumed; strong axis upright", youngs_modulus_vertical_gpa=4.9, loss_factor=0.02),
    "glass": _sheet(2500, 70, 0.23, 0.03, "assumed: soda-lime float glass, with the loss factor of a glazed pane"),
    "plywood": _sheet(550, 6, 0.3, 0.03, "assumed; the mean of the two directions"),
    "chipboard": _sheet(680, 3, 0.3, 0.03, "assumed"),
    "steel-sheet": _sheet(7800, 210, 0.3, 0.01, "assumed; the loss factor is that of a mounted sheet"),
    "concrete": _sheet(2300, 30, 0.2, 0.006, _MASONRY, masonry=True),
    "masonry": _sheet(1800, 11, 0.2, 0.01, _MASONRY, masonry=True),
}

BONDS = {
    "damping-compound": Entry(
        {"thickness_mm": 0.5, "shear_modulus_mpa": 0.5, "loss_factor": 1.0, "frequency_exponent": 0.5},
        "assumed: a soft acrylic in its transition, where a loss factor of 1 goes with a modulus that rises as √f",
    ),
    "pvb": Entry({"thickness_mm": 0.76, "shear_modulus_mpa": 150, "loss_factor": 0.2}, "assumed: ordinary, at 20 °C"),
    "acoustic-pvb": Entry(
        {"thickness_mm": 0.76, "shear_modulus_mpa": 8, "loss_factor": 0.9, "frequency_exponent": 0.47},
        "assumed: with a soft core, at 20 °C",
    ),
}

CLIPS = {
    "rubber-clip": Entry(
        {"stiffness": 2.5e5, "loss_factor": 0.15}, "assumed: rubber that resonates at 20 Hz under a load of 16 kg"
    ),
}

WOOLS = {
    "mineral-wool": Entry({"flow_resistivity": 5000, "fill_density": 15}, f"{_HYBRID}; density assumed"),
    "glass-wool-slab": Entry(
        {"flow_resistivity": 7000, "fill_density": 14},
        "Isover Sweden's figures for Piano (2012), second-hand",
    ),
    "glass-fibre-batt": Entry(
        {"flow_resistivity": 4800, "fill_density": 12.2}, "89 mm batt, as tabulated in Roxul's AFB brochure"
    ),
    "stone-wool-batt": Entry({"flow_resistivity": 12700, "fill_density": 33}, "assumed"),
    "cellulose": Entry({"flow_resistivity": 33000, "fill_density": 49}, "assumed"),
}

METALS = {
    "steel": Entry({"density": 7800, "youngs_modulus_gpa": 210, "poisson": 0.25, "loss_factor": 0.02}, _HYBRID),
}


def _softwood(grade: str, density: float, along_gpa: float, shear_gpa: float) -> Entry:
    values = {
        "density": density,
        "youngs_modulus_gpa": along_gpa,
        "shear_modulus_gpa": shear_gpa,
        "cross_grain_modulus_gpa": 0.61,
        "rolling_shear_modulus_gpa": 0.091,
        "poisson": 0.43,
        "loss_factor": 0.02,
    }
    return Entry(
        values,
        f"along the grain: strength class {grade} of EN 338, second-hand; across it: Sitka spruce, "
        "Acta Acustica (2025), article aacus240113, table 5; loss assumed",
    )


TIMBERS = {"softwood": _softwood("C24", 420, 11, 0.69), "softwood-c16": _softwood("C16", 370, 8, 0.5)}

# SSMA design thickness in mm. Gauge 20 is the structural one.
GAUGES = {25: 0.478, 22: 0.719, 20: 0.879, 18: 1.146, 16: 1.438, 14: 1.811, 12: 2.583}


def _c_stud(depth_mm: float, flange_mm: float, lip_mm: float, thickness_mm: float, source: str) -> Entry:
    sizes = {"depth_mm": depth_mm, "flange_mm": flange_mm, "lip_mm": lip_mm, "thickness_mm": thickness_mm}
    return Entry({"shape": "C", **sizes}, source)


def _timber_stud(depth_mm: float, width_mm: float, source: str) -> Entry:
    return Entry({"shape": "timber", "depth_mm": depth_mm, "width_mm": width_mm}, source)


STUDS = {
    **{f"cw{depth}": _c_stud(depth, 50, 6, 0.6, f"{_HYBRID}; lips assumed") for depth in (50, 75, 100)},
    "250s125-18": _c_stud(63.5, 31.8, 4.8, GAUGES[25], _SSMA),
    "362s125-18": _c_stud(92, 31.8, 4.8, GAUGES[25], _SSMA),
    "362s162-33": _c_stud(92, 41.3, 12.7, GAUGES[20], _SSMA),
    "362s162-43": _c_stud(92, 41.3, 12.7, GAUGES[18], _SSMA),
    "362s162-54": _c_stud(92, 41.3, 12.7, GAUGES[16], _SSMA),
    "600s162-33": _c_stud(152, 41.3, 12.7, GAUGES[20], _SSMA),
    "2x4": _timber_stud(89, 38, "North American dressed size"),
    "2x6": _timber_stud(140, 38, "North American dressed size"),
    "45x70": _timber_stud(70, 45, "European planed size"),
    "45x95": _timber_stud(95, 45, "European planed size"),
}

SHELVES = {
    "boards": BOARDS,
    "bonds": BONDS,
    "wools": WOOLS,
    "metals": METALS,
    "timbers": TIMBERS,
    "studs": STUDS,
    "clips": CLIPS,
}


class Library(Mapping[str, dict[str, Entry]]):
    """The named materials and studs, shelf by shelf. Each entry has its `values` and their `source`.

    A shelf is a copy, so changing it changes no wall.

    Examples:
        >>> list(studwall.library)
        ['boards', 'bonds', 'wools', 'metals', 'timbers', 'studs', 'clips']
        >>> studwall.library.boards["plasterboard-12.5"].values["density"]
        720
    """

    def __getitem__(self, shelf: str) -> dict[str, Entry]:
        return copy.deepcopy(SHELVES[shelf])

    def __getattr__(self, shelf: str) -> dict[str, Entry]:
        if shelf.lower() not in SHELVES:
            raise AttributeError(f"the library has no shelf {shelf!r}; choose from {', '.join(SHELVES)}")
        return self[shelf.lower()]

    def __iter__(self) -> Iterator[str]:
        return iter(SHELVES)

    def __len__(self) -> int:
        return len(SHELVES)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *SHELVES]

    def __repr__(self) -> str:
        return f"Library({', '.join(f'{len(shelf)} {name}' for name, shelf in SHELVES.items())})"

    def _repr_html_(self) -> str:
        return html_table("Library", ["Shelf", "Names"], [[name, ", ".join(shelf)] for name, shelf in SHELVES.items()])


library = Library()
