"""Estimates with their 95% intervals. Each function gives None where there is nothing to go on."""

import math
from collections.abc import Sequence
from statistics import NormalDist, fmean, median
from typing import NamedTuple

import scipy

_NORMAL = NormalDist()
_Z = _NORMAL.inv_cdf(0.975)


class Estimate(NamedTuple):
    value: float
    low: float | None = None
    high: float | None = None

    @classmethod
    def around(cls, value: float, margin: float) -> "Estimate":
        return cls(value, value - margin, value + margin)

    def scaled(self, factor: float) -> "Estimate":
        """`factor` is positive."""
        if self.low is None or self.high is None:
            return Estimate(self.value * factor)
        return Estimate(self.value * factor, self.low * factor, self.high * factor)

    def within(self, least: float, most: float) -> "Estimate":
        if self.low is None or self.high is None:
            return self
        return Estimate(self.value, max(least, self.low), min(most, self.high))


def mean_of(values: Sequence[float]) -> Estimate | None:
    """With Student's t interval."""
    return ratio_of(values, [1] * len(values))


def ratio_of(totals: Sequence[float], sizes: Sequence[float]) -> Estimate | None:
    """Σ totals / Σ sizes, with a t interval from the residuals (the delta method)."""
    if not (count := len(totals)):
        return None
    ratio = math.fsum(totals) / math.fsum(sizes)
    squares = sum((total - ratio * size) ** 2 for total, size in zip(totals, sizes, strict=True))
    if squares <= 1e-24 * sum(total**2 for total in totals):
        return Estimate(ratio)  # Values that never varied would claim an interval of no width.
    error = math.sqrt(squares / (count - 1) / count) / fmean(sizes)
    return Estimate.around(ratio, float(scipy.special.stdtrit(count - 1, 0.975)) * error)


def share_of(count: int, total: int) -> Estimate | None:
    """With Wilson's score interval."""
    if not total:
        return None
    centre = (count + _Z**2 / 2) / (total + _Z**2)
    margin = _Z * math.sqrt(count * (total - count) / total + _Z**2 / 4) / (total + _Z**2)
    return Estimate(count / total, centre - margin, centre + margin).within(0, 1)


def median_of(values: Sequence[float]) -> Estimate | None:
    """With the narrowest pair of order statistics that covers it. That takes six values."""
    if not (count := len(values)):
        return None
    ordered = sorted(values)
    rank = int((scipy.special.bdtr(range(count // 2 + 1), count, 0.5) <= 0.025).sum())
    if not rank:
        return Estimate(median(ordered))
    return Estimate(median(ordered), ordered[rank - 1], ordered[-rank])


def detection(hit_rate: float, false_alarm_rate: float) -> tuple[float, float]:
    """d′ and the criterion c of equal-variance signal detection."""
    hits, false_alarms = _NORMAL.inv_cdf(hit_rate), _NORMAL.inv_cdf(false_alarm_rate)
    return hits - false_alarms, -(hits + false_alarms) / 2


def detection_of(
    hits: int, misses: int, false_alarms: int, rejections: int
) -> tuple[Estimate, Estimate] | tuple[None, None]:
    """d′ and c from counts, with delta-method intervals.

    Half is added to each count (the log-linear rule), so that a perfect score stays finite.
    """
    if not (hits + misses and false_alarms + rejections):
        return None, None
    rates, variance = [], 0.0
    for yes, no in (hits, misses), (false_alarms, rejections):
        rates.append(rate := (yes + 0.5) / (yes + no + 1))
        variance += rate * (1 - rate) / (yes + no) / _NORMAL.pdf(_NORMAL.inv_cdf(rate)) ** 2
    sensitivity, criterion = detection(*rates)
    margin = _Z * math.sqrt(variance)
    return Estimate.around(sensitivity, margin), Estimate.around(criterion, margin / 2)
