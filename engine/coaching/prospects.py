"""What one person's attention curve would bring at each period, and how surely."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.attention.forecast import Forecast
from engine.attention.incidence import CORRECT, INCORRECT
from engine.coaching.fit import INTERVAL, Fit, FittedPeriods
from engine.vocabulary import Floats, Progress


@dataclass(frozen=True)
class PeriodRisk:
    """`low` to `high` is the risk's 95% interval, without the error of extrapolating."""

    period: int
    risk: float
    low: float
    high: float
    inspections: int
    extrapolated: bool
    cost_per_minute: float
    caught: float
    false_alarm_share: float


class Prospects(NamedTuple):
    """The arrays' last axis follows `rows`."""

    rows: list[PeriodRisk]
    resampled_risks: Floats
    verdict_shares: Floats  # Of the inspections, those that get "feint" or "real" in time.
    idle_risks: Floats  # If they never answered.
    flawless_risks: Floats  # If their verdicts came as they do, but were all right.


def prospects(fit: Fit, periods: Sequence[int], progress: Progress) -> Prospects:
    scenario = fit.inspections.scenario.paced(fit.inspections.pace)
    forecast = Forecast(scenario, fit.times, periods)
    curves: dict[FittedPeriods, tuple[Floats, ...]] = {}
    columns = []
    for index, period in enumerate(periods):
        if (source := fit.source(period)) not in curves:
            curves[source] = _priced(fit, source, forecast)
            progress(index + 1, len(periods))
        columns.append([by_period[index] for by_period in curves[source]])
    risks, flawless, answers, resampled = map(np.array, zip(*columns, strict=True))
    lows, highs = np.quantile(resampled, INTERVAL, axis=1)
    per_minute = 60 * (1 - scenario.discount) / scenario.mean_gap
    rows = [
        PeriodRisk(
            period=period,
            risk=float(risks[k]),
            low=float(min(lows[k], risks[k])),
            high=float(max(highs[k], risks[k])),
            inspections=fit.counts.get(period, 0),
            extrapolated=period not in fit.recorded,
            cost_per_minute=float(per_minute * risks[k] / period),
            caught=float(answers[k, 1, CORRECT] / period),
            false_alarm_share=float(answers[k, 0, INCORRECT] / period),
        )
        for k, period in enumerate(periods)
    ]
    verdicts = (answers[..., CORRECT] + answers[..., INCORRECT]) @ scenario.type_probabilities
    return Prospects(rows, resampled.T, verdicts, forecast.idle_risks, flawless)


def _priced(fit: Fit, source: FittedPeriods, forecast: Forecast) -> tuple[Floats, ...]:
    jumps = fit.jumps(source)
    flawless = jumps.copy()
    flawless[..., CORRECT] += flawless[..., INCORRECT]
    flawless[..., INCORRECT] = 0
    resampled = np.concatenate([forecast.risks(each) for each in fit.resampled_jumps(source)])
    return forecast.risks(jumps), forecast.risks(flawless), forecast.answers(jumps), resampled.T
