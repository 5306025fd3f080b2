"""The fast solver's constants. None of them changes the model: each trades time against the solver's own error.

Each comment ends with how the value was set:

- [seeds]: by trial on the walls of validation/seeds.py, until the reported errors were honest and drafts kept their
  limits. Run that script after changing one.
- [timed]: by timing the walls of validation/benchmark.py. It changes the time or the memory, and hardly the result.
- [chosen]: by judgement, as a safe round number. It was not tuned.
"""

from typing import NamedTuple

import numpy as np


class Effort(NamedTuple):
    """How hard a full run or a draft tries. A share is of the variance that a band is allowed. All are [seeds]."""

    # Loads at a band's first line, from which the scatter is first judged. Fewer are quicker and judge it worse.
    pilot_loads: int
    # The fewest loads at a line that has a control, for what a control leaves comes in rare large parts.
    controlled_loads: int
    # The fewest loads where a diffuse field has under so many shapes, for the power may all be in one of them.
    loads_by_shapes: dict[int, int]
    # Up to this many shapes, all are solved, and nothing is random.
    shapes_solved_whole: int
    # First loads over those that should do. Fewer would stop on low estimates, and bias τ.
    spare_loads: float
    # The most that may come of skipping lines, and of the loads. A line costs more to set up than a load to solve.
    skipping_share: float
    loads_share: float
    # What is aimed at where a cavity is undamped, since its scatter is harder to judge.
    undamped_share: float
    # The most cavity resonances of each parity class in the preconditioner. More save steps, and enlarge its matrix.
    most_resonances: int
    # Lines whose operators are kept in case they need more loads. That saves setting them up again, for memory.
    lines_kept: int


FULL = Effort(
    pilot_loads=6,
    controlled_loads=4,
    loads_by_shapes={40: 8, 75: 5, 12_000: 3},
    shapes_solved_whole=24,
    spare_loads=1.6,
    skipping_share=0.35,
    loads_share=1.0,
    undamped_share=0.7,
    most_resonances=20,
    lines_kept=5,
)
DRAFT = Effort(
    pilot_loads=3,
    controlled_loads=2,
    loads_by_shapes={40: 8, 60: 5, 100: 3},
    shapes_solved_whole=18,
    spare_loads=4.0,
    skipping_share=0.64,
    loads_share=0.4,
    undamped_share=1.0,
    most_resonances=12,
    lines_kept=0,
)


def effort_of(is_draft: bool) -> Effort:
    return DRAFT if is_draft else FULL


# Choosing lines

# Where in a band, from 0 to 1, the first lines lie: in a full run, and in a draft where τ is smooth or has peaks. Fewer
# are quicker, and can miss a peak. [seeds]
EIGHTHS = tuple(np.linspace(0, 1, 9))
FOUR_LINES = (0.12, 0.36, 0.64, 0.88)
FIVE_LINES = (0.1, 0.3, 0.49, 0.7, 0.9)
# Four lines do for a draft below this roughness, which is that of a loss factor of 0.016. [seeds]
SMOOTH_ROUGHNESS = 0.3
# On a frame of fewer points a line is cheap, so a draft takes five anyway. [timed]
FEW_POINTS = 200
# A line is always solved where the sketch stands this far above its trend. Lower solves more lines. [seeds]
PEAK_RATIO = 2.0
# Between solved lines, τ follows this power of the sketch. At 1 it would trust the sketch's peaks in full. [seeds]
SKETCH_POWER = 0.9
# The least roughness that is believed, and that of τ over the sketch. Lower skips more lines, and understates the
# error. [seeds]
LEAST_ROUGHNESS = 0.12
SKETCH_ROUGHNESS = 0.8
# What skipping misses has aliases on both sides, which makes it this much stronger. A test with peaks at random places
# checks it. [seeds]
BOTH_ALIASES = 1.7

# The sketch. A better one takes out more variance; a worse one costs loads, but leaves the error honest.

# A loss factor of the leaves' mass, for the energy that their edges and the frame scatter out of a mode. [seeds]
SKETCH_SCATTERING = 0.08
# The rooms' waves die out by this many nepers across the wall, which stands for its finite size. [seeds]
SKETCH_DECAY = 1.5
# A diffuse field of more shapes than this scatters too little to pay for a control. [timed]
MOST_SHAPES_CONTROLLED = 2000
# A line's cavities are wanted for its sketch, and again when it is solved. Those of a usual band are kept. [chosen]
CAVITIES_KEPT = 16

# Choosing loads

