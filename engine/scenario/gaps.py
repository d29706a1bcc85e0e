"""The laws of the gap between two alerts, in seconds.

A law gives its mean, its distribution function for the exact model, its quantile function for
the alert stream, and itself at another pace. To add one, subclass `GapLaw` and list it in `Gap`.
"""

import math
from abc import abstractmethod
from typing import Annotated, Any, Literal, Self, get_args

import numpy as np
import scipy
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from engine import limits
from engine.errors import suggest
from engine.scenario.fields import Numeric, PositiveSeconds, Seconds, TomlTable, described, tidy
from engine.vocabulary import Floats

Rate = Annotated[float, Field(ge=1 / limits.MAX_SECONDS, le=limits.MAX_SECONDS), Numeric]


class GapLaw(TomlTable):
    distribution: str

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @abstractmethod
    def cdf(self, seconds: Floats) -> Floats:
        """P(gap ≤ seconds), for seconds ≥ 0."""

    @abstractmethod
    def quantile(self, share: Floats) -> Floats:
        """The gap that this share of gaps stays below, for 0 ≤ share < 1."""

    @abstractmethod
    def _at_pace(self, pace: float) -> dict[str, Any]:
        """The parameters that change when alerts come `pace` times as fast."""

    def mean_up_to(self, seconds: float) -> float:
        """The mean of min(gap, seconds); the plain mean where the two are within a tenth."""
        times = np.geomspace(1e-12, seconds + 1e-12, 2000)
        capped = float(np.trapezoid(1 - self.cdf(times), times)) + times[0]
        return self.mean if capped > 0.9 * self.mean else capped

    def paced(self, pace: float) -> Self:
        return self.model_copy(update=self._at_pace(pace))

    @property
    def atoms(self) -> tuple[float, ...]:
        """The equally likely values of a discrete law, in order; none for a continuous one."""
        return ()

    @model_validator(mode="after")
    def _keep_to_the_rate_limit(self) -> Self:
        if self.mean < 1 / limits.MAX_ALERTS_PER_SECOND:
            raise ValueError(
                f"a mean gap of {self.mean:g} s is past the limit of "
                f"{limits.MAX_ALERTS_PER_SECOND:,.0f} alerts a second. Lengthen the gaps."
            )
        return self


class Exponential(GapLaw):
    distribution: Literal["exponential"] = "exponential"
    rate: Rate

    @property
    def mean(self) -> float:
        return 1 / self.rate

    def cdf(self, seconds: Floats) -> Floats:
        return -np.expm1(-self.rate * seconds)

    def quantile(self, share: Floats) -> Floats:
        return -np.log1p(-share) / self.rate

    def _at_pace(self, pace: float) -> dict[str, Any]:
        return {"rate": self.rate * pace}


class Gamma(GapLaw):
    distribution: Literal["gamma"] = "gamma"
    shape: Annotated[float, Field(ge=0.01, le=1e6), Numeric]
    rate: Rate

    @property
    def mean(self) -> float:
        return self.shape / self.rate

    def cdf(self, seconds: Floats) -> Floats:
        return np.asarray(scipy.special.gammainc(self.shape, self.rate * seconds), dtype=float)

    def quantile(self, share: Floats) -> Floats:
        return np.asarray(scipy.special.gammaincinv(self.shape, share) / self.rate, dtype=float)

    def _at_pace(self, pace: float) -> dict[str, Any]:
        return {"rate": self.rate * pace}


