"""Bringing a log's gaps to a pace that can be played: divide by the pace, then bound."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine import limits
from engine.errors import InputError
from engine.importing.options import Shaping
from engine.vocabulary import Floats


class Bounds(NamedTuple):
    low: float = 0.0
    high: float = limits.MAX_SECONDS


class Paced(NamedTuple):
    gaps: Floats
    pace: float
    bounds: Bounds
    lengthened: int
    shortened: int


def pace_gaps(gaps: Floats, shaping: Shaping) -> Paced:
    if not gaps.any():
        raise InputError("every alert has the same time. Choose a column that has the time of day.")
    bounds = Bounds(shaping.min_gap or 0.0, shaping.max_gap or limits.MAX_SECONDS)
    pace = shaping.pace or 1.0
    if shaping.mean_gap:
        pace = _pace_for([gaps], [1], shaping.mean_gap, bounds)
    scaled = gaps / pace
    played = np.clip(scaled, *bounds)
    if played.mean() < 0.999 / limits.MAX_ALERTS_PER_SECOND:
        raise InputError(
            f"the alerts are past the limit of {limits.MAX_ALERTS_PER_SECOND:,.0f} a second. "
            "Slow them down with --mean-gap or --playable."
        )
    lengthened, shortened = int((scaled < bounds.low).sum()), int((scaled > bounds.high).sum())
    return Paced(played, pace, bounds, lengthened, shortened)


def mixed_mean(samples: Sequence[Floats], shares: Sequence[float]) -> float:
    return float(sum(share * gaps.mean() for gaps, share in zip(samples, shares, strict=True)))


def rescaled(
    samples: Sequence[Floats], shares: Sequence[float], mean: float, bounds: Bounds
) -> list[Floats]:
    """All by one factor, so that drawn in these shares they have this mean."""
    now = mixed_mean(samples, shares)
    if not now or math.isclose(now, mean, rel_tol=1e-5):
        return list(samples)
    pace = _pace_for(samples, shares, mean, bounds)
    return [np.clip(gaps / pace, *bounds) for gaps in samples]


def _pace_for(
    samples: Sequence[Floats], shares: Sequence[float], mean: float, bounds: Bounds
) -> float:
    """The pace at which the bounded gaps have this mean, or come as near to it as they can."""
    every = np.concatenate(samples)
    slowest = math.log(every[every > 0].min() / bounds.high)
    fastest = math.log(every.max() / (bounds.low or mean))
    for _ in range(40):
        middle = (slowest + fastest) / 2
        played = [np.clip(gaps / math.exp(middle), *bounds) for gaps in samples]
        too_slow = mixed_mean(played, shares) > mean
        slowest, fastest = (middle, fastest) if too_slow else (slowest, middle)
    return math.exp(fastest)