# Two loads are the fewest that show a scatter. More than 24 at first could be wasted on a poor guess. [chosen]
FEWEST_LOADS = 2
MOST_FIRST_LOADS = 24
# A line is solved whole if that takes at most this many times the loads that are wanted. [chosen]
WHOLE_LINE_MARGIN = 1.5
# The lines of a later stage get this share of their loads, since the earlier ones have more than theirs. [seeds]
LATER_SHARE = 0.6
# Loads are added for this much more than the target needs, so that one round usually ends it. [chosen]
TOP_UP_MARGIN = 1.1
# Fewer strata gain little. More make the scatter harder to judge, for that takes two rounds. [seeds]
FEWEST_STRATA = 4
MOST_STRATA = 20
# A line starts afresh with finer strata if it wants this many times the loads that it has. [seeds]
RESTART_RATIO = 1.5
# Loads drawn at once, which bounds the memory. [chosen]
MOST_LOADS_AT_ONCE = 64
# The share of τ that follows the control, as it is believed before any loads, and how many loads that belief is worth.
# A weaker belief follows the noise of the first loads. The share stays below 1, so that a ratio stays finite. [seeds]
USUAL_CONTROL_SHARE = 0.7
LOADS_OF_BELIEF = 3
LARGEST_CONTROL_SHARE = 0.97

# Solving for the loads

# Complex values in one batch of fields. More would fall out of the processor's cache. [timed]
BATCH_SIZE = 110_000
# Where the frame is iterated, reading its factors costs more than the fields do, so more loads share that. [timed]
BATCH_SIZE_OF_LARGE_FRAMES = 600_000
# The iteration's relative error for each dB of standard error that is allowed, and the most that it may be. It is
# random, and averages out over the loads; a looser one saves steps, and begins to bias τ. [seeds]
ITERATION_ERROR_PER_DB = 0.2
LOOSEST_ITERATION = 0.06
# The relative error of a solve that asks for none, and the most of a full run under heavy air. [seeds]
USUAL_TOLERANCE = 5e-3
# The rooms' air is a light load below this ratio of ρc to a leaf's mass impedance, over the wall's size in radians.
# Under a heavier one, few modes radiate and little averages out, so the tolerance tightens by these factors. [seeds]
LIGHT_AIR = 0.002
HEAVY_AIR_TIGHTENING = 0.2
HEAVY_AIR_TIGHTENING_IN_DRAFT = 0.4
# Among fewer modes of a leaf, or between more than two leaves, a resonance that carries the band can hide in a draft's
# residual. There a draft iterates as a full run does. [chosen]
FEW_MODES = 150
# A mode that does not radiate counts this much in the squared residual. Less stops sooner, but such a mode still
# drives the frame. [seeds]
WEIGHT_OF_SILENT_MODES = 0.03
# GMRES's steps before a restart, which bound its memory, and the restarts before `exact` takes over. [chosen]
MOST_STEPS = 150
RESTARTS = 4
# GMRES's last residual may lie where the operator is larger than it was seen to be, so no smaller gain than this is
# believed. Lower stops a step sooner. [seeds]
LEAST_GAIN = 0.25
# This far above its mass-air-mass resonance, a damped wall may do without the iteration. That is checked on a few loads
# in every so many solves. τ may change by a share of the allowed error, and by 4 % at most. [seeds]
ABOVE_RESONANCE = 3
CHECKED_EVERY = 6
LOADS_CHECKED = 3
SLIGHT_SHARE_OF_ERROR = 0.5
MOST_CHANGE = 0.04

# The preconditioner

# A cavity mode is taken in if it is this stiff relative to the leaves. A weaker limit enlarges the matrix. A resonance
# that is left to the iteration can hide in a small residual, and τ then comes out too low. [seeds]
STRONG_RESONANCE = 0.1
# Near coincidence so many can be this strong that it pays to take two thirds of them, up to so many in a class. [timed]
GREAT_RESONANCE = 0.5
MOST_GREAT_RESONANCES = 64
# With fewer levels, or members in a row, waves split the frame too little to pay. [timed]
FEWEST_WAVES = 6
# Steps of the frame's own iteration, after which its matrix is factored after all. [chosen]
MOST_LINK_STEPS = 60
# The frame's own iteration may be rougher in each later step of the air's, up to this relative error. [timed]
LOOSEST_LINKS = 0.3
# Directions that it keeps at a line. More save steps, and make each one dearer. [timed]
MOST_DIRECTIONS = 500
# Terms of the short modes' receptance below this share of the strongest are dropped. The tests hold what that changes
# to 0.03 dB. [timed]
WEAKEST_SHORT_TERM = 2e-4
