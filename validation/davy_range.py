"""Audits the simple models over the steel walls of Davy et al. (2019), and draws docs/images/davy-range.png.

python validation/davy_range.py
"""

from itertools import product
from pathlib import Path

import numpy as np

from studwall import Settings, audit, build_wall
from studwall.analytical.davy import fitted_compliance, tabulated_correction
from studwall.views import style

SETTINGS = Settings(lines_per_band=8, tolerance_db=0.25)
BANDS = np.array(SETTINGS.bands_hz)
RANGES = ((50, 200), (250, 1600), (2000, 5000))
GAUGES = (25, 20, 18, 16)


def wall(gauge, spacing, boards):
    flange, lip = (31.8, 4.8) if gauge == 25 else (41.3, 12.7)
    stud = {"shape": "C", "depth_mm": 92, "flange_mm": flange, "lip_mm": lip, "gauge": gauge}
    leaf = {"boards": [{"count": boards, "material": "gypsum-16"}]}
    frame = {"spacing_mm": spacing, "stud": stud, "screws": {"spacing_mm": 305}}
    cavity = {"depth_mm": 92, "material": "glass-fibre-batt"}
    return build_wall(
        {"width_m": 3.66, "height_m": 2.44, "leaf1": leaf, "leaf2": leaf, "cavity": cavity, "frame": frame}
    )


def in_ranges(values):
    return [np.asarray(values)[..., (low <= BANDS) & (high >= BANDS)] for low, high in RANGES]


def main():
    errors = {}
    figure, panels = style.panels(len(GAUGES), 2, 4, 2.7)
    print("| gauge | spacing | boards | dip | r | his r | line compliance over his fit, by range |")
    for gauge, spacing, boards in product(GAUGES, (406, 610), (1, 2)):
        audited = wall(gauge, spacing, boards)
        found = audit(audited, SETTINGS)
        for name, model in found.models.items():
            errors.setdefault((name, gauge == 25), []).append(
                np.subtract(model.total.r_db, found.prediction.hybrid.r_db)
            )
        ratios = np.array(found.line_compliance, dtype=float) / [
            fitted_compliance(audited, "line", band)[0] for band in BANDS
        ]
        medians = " | ".join(
            f"{np.nanmedian(part):.2g}" if np.isfinite(part).any() else "none" for part in in_ranges(ratios)
        )
        dip = f"{found.resonance_hz:.0f} | {found.resonance_multiplier:.1f}" if found.resonance_hz else "none | none"
        his = tabulated_correction(audited).resonance_multiplier
        print(f"| {gauge} | {spacing} | {boards} | {dip} | {his} | {medians} |", flush=True)
        line = {"linestyle": "-" if boards == 1 else "--", "color": style.BLUE if spacing == 406 else style.ORANGE}
        panels[GAUGES.index(gauge)].plot(
            BANDS, errors["davy-2019-line", gauge == 25][-1], label=f"{spacing} mm, {boards} a side", **line
        )
    print("| model | gauges | share of bands within 3 dB (mean error), by range |")
    for (name, light), rows in errors.items():
        cells = " | ".join(f"{np.mean(np.abs(part) <= 3):.0%} ({part.mean():+.1f})" for part in in_ranges(rows))
        print(f"| {name} | {'25' if light else '16-20'} | {cells} |")
    for gauge, axes in zip(GAUGES, panels, strict=True):
        style.band_axis(axes, SETTINGS.bands_hz, "Davy minus hybrid (dB)").axhspan(-3, 3, color="#00000012")
        axes.set(title=f"{gauge} gauge", ylim=(-24, 6))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    (Path(__file__).parent.parent / "docs/images/davy-range.png").write_bytes(style.rendered(figure))


if __name__ == "__main__":
    main()
