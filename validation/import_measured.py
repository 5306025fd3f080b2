"""Turns a table of measured walls into a folder that `studwall validate` reads.

    python validation/import_measured.py MEASURED_FOLDER NEW_FOLDER

MEASURED_FOLDER holds walls.csv and curves.csv. The table leaves most details out; the assumptions that fill
them are the constants and small functions below, one set for each region and class, and none for a single wall.
"""

import argparse
import csv
from pathlib import Path

import tomli_w

from studwall.io.sheets.tables import write_csv

AMERICAN = ("TL-", "NBC-", "NRC", "USG-", "AS-", "ROCKWOOL-")
SIZES_M = {"american": (3.05, 2.44), "european": (3.75, 2.65)}
# The building code gives one value for "400/600", which must hold for the worse, closer spacing.
SPACINGS_MM = {"american": {"": 406, "400": 406, "400/600": 406, "600": 610}, "european": {"": 600}}
DENSE_BOARDS = ("Diamant", "dB board", "Soundshield", "SoundBloc")
CHANNEL_MM = 13
GAP_BETWEEN_FRAMES_MM = 25


def board(row, leaf, region):
    material = row[f"{leaf}_material"]
    thickness = float(row[f"{leaf}_layer_thickness_mm"])
    count = int(row[f"{leaf}_n_layers"] or 2)  # blank only where the name says two boards
    if region == "american":
        rated = "type" in material.lower()
        name = "type-x-15.9" if thickness > 15 else "type-x-12.7" if rated else "regular-12.7"
        return {"count": count, "material": name}
    name = "fire-board-15" if "FireLine" in material else "plasterboard-12.5"
    name = "dense-board-12.5" if any(word in material for word in DENSE_BOARDS) else name
    return {"count": count, "material": name, "thickness_mm": thickness}


def stud(row, region):
    depth = round(float(row["stud_depth_mm"] or 89))
    if row["stud_material"] == "wood":
        return {"shape": "timber", "depth_mm": 89 if depth == 90 else depth, "width_mm": 38}
    if region == "european":
        return {"shape": "C", "depth_mm": depth, "flange_mm": 50, "lip_mm": 6, "thickness_mm": 0.6}
    gauge = {"": 25, "non-loadbearing": 25, "loadbearing": 20}.get(row["stud_gauge"]) or int(row["stud_gauge"])
    flange, lip = (31.8, 4.8) if gauge == 25 else (41.3, 12.7)
    return {"shape": "C", "depth_mm": depth, "flange_mm": flange, "lip_mm": lip, "gauge": gauge}


def spacing(stated, region):
    return SPACINGS_MM[region].get(stated) or float(stated)


def frame(row, region):
    layout = next((word for word in ("staggered", "double") if word in row["wall_class"]), "single")
    # Davy (2012) gives 406 mm for the screws of the Canadian timber walls.
    usual = 300 if region == "european" else 406 if row["wall_class"] == "wood_single" else 305
    table = {
        "layout": layout,
        "spacing_mm": spacing(row["stud_spacing_mm"], region),
        "stud": stud(row, region),
        "screws": {"spacing_mm": float(row["screw_spacing_mm"] or usual)},
    }
    sides = row["resilient_channel"]
    if sides != "no":
        leaf = "both" if "both" in sides else 1 if "leaf 1" in sides else 2
        table["channel"] = {"leaf": leaf, "spacing_mm": spacing(row["rc_spacing_mm"], region)}
    return table


def cavity(row, region, framing):
    depth = framing["stud"]["depth_mm"]
    depth = {"single": depth, "staggered": 140, "double": 2 * depth + GAP_BETWEEN_FRAMES_MM}[framing["layout"]]
    if "channel" in framing:
        depth += CHANNEL_MM * (2 if framing["channel"]["leaf"] == "both" else 1)
    absorber = row["absorber_type"]
    if absorber == "none":
        return {"depth_mm": depth}
    material = "mineral-wool" if region == "european" else "glass-fibre-batt"
    material = "stone-wool-batt" if "stone" in absorber or "mineral fibre" in absorber else material
    material = "cellulose" if "CFL" in absorber else material
    thickness = float(row["absorber_thickness_mm"] or framing["stud"]["depth_mm"])
    thickness *= 2 if "each row" in absorber else 1
    position = "leaf1" if "one row" in absorber else "centre"
    return {
        "depth_mm": depth,
        "material": material,
        "fill_mm": min(depth, thickness),
        "fill_position": position,
    }


def wall(row):
    region = "american" if row["id"].startswith(AMERICAN) else "european"
    framing = frame(row, region)
    return {
        "name": row["id"],
        **dict(zip(("width_m", "height_m"), SIZES_M[region], strict=True)),
        **{leaf: {"boards": [board(row, leaf, region)]} for leaf in ("leaf1", "leaf2")},
        "cavity": cavity(row, region, framing),
        "frame": framing,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measured", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    walls, points = (
        list(csv.DictReader((arguments.measured / name).read_text(encoding="utf-8").splitlines()))
        for name in ("walls.csv", "curves.csv")
    )
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for row in walls:
        (arguments.folder / f"{row['id']}.toml").write_text(tomli_w.dumps(wall(row)), encoding="utf-8")
        curve = [(point["frequency_hz"], point["tl_db"]) for point in points if point["id"] == row["id"]]
        if curve:
            write_csv(arguments.folder / f"{row['id']}.csv", ("band_hz", "r_db"), curve)
    ratings = [(row["id"], row["published_rw"], row["published_stc"]) for row in walls]
    write_csv(arguments.folder / "measurements.csv", ("wall", "rw", "stc"), ratings)
    print(f"{len(walls)} walls in {arguments.folder}")


if __name__ == "__main__":
    main()
