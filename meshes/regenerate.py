"""Writes the profiles and the mesh in this folder: python meshes/regenerate.py [FOLDER]"""

import sys
from pathlib import Path

from studwall.io.meshes.vtu import write_vtu
from studwall.io.sheets.tables import write_csv
from studwall.studs.extrusion import mesh_profile
from studwall.wall.sections import NamedProfile, PolylineProfile

folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
sizes = {"depth_mm": 75, "flange_mm": 50, "lip_mm": 6, "thickness_mm": 0.6}
web = [(0, 0), (0, 15), (10, 22), (0, 29), (0, 46), (10, 53), (0, 60), (0, 75)]
profiles = {shape.lower(): NamedProfile(shape=shape, **sizes) for shape in ("C", "Z", "sigma", "acoustic")}
profiles["double-fold"] = PolylineProfile(points_mm=[(50, 6), (50, 0), *web, (50, 75), (50, 69)], thickness_mm=0.6)
for name, profile in profiles.items():
    rows = [(round(1e3 * x, 3), round(1e3 * z, 3), 0.6) for x, z in profile.outline.points]
    write_csv(folder / f"{name}-75.csv", ("x_mm", "z_mm", "thickness_mm"), rows)

slots = [
    {"centre_mm": centre, "width_mm": 5, "length_mm": 80, "first_mm": first, "spacing_mm": 100}
    for centre, first in ((27.5, 70), (47.5, 120))
]
surface = mesh_profile(NamedProfile(shape="C", holes=slots, element_mm=10, **sizes), 2.65)
# In millimetres with the length along z, as drawing programs have it.
write_vtu(folder / "slotted-75.vtu", (1e3 * surface.nodes[:, [0, 2, 1]]).round(4), surface.cells, {})
