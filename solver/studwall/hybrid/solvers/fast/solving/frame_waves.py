"""What the lines of a band share, where a large frame is iterated and not factored."""

from studwall.hybrid.band import Band
from studwall.hybrid.frame.receptance import FrameBlocks
from studwall.hybrid.operators.chain import Chain
from studwall.hybrid.sizes import FEWEST_POINTS_ITERATED
from studwall.hybrid.solvers.fast import tuning
from studwall.hybrid.solvers.fast.solving.level_waves import LevelBlocks, LevelWaves
from studwall.hybrid.solvers.fast.solving.row_waves import RowBlocks, RowWaves
from studwall.hybrid.solvers.fast.solving.short_terms import short_terms


class FrameWaves:
    """Waves up the members, or else waves across each row of them."""

    def __init__(self, band: Band, waves: LevelWaves | list[RowWaves]) -> None:
        self.band = band
        self._waves = waves
        self.short_terms = list(short_terms(band))

    @classmethod
    def where_they_pay(cls, band: Band) -> "FrameWaves | None":
        """The waves, or None for a small frame, which is quicker to factor whole.

        Where both kinds exist, the one with more waves has the smaller blocks, and the less to do with the edges.
        """
        frame = band.problem.frame
        if band.shapes.count < FEWEST_POINTS_ITERATED:
            return None
        levels = len(frame.levels.heights) if frame.levels else 0
        in_a_row = max((len(row.points) for row in frame.rows or ()), default=0)
        if max(levels, in_a_row) < tuning.FEWEST_WAVES:
            return None
        if frame.levels and levels > in_a_row:
            return cls(band, LevelWaves(band, frame.levels))
        return cls(band, [RowWaves(band, row) for row in frame.rows or ()])

    def blocks(self, frame: FrameBlocks, within: Chain, beyond: Chain) -> LevelBlocks | RowBlocks:
        """The frame's rough matrix, factored, for these receptances of the leaves' rectangle and short modes."""
        if isinstance(self._waves, LevelWaves):
            return LevelBlocks(self._waves, frame, within, beyond)
        return RowBlocks(self._waves, self.band.problem.frame, frame, within, beyond)
