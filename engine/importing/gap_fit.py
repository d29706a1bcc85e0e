"""The simplest law that describes some gaps, or the gaps themselves where none does.

Every candidate keeps the gaps' mean. It fits if its Kolmogorov–Smirnov distance is within chance,
or too small to matter, and its spread is near theirs: the distance alone would overlook a few
quiet nights.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from engine import limits
from engine.importing.pacing import Bounds
from engine.scenario.gaps import LAWS, Empirical, Fixed, GapLaw
from engine.vocabulary import Floats

FEWEST_FOR_A_LAW = 100
_NEGLIGIBLE_DISTANCE = 0.02
_SPREAD_TOLERANCE = 0.15
_SAMPLE_COUNTS = (200, 500, 1000, 2000)
_DIGITS = 4
_NO_BOUNDS = Bounds()


class GapFit(NamedTuple):
    law: GapLaw
    # The most by which the law and the gaps differ on the share of gaps below any length.
    distance: float


def fit_gaps(observed: Floats, bounds: Bounds = _NO_BOUNDS) -> GapFit:
    shortest = 1.001 / limits.MAX_ALERTS_PER_SECOND
    gaps = np.sort(observed if observed.mean() >= shortest else np.maximum(observed, shortest))
    gaps = rounded(gaps)
    if gaps[0] == gaps[-1]:
        return GapFit(Fixed(distribution="fixed", seconds=gaps[0]), 0.0)
    allowed = max(_NEGLIGIBLE_DISTANCE, 1.36 / math.sqrt(len(gaps)))
    fits = [GapFit(law, distance(law, gaps)) for law in _candidates(gaps)]
    fits = [fit for fit in fits if fit.distance <= allowed and _as_spread(fit.law, gaps)]
    fits = [fit for fit in fits if _keeps_within(fit.law, bounds)]
    if fits:
        # A second parameter has to earn its place.
        return min(fits, key=lambda fit: (fit.law.distribution != "exponential", fit.distance))
    law = _empirical(gaps)
    return GapFit(law, distance(law, gaps))


def rounded(values: Floats) -> Floats:
    """To a few significant digits, so that the file can be read."""
    with np.errstate(divide="ignore"):
        scale = 10.0 ** np.clip(_DIGITS - 1 - np.floor(np.log10(values)), 0, 15)
    return np.asarray(np.round(values * scale) / scale)


def distance(law: GapLaw, gaps: Floats) -> float:
    """Kolmogorov–Smirnov, for sorted gaps. It looks on both sides of each, as they may tie."""
    values = np.unique(gaps)
    points = np.concatenate([values, np.nextafter(values[values > 0], 0)])
    observed = np.searchsorted(gaps, points, side="right") / len(gaps)
    return float(np.abs(law.cdf(points) - observed).max())


def _candidates(gaps: Floats) -> Iterator[GapLaw]:
    if len(gaps) < FEWEST_FOR_A_LAW or np.count_nonzero(gaps) < len(gaps) / 2:
        return
    mean, variance = float(gaps.mean()), float(gaps.var())
    sigma = max(float(np.log(gaps[gaps > 0]).std()), 1e-6)
    shape = max(math.pi / math.sqrt(6) / sigma, 0.05)
    parameters: dict[str, dict[str, Any]] = {
        "exponential": {"rate": 1 / mean},
        "gamma": {"shape": mean**2 / variance, "rate": mean / variance},
        "weibull": {"shape": shape, "scale": mean / math.gamma(1 + 1 / shape)},
        "lognormal": {"median": mean / math.exp(sigma**2 / 2), "sigma": sigma},
        "uniform": {"low": gaps[0], "high": 2 * mean - gaps[0]},
    }
    for name, values in parameters.items():
        short = dict(zip(values, rounded(np.array([*values.values()])).tolist(), strict=True))
        with suppress(ValidationError):  # Parameters past the limits are no fit.
            yield LAWS[name].model_validate({"distribution": name} | short)


def _keeps_within(law: GapLaw, bounds: Bounds) -> bool:
    """A law's tail must not bring back the gaps that were capped."""
    below, within = law.cdf(np.array([0.999 * bounds.low, 1.001 * bounds.high]))
    return bool(within - below > 1 - 1e-6)


def _as_spread(law: GapLaw, gaps: Floats) -> bool:
    count = min(len(gaps), 20_000)
    spread = law.quantile((np.arange(count) + 0.5) / count).std()
    tolerance = max(_SPREAD_TOLERANCE, 3 / math.sqrt(len(gaps)))
    return bool(abs(spread / gaps.std() - 1) <= tolerance)


def _empirical(gaps: Floats) -> Empirical:
    """The means of equal slices of the sorted gaps, in as few slices as keep their spread."""
    totals, samples = np.concatenate([[0], np.cumsum(gaps)]), gaps
    for count in (count for count in _SAMPLE_COUNTS if count < len(gaps)):
        edges = np.linspace(0, len(gaps), count + 1)
        means = np.diff(np.interp(edges, np.arange(len(totals)), totals)) * count / len(gaps)
        if means.std() >= (1 - _SPREAD_TOLERANCE) * gaps.std() or count == _SAMPLE_COUNTS[-1]:
            samples = rounded(np.clip(means, gaps[0], gaps[-1]))
            break
    return Empirical(distribution="empirical", samples=tuple(samples.tolist()))
