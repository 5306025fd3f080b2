"""The assembled structure in vacuo, against CalculiX on the input file that `studwall export` writes.

    python validation/calculix.py [WALL ...]

It compares the transfer mobility from two points on the first leaf to two on the last, as a mean square. Every part
has the same loss factor, so that the sum over CalculiX's modes is exact. The strip is small enough to reach 4 kHz.

Where the screws also tie the flanges in the leaves' planes, CalculiX has each leaf as a shell that is free in its
plane. Where they do not, the first 20 natural frequencies are compared too.
"""

import os
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import linalg

from studwall import Settings, Wall, build_wall, export
from studwall.arrays import Array
from studwall.hybrid.band import Band
from studwall.hybrid.frame.links import Span
from studwall.hybrid.operators.basis import sines
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.operators.leaves import plates
from studwall.io.export import leaves
from studwall.io.export.input_file import PROBES
from studwall.io.export.leaves import LeafMesh
from studwall.prediction.solving import set_up
from studwall.ratings import bands

LOSS_FACTOR = 0.03
# For CalculiX, so that a model that is too large fails and does not take the machine down.
_MOST_BYTES = 3 * 2**30
_LOSSY = {"loss_factor": LOSS_FACTOR}
_STEEL = {"shape": "C", "depth_mm": 50, "flange_mm": 40, "lip_mm": 8, "thickness_mm": 0.6, "material": _LOSSY}
_TIMBER = {"shape": "timber", "depth_mm": 70, "width_mm": 38, "material": _LOSSY}
_CHANNEL = {"spacing_mm": 400, "material": _LOSSY}
_TWO_STUDS = {"width_m": 0.9, "height_m": 0.7, "frame.positions_mm": [220, 650]}
_UNTIED = {"refined.in_plane": False}
_STRIP = {"frame.stud": _STEEL | {"thickness_mm": 0.9, "element_mm": 6}}


class Check(NamedTuple):
    """The `changes` to the strip, the bands that are compared, and the count of modes that reaches well above them."""

    changes: dict
    bands_hz: tuple[int, ...]
    modes: int
    # Of CalculiX's leaves, in m. At high frequency they must resolve the dent round a screw.
    leaf_element: float = leaves.ELEMENT


CHECKS = {
    "strip": Check(_STRIP, bands.between(200, 4000), 200, leaf_element=0.012),
    "strip with a channel": Check(
        {"frame.stud": _TIMBER, "frame.channel": _CHANNEL, "cavity.depth_mm": 83}, bands.between(200, 2500), 200
    ),
    "steel": Check(_TWO_STUDS, bands.between(50, 1250), 200),
    "steel, untied": Check(_TWO_STUDS | _UNTIED, bands.between(50, 1250), 200),
    "timber": Check(_TWO_STUDS | {"frame.stud": _TIMBER, "cavity.depth_mm": 70}, bands.between(50, 1250), 200),
}


def wall_of(changes: dict) -> Wall:
    frame = {"stud": _STEEL, "positions_mm": [160], "edge_studs": False, "screws": {"first_mm": 80, "spacing_mm": 250}}
    strip = {
        "name": "strip",
        "width_m": 0.36,
        "height_m": 0.45,
        "leaf1": {"boards": [{"material": "plasterboard-12.5"} | _LOSSY]},
        "leaf2": {"boards": [{"material": "type-x-15.9"} | _LOSSY]},
        "cavity": {"depth_mm": 50},
        "frame": frame,
        "refined": {"film_gap_mm": 0, "clamp_mm": 19, "timber_patch_mm": 9.1},
    }
    return build_wall(strip).replace(changes)


def _cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))


def run_calculix(wall: Wall, modes: int, most_seconds: float = 1800) -> tuple[Array, Array]:
    """The natural frequencies in Hz, and the mass-normalised deflections (modes, probes)."""
    return run_input_file(lambda path: export(wall, path, modes), most_seconds)


def run_input_file(write: Callable[[Path], None], most_seconds: float = 1800) -> tuple[Array, Array]:
    """The same, for the input file that `write` makes."""
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder) / "wall.inp")
        environment = os.environ | {"OMP_NUM_THREADS": "1"}
        told = subprocess.run(
            ["ccx", "wall"],
            cwd=folder,
            capture_output=True,
            text=True,
            env=environment,
            timeout=most_seconds,
            preexec_fn=_cap_memory,
        ).stdout
        assert "Job finished" in told and "*ERROR" not in told, told[-2000:]
        table, *shapes = (Path(folder) / "wall.dat").read_text().split("displacements (vx,vy,vz)")
    number = r"\s+(-?\d\.\d+E[-+]\d+)"
    eigenvalues = re.findall(rf"^\s+\d+{number * 4}\s*$", table.split("P A R T I C I P A T I O N")[0], re.MULTILINE)
    deflections = [[row[2] for row in re.findall(rf"^\s+\d+{number * 3}\s*$", shape, re.MULTILINE)] for shape in shapes]
    return np.array(eigenvalues, dtype=float)[:, 2], np.array(deflections, dtype=float)


