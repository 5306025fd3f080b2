"""Puts loose straight segments in order, as one line."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import TypeVar

End = TypeVar("End", bound=Hashable)


def in_order(segments: Sequence[tuple[End, End]]) -> tuple[list[End], list[int]]:
    """The ends along the line, and the numbers of the segments between them. Raises ValueError if it is no one line."""
    meeting: dict[End, list[int]] = defaultdict(list)
    for number, segment in enumerate(segments):
        for end in segment:
            meeting[end].append(number)
    if not segments:
        raise ValueError("it has no segments")
    if any(len(numbers) > 2 for numbers in meeting.values()):
        raise ValueError("the line branches, and a profile is one line")
    ends = [next((end for end, numbers in meeting.items() if len(numbers) == 1), segments[0][0])]
    order: dict[int, None] = {}
    while onward := [number for number in meeting[ends[-1]] if number not in order]:
        first, second = segments[onward[0]]
        order[onward[0]] = None
        ends.append(second if first == ends[-1] else first)
    if len(order) < len(segments):
        raise ValueError("it is in several pieces, and a profile is one line; remove all else, and close any gaps")
    return ends, list(order)
