"""The period that suits one person, and what their data cannot say about it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from engine.attention.forecast import Forecast
from engine.attention.incidence import CENSORED, at_risk, increments
from engine.coaching.fit import INTERVAL, OWN_DATA, Fit, FittedPeriods
from engine.coaching.inspections import MIXED, FitData
from engine.errors import InputError
from engine.scenario.texts import Texts
from engine.vocabulary import Floats, Progress, no_progress

DEFAULT_PERIODS = range(1, 11)
ENOUGH_INSPECTIONS = 100
# A curve is known as far as this many inspections were still undecided.
_WITNESSES = 5
# Windows were too short if more than this share of answers would come after that,
_UNSEEN_SHARE = 0.3
# or if more than this share ran out.
_TIMEOUT_SHARE = 0.6


@dataclass(frozen=True)
class PeriodRisk:
    """`low` to `high` is the 95% interval, which doesn't allow for the error of extrapolating."""

    period: int
    risk: float
    low: float
    high: float
    inspections: int
    extrapolated: bool


@dataclass(frozen=True)
class Advice:
    """`try_next` is a period to record before trusting `best_period`, if there is one."""

    best_period: int
    periods: list[PeriodRisk]
    inspections: int
    more_inspections: int
    windows_too_short: bool
    try_next: int | None
    pace: float
    simulated: bool
    notes: list[str]
    fit: Fit = field(repr=False, compare=False)

    def at(self, period: int) -> PeriodRisk:
        return {row.period: row for row in self.periods}[period]

    @property
    def suggestion(self) -> tuple[int, str]:
        """The one period to put before the person, and the key of the text that names it."""
        if self.windows_too_short and self.try_next:
            return self.try_next, "debrief_next"
        so_far = "_so_far" if self.more_inspections else ""
        return self.best_period, f"debrief_recommended{so_far}"

    def as_dict(self) -> dict[str, Any]:
        """The shape of `idos advise --json`."""
        plain = {key: value for key, value in vars(self).items() if key != "fit"}
        return plain | {"periods": [asdict(row) for row in self.periods]}


def advise(
    inspections: FitData,
    periods: Iterable[int] = DEFAULT_PERIODS,
    progress: Progress = no_progress,
) -> Advice:
    if not len(inspections):
        raise InputError(
            f"there are no inspections to fit. Run about {ENOUGH_INSPECTIONS}, and ask again."
        )
    choices, fit = sorted(set(periods)), Fit(inspections)
    paced = inspections.scenario.paced(inspections.pace)
    rows = _predict(fit, Forecast(paced, fit.times, choices), choices, progress)
    best = min(rows, key=lambda row: row.risk)
    longer = _longer_period(fit, paced.mean_gap, choices)
    try_next = best.period if best.extrapolated and fit.recorded else None
    advice = Advice(
        best_period=best.period,
        periods=rows,
        inspections=len(inspections),
        more_inspections=10 * math.ceil(max(0, ENOUGH_INSPECTIONS - len(inspections)) / 10),
        windows_too_short=longer is not None,
        try_next=longer or try_next,
        pace=inspections.pace,
        simulated=inspections.simulated,
        notes=[],
        fit=fit,
    )
    advice.notes.extend([*_caveats(advice, paced.texts), *inspections.notes])
    return advice


def _predict(
    fit: Fit, forecast: Forecast, periods: Sequence[int], progress: Progress
) -> list[PeriodRisk]:
    estimates: dict[FittedPeriods, Floats] = {}
    rows = []
    for index, period in enumerate(periods):
        source = fit.source(period)
        if source not in estimates:
            others = np.concatenate([forecast.risks(j) for j in fit.resampled_jumps(source)])
            bounds = np.quantile(others, INTERVAL, axis=0)
            estimates[source] = np.vstack([forecast.risks(fit.jumps(source)), bounds])
            progress(index + 1, len(periods))
        risk, low, high = estimates[source][:, index].tolist()
        count, extrapolated = fit.counts.get(period, 0), period not in fit.recorded
        rows.append(PeriodRisk(period, risk, min(low, risk), max(high, risk), count, extrapolated))
    return rows


def _longer_period(fit: Fit, mean_gap: float, periods: Sequence[int]) -> int | None:
    """If the longest windows recorded ended too early to show the curve, a period that won't."""
    inspections, longest = fit.inspections, max(fit.recorded, default=MIXED)
    source = fit.source(longest + 1)
    chosen = np.isin(inspections.periods, list(source))
    seconds, endings = np.sort(inspections.seconds[chosen]), inspections.endings[chosen]
    tally = fit.tally(source).sum(axis=(0, 1))
    known = at_risk(tally) >= min(_WITNESSES, len(seconds) / 10)
    unseen = 1 - increments(tally)[known].sum()
    if unseen <= _UNSEEN_SHARE and np.mean(endings == CENSORED) <= _TIMEOUT_SHARE:
        return None
    usual = longest or float(np.median(seconds)) / mean_gap
    wanted = max(2 * usual, 1.5 * float(np.quantile(seconds, 0.95)) / mean_gap)
    longer = [period for period in periods if period > usual]
    return min(longer, key=lambda period: abs(period - wanted), default=None)


def _caveats(advice: Advice, texts: Texts) -> Iterable[str]:
    recorded = advice.fit.recorded
    if advice.windows_too_short and recorded:
        yield texts("advice_short_period", period=max(recorded), next=advice.try_next)
    elif advice.windows_too_short:
        yield texts("advice_short_windows", next=advice.try_next)
    elif advice.try_next:
        yield texts("advice_confirm", period=advice.try_next)
    if advice.more_inspections:
        yield texts("advice_few", inspections=advice.inspections, more=advice.more_inspections)
    if not recorded:
        yield texts("advice_all_extrapolated", least=OWN_DATA)
    elif any(row.extrapolated for row in advice.periods):
        yield texts("advice_extrapolated", periods=", ".join(map(str, recorded)))
    if len(advice.periods) > 1 and advice.best_period == advice.periods[-1].period:
        yield texts("advice_longest", period=advice.best_period)
