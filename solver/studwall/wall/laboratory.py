"""The laboratory in which the wall is tested."""

from typing import Annotated

from pydantic import Field

from studwall.wall.base import Number, Part, Range

Volume = Annotated[Number, Range(10, 10_000, "m³")]
ReverberationTime = Annotated[Number, Range(0.1, 30, "s")]
BandLevel = tuple[Annotated[Number, Range(10, 20_000, "Hz")], Annotated[Number, Range(0, 200, "dB")]]


class Laboratory(Part):
    """The rooms, which set the scatter of one test and not its mean, and the most that the facility can measure.

    `flanking_limit_db` is (band in Hz, R in dB) of all that goes round the wall. It replaces the computed path.
    """

    source_volume_m3: Volume = 100.0
    receiving_volume_m3: Volume = 100.0
    source_reverberation_time_s: ReverberationTime = 1.5
    receiving_reverberation_time_s: ReverberationTime = 1.5
    flanking_limit_db: Annotated[tuple[BandLevel, ...], Field(max_length=100)] = ()
