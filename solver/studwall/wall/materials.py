"""Air and the materials of the frame."""

from typing import Annotated, ClassVar, Self

from pydantic import model_validator

from studwall.wall import library
from studwall.wall.base import KeyedError, Number, Part, Range

Density = Annotated[Number, Range(20, 25000, "kg/m³")]
Modulus = Annotated[Number, Range(0.001, 1000, "GPa")]
Poisson = Annotated[Number, Range(0, 0.49)]
LossFactor = Annotated[Number, Range(0.0001, 0.5)]


class Air(Part):
    density: Annotated[Number, Range(0.5, 3, "kg/m³")] = 1.21
    sound_speed: Annotated[Number, Range(250, 450, "m/s")] = 343.0

    viscosity: ClassVar[float] = 1.84e-5  # Pa s
    prandtl: ClassVar[float] = 0.71
    heat_ratio: ClassVar[float] = 1.4

    @property
    def bulk_modulus(self) -> float:
        """Adiabatic, Pa."""
        return self.density * self.sound_speed**2

    @property
    def pressure(self) -> float:
        """Pa, which is also the isothermal bulk modulus."""
        return self.bulk_modulus / self.heat_ratio


class Metal(Part):
    """An isotropic material. Values left out are those of steel."""

    density: Density
    youngs_modulus_gpa: Modulus
    poisson: Poisson
    loss_factor: LossFactor

    @classmethod
    def _with_defaults(cls, table: dict) -> dict:
        return {**library.METALS["steel"].values, **table}


class Timber(Part):
    """An orthotropic material whose grain runs along the stud. Values left out are those of softwood."""

    density: Density
    youngs_modulus_gpa: Modulus
    shear_modulus_gpa: Modulus
    cross_grain_modulus_gpa: Modulus
    rolling_shear_modulus_gpa: Modulus
    poisson: Poisson
    loss_factor: LossFactor

    @classmethod
    def _with_defaults(cls, table: dict) -> dict:
        return {**library.TIMBERS["softwood"].values, **table}

    @model_validator(mode="after")
    def _stable(self) -> Self:
        if self.cross_grain_modulus_gpa > self.youngs_modulus_gpa:
            raise KeyedError("cross_grain_modulus_gpa", "exceeds youngs_modulus_gpa, the modulus along the grain")
        return self