class Weibull(GapLaw):
    distribution: Literal["weibull"] = "weibull"
    shape: Annotated[float, Field(ge=0.05, le=1000), Numeric]
    scale: PositiveSeconds

    @property
    def mean(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    def cdf(self, seconds: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return -np.expm1(-((seconds / self.scale) ** self.shape))

    def quantile(self, share: Floats) -> Floats:
        return self.scale * (-np.log1p(-share)) ** (1 / self.shape)

    def _at_pace(self, pace: float) -> dict[str, Any]:
        return {"scale": self.scale / pace}


class Lognormal(GapLaw):
    distribution: Literal["lognormal"] = "lognormal"
    median: PositiveSeconds
    sigma: Annotated[float, Field(gt=0, le=10), Numeric]

    @property
    def mean(self) -> float:
        return self.median * math.exp(self.sigma**2 / 2)

    def cdf(self, seconds: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return scipy.special.ndtr(np.log(seconds / self.median) / self.sigma)

    def quantile(self, share: Floats) -> Floats:
        return self.median * np.exp(self.sigma * scipy.special.ndtri(share))

    def _at_pace(self, pace: float) -> dict[str, Any]:
        return {"median": self.median / pace}


class Uniform(GapLaw):
    distribution: Literal["uniform"] = "uniform"
    low: Seconds
    high: PositiveSeconds

    @model_validator(mode="after")
    def _rise(self) -> Self:
        if self.low >= self.high:
            raise ValueError("'low' must be less than 'high'. For one value, use 'fixed'.")
        return self

    @property
    def mean(self) -> float:
        return (self.low + self.high) / 2

    def cdf(self, seconds: Floats) -> Floats:
        return np.clip((seconds - self.low) / (self.high - self.low), 0, 1)

    def quantile(self, share: Floats) -> Floats:
        return self.low + share * (self.high - self.low)

    def _at_pace(self, pace: float) -> dict[str, Any]:
        return {"low": self.low / pace, "high": self.high / pace}


class DiscreteLaw(GapLaw):
    @property
    def mean(self) -> float:
        return math.fsum(self.atoms) / len(self.atoms)

    def cdf(self, seconds: Floats) -> Floats:
        return np.searchsorted(self.atoms, seconds, side="right") / len(self.atoms)

    def quantile(self, share: Floats) -> Floats:
        atoms, ranks = self.atoms, (share * len(self.atoms)).astype(int)
        if len(ranks) < len(atoms):  # A live session draws a few between two frames.
            return np.array([atoms[rank] for rank in ranks.tolist()])
        return np.take(np.array(atoms, dtype=np.float64), ranks)


class Fixed(DiscreteLaw):
    distribution: Literal["fixed"] = "fixed"
    seconds: PositiveSeconds

    @property
    def atoms(self) -> tuple[float, ...]:
        return (self.seconds,)

    def _at_pace(self, pace: float) -> dict[str, Any]:
        return {"seconds": self.seconds / pace}


class Empirical(DiscreteLaw):
    distribution: Literal["empirical"] = "empirical"
    samples: Annotated[
        tuple[Seconds, ...],
        Field(min_length=1, max_length=limits.MAX_SAMPLES),
        AfterValidator(lambda samples: tuple(sorted(samples))),
    ]

    @property
    def atoms(self) -> tuple[float, ...]:
        return self.samples

    def _at_pace(self, pace: float) -> dict[str, Any]:
        return {"samples": tuple(sample / pace for sample in self.samples)}


Gap = Exponential | Gamma | Weibull | Lognormal | Uniform | Fixed | Empirical
LAWS: dict[str, type[GapLaw]] = {law.__name__.lower(): law for law in get_args(Gap)}


def _name_the_law(table: Any) -> Any:
    if isinstance(table, GapLaw):
        return table
    if not isinstance(table, dict):
        example = '{ distribution = "fixed", seconds = 2 }'
        raise ValueError(f"must be a table such as {example}, not {described(table)}.")
    for key, value in table.items():
        if tidy(key) == "distribution":
            if (name := tidy(str(value))) not in LAWS:
                raise ValueError(f"unknown distribution {described(value)}. {suggest(name, LAWS)}")
            return {k: v for k, v in table.items() if k != key} | {"distribution": name}
    raise ValueError(f"'distribution' is missing. Choose from: {', '.join(LAWS)}.")


GapField = Annotated[Gap, Field(discriminator="distribution"), BeforeValidator(_name_the_law)]


def law_with_mean(name: str, mean: float) -> dict[str, Any]:
    """The table of a typical law of one of the kinds that need no data."""
    keys: dict[str, dict[str, float]] = {
        "fixed": {"seconds": mean},
        "uniform": {"low": mean / 2, "high": 1.5 * mean},
        "gamma": {"shape": 3, "rate": 3 / mean},
        "exponential": {"rate": 1 / mean},
        "lognormal": {"median": mean / math.exp(1.2**2 / 2), "sigma": 1.2},
    }
    return {"distribution": name} | keys[name]
