"""Estimates with their 95% intervals. Each function gives None where there is nothing to go on."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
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
    return Estimate.around(ratio, _t_margin(squares, count) / fmean(sizes))


def _t_margin(squares: float, count: int) -> float:
    return float(scipy.special.stdtrit(count - 1, 0.975)) * math.sqrt(squares / (count - 1) / count)


class ObservedRisk:
    """The mean stage cost / (1 − γ), and the share of inspections not decided rightly.

    A scenario has few different costs, so counting each keeps the memory flat and the sum exact.
    """

    def __init__(self, discount: float, stage_costs: Sequence[float] = ()) -> None:
        self.inspections = len(stage_costs)
        self._counts: dict[float, int] = dict(Counter(stage_costs))
        self._correct, self._horizon = 0, 1 / (1 - discount)

    def add(self, stage_cost: float, correct: bool) -> None:
        self.inspections += 1
        self._correct += correct
        self._counts[stage_cost] = self._counts.get(stage_cost, 0) + 1

    @property
    def risk(self) -> float:
        return self._mean_cost * self._horizon

    @property
    def severity(self) -> float:
        return 1 - self._correct / max(1, self.inspections)

    @property
    def margin(self) -> float | None:
        """Half the risk's 95% t interval, which takes the inspections as independent."""
        if self.inspections < 2:
            return None
        mean = self._mean_cost
        squares = sum(count * (cost - mean) ** 2 for cost, count in self._counts.items())
        return _t_margin(squares, self.inspections) * self._horizon

    def estimate(self) -> Estimate | None:
        """Without an interval if the cost never varied."""
        if not self.inspections:
            return None
        margin = self.margin if len(self._counts) > 1 else None
        return Estimate.around(self.risk, margin) if margin else Estimate(self.risk)

    @property
    def _mean_cost(self) -> float:
        total = sum(Fraction(cost) * count for cost, count in self._counts.items())
        return float(total) / max(1, self.inspections)


def share_of(count: int, total: int) -> Estimate | None:
    """With Wilson's score interval."""
    if not total:
        return None
    return Estimate(count / total, *wilson_interval(count, total)).within(0, 1)


def wilson_interval(count: float, total: float, z: float = _Z) -> tuple[float, float]:
    centre = (count + z**2 / 2) / (total + z**2)
    margin = z * math.sqrt(count * (total - count) / total + z**2 / 4) / (total + z**2)
    return centre - margin, centre + margin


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
