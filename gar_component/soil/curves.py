"""Retention and conductivity curves, in metres and seconds. Head is negative in dry soil."""

import abc
from collections.abc import Sequence

import attrs
import numpy as np

from gar_interfaces import Array, Curve

FIELD_CAPACITY_HEAD = -3.3
WILTING_HEAD = -150.0
OVEN_DRY_HEAD = -1e5


@attrs.frozen(kw_only=True, eq=False)
class SoilCurve(abc.ABC):
    """What all curves share: θ = θr + (θs − θr) Θ. Each field holds one value per column."""

    theta_r: Array
    theta_s: Array
    ks: Array

    @abc.abstractmethod
    def saturation(self, head: Array) -> Array:
        """Effective saturation Θ at a head."""

    @abc.abstractmethod
    def conductivity(self, head: Array) -> Array:
        """K [m/s] at a head."""

    @abc.abstractmethod
    def _suction(self, saturation: Array) -> Array:
        """The inverse of `saturation`, as −head; it may overflow to infinity."""

    def water_content(self, head: Array) -> Array:
        span = self.theta_s - self.theta_r
        saturation = self.saturation(head)
        return np.where(saturation < 1.0, self.theta_r + span * saturation, self.theta_s)

    def head(self, water_content: Array) -> Array:
        saturation = np.clip((water_content - self.theta_r) / (self.theta_s - self.theta_r), 0, 1)
        with np.errstate(divide="ignore", over="ignore"):
            return np.maximum(-self._suction(saturation), OVEN_DRY_HEAD)


@attrs.frozen(kw_only=True, eq=False)
class BrooksCorey(SoilCurve):
    """Θ = (hb / −h)^λ beyond the air entry hb; K = Ks Θ^(3 + 2/λ).

    Brooks and Corey (1964), "Hydraulic properties of porous media".
    """

    air_entry: Array
    pore_size_index: Array

    def saturation(self, head: Array) -> Array:
        return (self.air_entry / np.maximum(-head, self.air_entry)) ** self.pore_size_index

    def conductivity(self, head: Array) -> Array:
        return self.ks * self.saturation(head) ** (3.0 + 2.0 / self.pore_size_index)

    def _suction(self, saturation: Array) -> Array:
        return self.air_entry * saturation ** (-1.0 / self.pore_size_index)


@attrs.frozen(kw_only=True, eq=False)
class VanGenuchten(SoilCurve):
    """Θ = (1 + (−αh)^n)^−m with m = 1 − 1/n; K = Ks √Θ (1 − (1 − Θ^(1/m))^m)².

    Van Genuchten (1980), "A closed-form equation for predicting the hydraulic conductivity of
    unsaturated soils", with Mualem's pore model.
    """

    alpha: Array
    n: Array

    @property
    def _m(self) -> Array:
        return 1.0 - 1.0 / self.n

    def _scaled_suction(self, head: Array) -> Array:
        return (self.alpha * np.maximum(-head, 0.0)) ** self.n

    def saturation(self, head: Array) -> Array:
        return (1.0 + self._scaled_suction(head)) ** -self._m

    def conductivity(self, head: Array) -> Array:
        # Written with log1p and expm1, as the plain form cancels to zero in dry soil.
        with np.errstate(divide="ignore", over="ignore"):
            pores = -np.expm1(-self._m * np.log1p(1.0 / self._scaled_suction(head)))
        conductivity: Array = self.ks * np.sqrt(self.saturation(head)) * pores**2
        return conductivity

    def _suction(self, saturation: Array) -> Array:
        suction: Array = np.expm1(-np.log(saturation) / self._m) ** (1.0 / self.n) / self.alpha
        return suction


@attrs.frozen(kw_only=True, eq=False)
class VanGenuchtenMualem(VanGenuchten):
    """The same with Θ^l in place of √Θ.

    Mualem (1976), "A new model for predicting the hydraulic conductivity of unsaturated porous
    media".
    """

    tortuosity: Array

    def conductivity(self, head: Array) -> Array:
        saturation = np.maximum(self.saturation(head), 1e-300)
        with np.errstate(divide="ignore"):  # in logarithms, as a negative l could overflow
            usual = np.log(super().conductivity(head))
        return np.exp(usual + (self.tortuosity - 0.5) * np.log(saturation))


