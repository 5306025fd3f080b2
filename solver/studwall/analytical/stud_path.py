"""Transmission through point or line connections, as four-pole networks. Equations are Davy's (2012)."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from studwall.analytical.panel import Opening, Panel

Connection = Literal["line", "point"]


class FourPole(NamedTuple):
    """(F1, v1) = [[t11, t12], [t21, t22]] (F2, v2), eq. 1. The default is a rigid, massless connector."""

    t11: complex = 1
    t12: complex = 0
    t21: complex = 0
    t22: complex = 1

    @classmethod
    def mass_spring_mass(
        cls, omega: float, compliance: float = 0, mass1: float = 0, mass2: float = 0, loss_factor: float = 0
    ) -> "FourPole":
        """Eq. 5. With parts left at zero it is the rigid link, spring or mass of eqs. 2 to 4.

        T = [[1 - ω²C m₁, iω (m₁ + m₂ - ω²C m₁m₂)], [iωC, 1 - ω²C m₂]],    C = compliance / (1 + iη).
        """
        spring = compliance / (1 + 1j * loss_factor)
        inertia = 1j * omega * (mass1 + mass2 - omega**2 * spring * mass1 * mass2)
        return cls(1 - omega**2 * spring * mass1, inertia, 1j * omega * spring, 1 - omega**2 * spring * mass2)

    def swapped(self) -> "FourPole":
        """Seen from the other end."""
        return self._replace(t11=self.t22, t22=self.t11)

    def transfer_mobility(self, first: complex, second: complex) -> complex:
        """Y_t = t₂₁ + t₁₁ Y₁ + t₂₂ Y₂ + t₁₂ Y₁ Y₂, between leaves of these mobilities; eq. 14."""
        return self.t21 + self.t11 * first + self.t22 * second + self.t12 * first * second


@dataclass(frozen=True)
class StudPath:
    """The path at one frequency. `density` is connections per area: 1/(b s) for points and 1/b for lines."""

    opening: Opening
    panels: tuple[Panel, Panel]
    efficiencies: tuple[float, float]
    connection: Connection
    density: float
    frequency: float

    def _mobilities(self) -> list[complex]:
        """2πfc / (8mc²) at a point of each leaf, and (1 - i) √(fc/f) / (4mc) on a line; eqs. 30, 32."""
        speed = self.opening.sound_speed
        if self.connection == "point":
            return [math.tau * panel.critical_hz / (8 * panel.mass * speed**2) for panel in self.panels]
        return [
            (1 - 1j) / (4 * panel.mass * speed) * math.sqrt(panel.critical_hz / self.frequency) for panel in self.panels
        ]

    def _strength(self) -> float:
        """τ |Y_t|² = 4nρ²c Q R / ((m₁m₂ω)² β), where β is πc for points and ω for lines; eq. 38.

        Q is the first leaf's response over its forced part (eq. 18). R is the second leaf's whole radiation over
        that of the near fields round the connections (eqs. 28 and 29). Each loses its 1 above coincidence:

            Q = 1 + π fc₁ σ₁ / (4 f η₁),    R = 1 + 2 m₂ c σ₂ β Re(Y₂) / (ω η₂).
        """
        first, second = self.panels
        speed = self.opening.sound_speed
        omega = math.tau * self.frequency
        beta = math.pi * speed if self.connection == "point" else omega
        excited = math.pi * first.critical_hz * self.efficiencies[0] / (4 * self.frequency * first.loss_factor)
        radiated = 2 * second.mass * speed * self.efficiencies[1] * beta * self._mobilities()[1].real
        q = (self.frequency < first.critical_hz) + excited
        r = (self.frequency < second.critical_hz) + radiated / (omega * second.loss_factor)
        scale = 4 * self.density * self.opening.air_density**2 * speed
        return scale * q * r / ((first.mass * second.mass * omega) ** 2 * beta)

    def transmission(self, connector: FourPole) -> float:
        """τ through these connectors, eq. 38."""
        return self._strength() / abs(connector.transfer_mobility(*self._mobilities())) ** 2

    def compliance_for(self, tau: float) -> float | None:
        """The massless spring C that transmits `tau`, or None if none transmits so much. It has Y_t = Y₁ + Y₂ + iωC.

        A line connection's spring resonates with the leaves, so two may fit; this is the softer one.
        """
        leaves = sum(self._mobilities(), 0j)
        reactance_squared = self._strength() / tau - leaves.real**2
        if reactance_squared < 0:
            return None
        return (math.sqrt(reactance_squared) - leaves.imag) / (math.tau * self.frequency)
