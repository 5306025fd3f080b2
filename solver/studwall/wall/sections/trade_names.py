"""Studs by the names that the trade gives them: SSMA's, and the CW and UW series."""

import math
import re
from typing import Any

from studwall.wall import library
from studwall.wall.base import KeyedError
from studwall.wall.units import MILLIMETRES

# Depth and flange in hundredths of an inch, S for a stud or T for a track, and the least thickness in mils.
_SSMA = re.compile(r"(?P<depth>\d{3,4})(?P<style>[st])(?P<flange>\d{3})-(?P<mils>\d{2,3})")
# CW 75, CW 75-06 or CW 75 x 50 x 0.6, in millimetres.
_SERIES = re.compile(
    r"(?P<style>[cu]w)-?(?P<depth>\d{2,3})([x×/-](?P<flange>[1-9]\d))?([x×/-](?P<sheet>0\d{1,2}|\d[.,]\d{1,2}))?"
)
# Inches, from the SSMA product catalogue: the design thickness by mils, and the lip by flange.
_DESIGN_THICKNESS = {
    18: 0.0188,
    27: 0.0283,
    30: 0.0312,
    33: 0.0346,
    43: 0.0451,
    54: 0.0566,
    68: 0.0713,
    97: 0.1017,
    118: 0.1242,
}
_LIPS = {125: 0.188, 137: 0.375, 162: 0.5, 200: 0.625, 250: 0.625, 300: 0.625, 350: 1.0}
_INCH = MILLIMETRES["in"]


def stud_by_name(name: str) -> dict[str, Any]:
    """The keys of a stud that is in the library, or whose name gives its sizes."""
    word = "".join(name.lower().split())
    for spelling in (name.strip().lower(), word):
        if spelling in library.STUDS:
            return dict(library.STUDS[spelling].values)
    if match := _SSMA.fullmatch(word):
        return _ssma(name, match)
    if match := _SERIES.fullmatch(word):
        return _series(match)
    if known := library.STUDS.name_for(name):
        return dict(library.STUDS[known].values)
    hint = library.STUDS.hint(name)
    raise KeyedError("", f"{name!r} is not in the library, nor a name like 600S125-18, CW75 or UW50; {hint}")


def _millimetres(hundredths: str) -> float:
    """The names cut eighths of an inch short, so that 362 is 3.625 in."""
    cut_short = hundredths.endswith(("12", "37", "62", "87"))
    return (int(hundredths) + 0.5 * cut_short) / 100 * _INCH


def _ssma(name: str, match: re.Match[str]) -> dict[str, Any]:
    mils = int(match["mils"])
    flange = int(match["flange"])
    is_track = match["style"] == "t"
    if mils not in _DESIGN_THICKNESS:
        known = ", ".join(map(str, _DESIGN_THICKNESS))
        raise KeyedError("", f"{name!r}: SSMA has no {mils} mil sheet, only {known}; give the stud's sizes instead")
    if not is_track and flange not in _LIPS:
        known = ", ".join(map(str, _LIPS))
        raise KeyedError("", f"{name!r}: SSMA has no stud flange {flange}, only {known}; give the stud's sizes instead")
    return {
        "shape": "U" if is_track else "C",
        # Rounded down, so that a 3 5/8 in stud fits the cavity whether that is written as 92 or as 92.1 mm.
        "depth_mm": math.floor(10 * _millimetres(match["depth"]) + 1e-6) / 10,
        "flange_mm": round(_millimetres(match["flange"]) + 1e-6, 1),
        "lip_mm": 0.0 if is_track else round(_LIPS[flange] * _INCH, 1),
        "thickness_mm": round(_DESIGN_THICKNESS[mils] * _INCH, 3),
    }


def _series(match: re.Match[str]) -> dict[str, Any]:
    """What the name leaves out is that of the usual section: 0.6 mm sheet, and flanges of 50 mm (CW) or 40 (UW)."""
    is_track = match["style"] == "uw"
    sheet = (match["sheet"] or "0.6").replace(",", ".")
    return {
        "shape": "U" if is_track else "C",
        "depth_mm": int(match["depth"]),
        "flange_mm": int(match["flange"] or (40 if is_track else 50)),
        "lip_mm": 0 if is_track else 6,
        "thickness_mm": float(sheet if "." in sheet else f"0.{sheet[1:]}"),
    }