@attrs.frozen(kw_only=True, eq=False)
class VanGenuchtenBurdine(VanGenuchten):
    """Van Genuchten's Θ with Burdine's m = 1 − 2/n, and Brooks and Corey's K = Ks Θ^η.

    Fuentes, Haverkamp and Parlange (1992), "Parameter constraints on closed-form soilwater
    relationships".
    """

    conductivity_exponent: Array

    @property
    def _m(self) -> Array:
        return 1.0 - 2.0 / self.n

    def conductivity(self, head: Array) -> Array:
        return self.ks * self.saturation(head) ** self.conductivity_exponent


@attrs.frozen(kw_only=True, eq=False)
class Gardner(SoilCurve):
    """Θ = K / Ks = exp(αh), which makes Richards' equation linear.

    Gardner (1958), "Some steady-state solutions of the unsaturated moisture flow equation with
    application to evaporation from a water table".
    """

    alpha: Array

    def saturation(self, head: Array) -> Array:
        return np.exp(self.alpha * np.minimum(head, 0.0))

    def conductivity(self, head: Array) -> Array:
        return self.ks * self.saturation(head)

    def _suction(self, saturation: Array) -> Array:
        suction: Array = -np.log(saturation) / self.alpha
        return suction


@attrs.frozen(kw_only=True, eq=False)
class FujitaParlange(SoilCurve):
    """Fujita's diffusivity with the conductivity of Parlange's three-parameter infiltration.

        u = (1 − α) Θ / (1 − αΘ),  K = Ks Θ (1 − β + βu)
        h / λc = (1 − α) / (1 − β) ln u + (α − β) / (β (1 − β)) ln(1 − β + βu)

    u is the Kirchhoff potential as a share of its value at saturation, Ks λc.
    """

    capillary_length: Array
    shape_alpha: Array
    shape_beta: Array

    def saturation(self, head: Array) -> Array:
        return self._saturation(self._potential(head))

    def conductivity(self, head: Array) -> Array:
        u = self._potential(head)
        return self.ks * self._saturation(u) * (1.0 - self.shape_beta * (1.0 - u))

    def _suction(self, saturation: Array) -> Array:
        u = (1.0 - self.shape_alpha) * saturation / (1.0 - self.shape_alpha * saturation)
        return -self._head(np.log(u))

    def _saturation(self, u: Array) -> Array:
        return u / (1.0 - self.shape_alpha * (1.0 - u))

    def _head(self, log_u: Array) -> Array:
        alpha, beta = self.shape_alpha, self.shape_beta
        bend = (alpha - beta) / beta * np.log1p(beta * np.expm1(log_u))
        head: Array = self.capillary_length * ((1.0 - alpha) * log_u + bend) / (1.0 - beta)
        return head

    def _potential(self, head: Array) -> Array:
        """u at a head. The curve bends one way only, so Newton's method cannot cycle."""
        head = np.minimum(head, 0.0)
        log_u = head / self.capillary_length
        for _ in range(20):  # a fixed count gives a column the same bits in any batch
            dryness = -np.expm1(log_u)
            slope = (1.0 - self.shape_alpha * dryness) / (1.0 - self.shape_beta * dryness)
            log_u = log_u - (self._head(log_u) - head) / (self.capillary_length * slope)
        return np.exp(log_u)


def water_content_at(curves: Sequence[Curve], head: Array) -> Array:
    """(columns, layers): θ at heads that broadcast to that shape."""
    heads = np.broadcast_to(head, (len(curves[0].ks), len(curves)))
    return np.stack([curve.water_content(heads[:, i]) for i, curve in enumerate(curves)], axis=1)


def head_at(curves: Sequence[Curve], water_content: Array) -> Array:
    """(..., columns, layers): head at water contents of that shape."""
    return np.stack([curve.head(water_content[..., i]) for i, curve in enumerate(curves)], axis=-1)


def air_entry(curve: Curve) -> Array:
    """The suction [m] up to which the soil stays saturated."""
    return -curve.head(curve.theta_s)


def parameters(curve: Curve) -> dict[str, Array]:
    """A curve's fields by name."""
    return attrs.asdict(curve, recurse=False)  # type: ignore[arg-type]
