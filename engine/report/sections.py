"""One comparison of periods, as the report's sentences, charts and tables."""

from collections import defaultdict
from dataclasses import dataclass

from engine.charts.chart import INDIVIDUAL, MODEL, OBSERVED, Axis, Chart, Point, Series, in_turn
from engine.journal.listing import Person
from engine.measures.comparison import Comparison, PeriodResult, differences
from engine.measures.prediction import Predictions, predict
from engine.phrasing import counted
from engine.report.finding import finding
from engine.report.grids import Figure, Grid
from engine.report.questions import question_grids
from engine.report.wording import MEASURES, period_name
from engine.session.condition import Condition
from engine.vocabulary import Period

_LOAD = "alerts_per_10_min", "flood_share", "highlighted_per_10_min", "highlighted_flood_share"
_CHARTED = (
    *("caught", "false_alarm_share", "cost_per_minute"),
    *("severity", "accuracy", "timeout_share", "d_prime", "criterion", "response_time_median_s"),
    *("learned_risk", "cost_per_alert", "workload"),
)
_PAIRED = (
    "caught",
    "false_alarm_share",
    "cost_per_minute",
    "risk",
    "cost_per_alert",
    "severity",
    "workload",
)
_OF_ALL_ALERTS = "caught", "false_alarm_share"  # Small shares, which a whole scale would flatten.
_MOST_INDIVIDUALS = 40  # Past this, their lines are a smear that hides the mean.


@dataclass(frozen=True)
class Section:
    scenario: str
    shared: Condition
    people: set[Person]
    finding: str
    results: list[PeriodResult]
    risk_chart: Chart
    charts: list[Chart]
    measures: list[Grid]
    differences: list[Grid]
    questions: list[Grid]
    load: list[Grid]


def section_of(comparison: Comparison) -> Section:
    results, scenario = comparison.results(), comparison.shared.scenario
    fixed = [result.period for result in results if isinstance(result.period, int)]
    model = predict(scenario, fixed)
    measured = [name for name in MEASURES if any(name in r.individuals for r in results)]
    return Section(
        scenario=scenario.name,
        shared=comparison.shared,
        people=comparison.people,
        finding=finding(results, model),
        results=results,
        risk_chart=_chart("risk", results, model),
        charts=[_chart(name, results, model) for name in _CHARTED if name in measured],
        measures=_grids([name for name in measured if name not in _LOAD], results, model),
        differences=_difference_grids(results),
        questions=question_grids(comparison.answers, [result.period for result in results]),
        load=_grids(list(_LOAD), results, model),
    )


def _predicted(model: Predictions, period: Period, name: str) -> float | None:
    return model[period].get(name) if isinstance(period, int) else None


def _chart(name: str, results: list[PeriodResult], model: Predictions) -> Chart:
    measure = MEASURES[name]
    observed, predicted = [], []
    individuals: dict[Person, list[Point]] = defaultdict(list)
    for place, result in enumerate(results):
        period = period_name(result.period)
        if estimate := result.estimate(name):
            observed.append(Point(place, *estimate, hint=f"{period}: {measure.phrase(estimate)}"))
        if (value := _predicted(model, result.period, name)) is not None:
            predicted.append(Point(place, value, hint=f"Model, {period}: {measure.number(value)}"))
        for person, own in result.individuals.get(name, {}).items():
            individuals[person].append(Point(place, own.value, hint=person.code))
    few = individuals.values() if 1 < len(individuals) <= _MOST_INDIVIDUALS else []
    series = [Series(INDIVIDUAL, points) for points in few]
    series += [Series(MODEL, predicted), Series(OBSERVED, observed)]
    whole = measure.percent and name not in _OF_ALL_ALERTS
    including = (0, 1) if whole else (0, 100) if name == "workload" else (0,)
    return Chart(
        measure.title,
        measure.explanation,
        Axis("Period m", in_turn([result.period for result in results])),
        Axis(measure.axis, including=including, percent=measure.percent),
        series,
    )


def _grids(names: list[str], results: list[PeriodResult], model: Predictions) -> list[Grid]:
    columns = [
        (
            period_name(result.period),
            f"{counted(result.participants, 'participant')}, "
            f"{counted(result.total.inspections, 'inspection')}",
        )
        for result in results
    ]
    rows = [
        (MEASURES[name], [_figure(name, result, model) for result in results]) for name in names
    ]
    return Grid(columns, rows).split()


def _figure(name: str, result: PeriodResult, model: Predictions) -> Figure:
    measure, estimate = MEASURES[name], result.estimate(name)
    predicted = _predicted(model, result.period, name)
    measured = len(result.individuals.get(name, {}))
    return Figure(
        measure.number(estimate.value) if estimate else "–",
        measure.interval(estimate) if estimate else "",
        "" if predicted is None else measure.number(predicted),
        f"n = {measured:,}" if 0 < measured < result.participants else "",
    )


def _difference_grids(results: list[PeriodResult]) -> list[Grid]:
    pairs = differences(results, "risk")
    columns = [
        (
            f"{period_name(pair.second)} minus {period_name(pair.first)}",
            counted(pair.participants, "participant"),
        )
        for pair in pairs
    ]
    sizes = {pair[:2]: pair.participants for pair in pairs}
    rows = []
    for name in _PAIRED:
        measure = MEASURES[name]
        figures = {
            found[:2]: Figure(
                measure.number(found.estimate.value),
                measure.interval(found.estimate),
                remark=f"n = {found.participants:,}"
                if found.participants < sizes[found[:2]]
                else "",
            )
            for found in differences(results, name)
        }
        if figures:
            rows.append((measure, [figures.get(p[:2], Figure()) for p in pairs]))
    return Grid(columns, rows).split()
