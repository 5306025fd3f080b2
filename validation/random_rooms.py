"""The rooms' scatter in R against a Monte Carlo of random rooms, and beside the reproducibility of ISO 12999-1.

    python validation/random_rooms.py

A random room has natural frequencies spaced as the eigenvalues of a Gaussian orthogonal matrix, and mode shapes that
are Gaussian fields, whose loads on the wall have the covariance Im D. The wall is the solver's own.
"""

from pathlib import Path

import numpy as np

from studwall import Settings, load_wall
from studwall.hybrid.band import Band
from studwall.hybrid.lines import Lines
from studwall.hybrid.operators.plane_waves import PlaneWaves
from studwall.hybrid.operators.rooms import room_scatter_db
from studwall.hybrid.solvers.fast.solving.wall_system import WallSystem
from studwall.prediction.solving import set_up
from studwall.ratings import bands

# The standard deviation of reproducibility in dB: ISO 12999-1, table 2, situation A.
REPRODUCIBILITY = {50: 6.8, 63: 4.6, 80: 3.8, 100: 3.0, 125: 2.7, 160: 2.4, 200: 2.1, 250: 1.8}
LINES = 48
SOURCES = 2
NEAR_HZ = 40


def natural_frequencies(generator, low, high, volume, speed):
    """Those near a band, from the middle of a random matrix's spectrum, at the room's modal density."""
    counts = [4 * np.pi * volume * (frequency / speed) ** 3 / 3 for frequency in (low - NEAR_HZ, high + NEAR_HZ)]
    size = int(1.5 * (counts[1] - counts[0])) + 20
    matrix = generator.normal(size=(size, size))
    spectrum = np.clip(np.linalg.eigvalsh(matrix + matrix.T) / np.sqrt(8 * size), -1, 1)
    # Wigner's semicircle, integrated, spaces them evenly on average.
    numbers = size * (spectrum * np.sqrt(1 - spectrum**2) + np.arcsin(spectrum)) / np.pi + generator.uniform(-1, 1)
    numbers = numbers + np.mean(counts)
    return speed * np.cbrt(3 * numbers[(numbers > counts[0]) & (numbers < counts[1])] / (4 * np.pi * volume))


def compared(wall, band_hz, rooms):
    """The standard deviation of R by the formula, and over this many pairs of rooms."""
    frequencies = np.array(bands.lines(band_hz, LINES))
    generator = np.random.default_rng(0)
    band = Band(set_up(wall, Settings(max_hz=band_hz), 1), list(frequencies), np.float32)
    shapes = PlaneWaves(wall.air, band.x, band.y, bands.centre(band_hz)).principal()
    flat = shapes.reshape(len(shapes), -1)
    # (lines, shape of the receiving room's load, shape of the source room's)
    across = np.array(
        [flat @ WallSystem(band, frequency).solve(shapes)[:, -1].reshape(flat.shape).T for frequency in frequencies]
    )
    tau = np.sum(np.abs(across.astype(complex)) ** 2, axis=(1, 2))[None]
    formula = room_scatter_db(wall, (band_hz,), Lines(frequencies[None], tau, 0 * tau)).item()

    def room(volume, time):
        natural = natural_frequencies(generator, frequencies[0], frequencies[-1], volume, wall.air.sound_speed)
        receptances = 1 / (natural - frequencies[:, None] + 1.1j / time)
        return receptances, generator.normal(size=(len(natural), len(shapes)))

    laboratory = wall.laboratory
    levels = []
    for _ in range(rooms):
        source, on_wall = room(laboratory.source_volume_m3, laboratory.source_reverberation_time_s)
        receiver, from_wall = room(laboratory.receiving_volume_m3, laboratory.receiving_reverberation_time_s)
        driven = source * generator.normal(size=(SOURCES, 1, len(on_wall)))
        received = receiver * (np.einsum("lij,slj->sli", across, driven @ on_wall) @ from_wall.T)
        levels.append(10 * np.log10(np.sum(np.abs(driven) ** 2) / np.sum(np.abs(received) ** 2)))
    return formula, float(np.std(levels))


if __name__ == "__main__":
    wall = load_wall(Path(__file__).parent.parent / "examples" / "steel-by-gauge.toml")
    print("| Hz | formula | random rooms | ISO 12999-1 |")
    for band_hz, standard in REPRODUCIBILITY.items():
        print("| {} | {:.1f} | {:.1f} | {} |".format(band_hz, *compared(wall, band_hz, 600), standard), flush=True)
