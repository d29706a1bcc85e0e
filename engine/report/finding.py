"""The sentences that open a comparison of periods: all three measures, and whether they agree."""

from engine.measures.comparison import PeriodResult, differences
from engine.measures.prediction import Predictions
from engine.phrasing import either
from engine.report.wording import MEASURES, period_name
from engine.statistics import clearly_lower

# With the sign that makes lower better.
_LEADING = {"risk": 1, "cost_per_minute": 1, "caught": -1}
_CLAIMS = {
    "risk": "observed risk was lowest",
    "cost_per_minute": "cost per minute was lowest",
    "caught": "most attacks were caught",
}


def finding(results: list[PeriodResult], model: Predictions) -> str:
    best = _leader(results, "risk", results[0])
    name = period_name(best.period)
    if len(results) == 1:
        return f"Only {name} was run: {_standing(best)}."
    sentences = [f"Observed risk was lowest at {name}: {_standing(best)}."]
    leaders = {measure: _leader(results, measure, best) for measure in _LEADING}
    if rivals := [
        f"{_CLAIMS[measure]} at {period_name(leader.period)} ({_number(leader, measure)})"
        for measure, leader in leaders.items()
        if leader is not best
    ]:
        sentences.append(f"The measures disagree: {', and '.join(rivals)}.")
    else:
        sentences.append("No other period cost less per minute, or caught more.")
    others = [result for result in results if result is not best]
    if close := [period_name(r.period) for r in others if not _clearly_riskier(r, best)]:
        sentences.append(f"By risk, the data cannot yet tell {name} apart from {either(close)}.")
    else:
        sentences.append("Every other period's risk was higher by more than chance would explain.")
    if len(model) > 1:
        sentences.append(f"Of the periods run, the model favours {_favourites(model)}.")
    return " ".join(sentences)


def _leader(results: list[PeriodResult], measure: str, on_a_tie: PeriodResult) -> PeriodResult:
    values = [(result, each.value) for result in results if (each := result.estimate(measure))]
    ranked = sorted(values, key=lambda pair: (_LEADING[measure] * pair[1], pair[0] is not on_a_tie))
    return ranked[0][0] if ranked else on_a_tie


def _number(result: PeriodResult, measure: str) -> str:
    estimate = result.estimate(measure)
    return MEASURES[measure].number(estimate.value) if estimate else "none"


def _standing(result: PeriodResult) -> str:
    risk = result.estimate("risk")
    return (
        f"{_number(result, 'caught')} of real attacks were caught, "
        f"{_number(result, 'false_alarm_share')} of feints raised a false alarm, "
        f"the cost per minute was {_number(result, 'cost_per_minute')}, "
        f"and the risk was {MEASURES['risk'].phrase(risk) if risk else 'not measured'}"
    )


def _clearly_riskier(result: PeriodResult, leader: PeriodResult) -> bool:
    """By the paired interval where people ran both; otherwise as independent estimates."""
    if paired := differences([leader, result], "risk"):
        return (paired[0].estimate.low or 0) > 0
    better, worse = leader.estimate("risk"), result.estimate("risk")
    return bool(better and worse and clearly_lower(better, worse))


def _favourites(model: Predictions) -> str:
    def best_by(measure: str) -> str:
        return period_name(min(model, key=lambda m: _LEADING[measure] * model[m][measure]))

    risk, cost, caught = map(best_by, _LEADING)
    if risk == cost == caught:
        return f"{risk} by all three measures"
    return f"{risk} by risk, {cost} by cost per minute and {caught} by attacks caught"