def natural_frequencies(wall: Wall, count: int, near_hz: float = 300.0) -> Array:
    """By Rayleigh and Ritz on the modes of the leaves and the members, with the links as stiff springs.

    The leaves have no modes in their planes here, so the wall must not be tied in those.
    With the links' gaps B q, and their compliance R from their laws and from the modes that are left out,

        (diag(ω_r²) + Bᵀ R⁻¹ B) q = ω² q.
    """
    problem = set_up(wall, Settings(max_hz=1250), threads=1)
    band = Band(problem, [1250.0])
    framing = problem.frame.framing
    points = framing.points
    links = len(framing.laws)
    compliance = np.diag([law.compliance(0.0).real for law in framing.laws])
    of_short_modes = problem.pairs.matrix(problem.pairs.sums(band.at_points.beyond, band.short_modes.at(near_hz)))
    compliance[:points, :points] += of_short_modes[0].real

    modes_of_leaves = plates(wall, band.x.sine_wavenumbers[:, None], band.y.sine_wavenumbers, near_hz, np.float64)
    m, n = np.indices(band.wavenumbers.shape).reshape(2, -1)
    squares = []
    gaps = []
    for leaf in range(len(wall.leaves)):
        masses = modes_of_leaves.mass[leaf].real.ravel()
        squares.append(modes_of_leaves.stiffness[leaf].real.ravel() / masses)
        gaps.append(np.pad(-band.shapes.matrix(leaf, m, n) / np.sqrt(masses), ((0, links - points), (0, 0))))
    for mount in framing.mounts:
        modes = problem.frame.modes[mount.member]
        ties = np.zeros((links, modes.shapes.shape[1]))
        np.add.at(ties, (list(mount.links), list(mount.ports)), mount.weights)
        squares.append(modes.angular_frequencies**2)
        gaps.append(ties @ modes.shapes.T)
        compliance += ties @ modes.residual[0] @ ties.T
    coupling = np.hstack(gaps)
    stiffness = np.diag(np.concatenate(squares)) + coupling.T @ np.linalg.solve(compliance, coupling)
    frequencies = np.sqrt(np.abs(linalg.eigvalsh(stiffness))) / (2 * np.pi)
    # A member that can slide along its length does so at no frequency.
    return frequencies[frequencies > 1][:count]


def _at_probe(band: Band, leaf: int, probe: int) -> Array:
    """(m, n): the modes at the node that the input file prints."""
    wall = band.wall
    body = LeafMesh(wall, leaf, 0.0).body
    x, y, _ = body.nodes[body.node_near(PROBES[probe][0] * wall.width_m, PROBES[probe][1] * wall.height_m)]
    return sines(band.x.sine_orders, wall.width_m, [Span(x)]) * sines(band.y.sine_orders, wall.height_m, [Span(y)]).T


def our_mobilities_db(wall: Wall, bands_hz: tuple[int, ...]) -> Array:
    """By band, with the solver's own operators: u = G (f - Cᵀ λ), where (A + C G Cᵀ) λ = C G f."""
    problem = set_up(wall, Settings(max_hz=bands_hz[-1], truncation=1.5), threads=1)
    levels = []
    for band_hz in bands_hz:
        band = Band(problem, bands.lines(band_hz))
        force = np.zeros((len(PROBES), len(wall.leaves), *band.wavenumbers.shape), dtype=complex)
        force[:, 0] = [_at_probe(band, 0, probe) for probe in range(len(PROBES))]
        readings = np.array([_at_probe(band, len(wall.leaves) - 1, probe) for probe in range(len(PROBES))])
        mobilities = []
        for frequency in band.lines_hz:
            free = Chain([1 / band.leaf_stiffness(frequency)])
            links = np.linalg.solve(band.point_receptance(frequency, free), band.shapes.read(free.times(force)).T).T
            displacements = free.times(force - band.shapes.spread(links, len(wall.leaves)))
            mobilities.append(2 * np.pi * frequency * np.einsum("rmn,fmn->fr", readings, displacements[:, -1]))
        levels.append(10 * np.log10(np.mean(np.abs(mobilities) ** 2)))
    return np.array(levels)


def modal_mobilities_db(frequencies_hz: Array, deflections: Array, bands_hz: tuple[int, ...]) -> Array:
    omegas = 2 * np.pi * np.array([bands.lines(band) for band in bands_hz])[..., None]
    of_modes = omegas / ((2 * np.pi * frequencies_hz) ** 2 * (1 + 1j * LOSS_FACTOR) - omegas**2)
    mobilities = np.einsum("blm,mf,mr->blfr", of_modes, deflections[:, : len(PROBES)], deflections[:, -len(PROBES) :])
    return 10 * np.log10(np.mean(np.abs(mobilities) ** 2, axis=(1, 2, 3)))


def compare(name: str, check: Check) -> None:
    wall = wall_of(check.changes)
    leaves.ELEMENT = check.leaf_element
    theirs, deflections = run_calculix(wall, check.modes)
    in_calculix = modal_mobilities_db(theirs, deflections, check.bands_hz)
    print(f"{name}: {check.modes} modes to {theirs[-1]:.0f} Hz; bands {check.bands_hz[0]} to {check.bands_hz[-1]} Hz")
    print("  mobility, dB:", (our_mobilities_db(wall, check.bands_hz) - in_calculix).round(1), flush=True)
    if wall.mechanisms.in_plane and (wall.frame.channel or not wall.frame.is_timber):
        untied = our_mobilities_db(wall.replace(_UNTIED), check.bands_hz)
        print("  if ours were untied:", (untied - in_calculix).round(1), flush=True)
    else:
        print("  frequencies, %:", (100 * (natural_frequencies(wall, 20) / theirs[:20] - 1)).round(1), flush=True)


if __name__ == "__main__":
    print("Ours minus CalculiX's.")
    for name in sys.argv[1:] or CHECKS:
        compare(name, CHECKS[name])
