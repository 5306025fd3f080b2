"""The laws of many links at once. Few of them differ, and each of those is evaluated once at a frequency."""

from collections.abc import Iterable

import numpy as np

from studwall.arrays import Array
from studwall.hybrid.frame.links import Law


class Laws:
    def __init__(self, of_links: Iterable[Law]) -> None:
        numbers: dict[Law, int] = {}
        self._law_of_link = np.array([numbers.setdefault(law, len(numbers)) for law in of_links], dtype=int)
        self._distinct = list(numbers)

    def compliances(self, omega: float) -> Array:
        """(links,) in m/N."""
        return np.array([law.compliance(omega) for law in self._distinct], dtype=complex)[self._law_of_link]

    def are_of_kind(self, kind: type) -> Array:
        """(links,): whether each link's law is of this class."""
        return np.array([isinstance(law, kind) for law in self._distinct], dtype=bool)[self._law_of_link]
