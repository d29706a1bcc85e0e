"""How one participant did, in plain words, for the closing screen and the report."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.attention.incidence import watched
from engine.coaching.advice import DEFAULT_PERIODS, Advice, advise
from engine.coaching.fit import OWN_DATA, AttentionCurve
from engine.coaching.inspections import from_sessions, measured, same_task
from engine.journal.alerts import AlertRow
from engine.journal.record import Record
from engine.measures.tally import Tally
from engine.phrasing import signed
from engine.scenario.scenario import Scenario
from engine.scenario.texts import Texts
from engine.vocabulary import AlertType, Outcome

MISTAKES = 5
# A recorded period beyond the usual ten widens the advice, up to this.
_LONGEST_PERIOD = 60

_Inspected = Sequence[tuple[Record, AlertRow]]


@dataclass(frozen=True)
class Mistake:
    """`at` is when the alert appeared, in seconds of the session at `path`."""

    path: Path
    at: float
    label: str
    type: AlertType
    outcome: Outcome
    cost: float
    text: str


@dataclass(frozen=True)
class Debrief:
    """With too few inspections for any, `curve` and `advice` are None and `sentences` say so.

    `advice.periods` is the risk against the period, and `advice.notes` what the data can't say.
    """

    participant: str
    simulated: bool
    scenario: Scenario
    score: Tally
    sentences: list[str]
    curve: AttentionCurve | None
    advice: Advice | None
    mistakes: list[Mistake]


def debrief(records: Sequence[Record]) -> Debrief:
    """From one participant's sessions, oldest first. Only those of the last one's task count."""
    scenario = records[-1].scenario
    inspected = measured([record for record in records if same_task(record.scenario, scenario)])
    score, advice, curve = Tally.of(inspected), None, None
    if score.inspections >= OWN_DATA:
        beyond = (row.period + 2 for _, row in inspected)
        longest = min(_LONGEST_PERIOD, max(DEFAULT_PERIODS[-1], *beyond))
        advice = advise(from_sessions(records), range(1, longest + 1))
        curve = advice.fit.curve()
    return Debrief(
        participant=records[-1].participant,
        simulated=any(record.simulated for record in records),
        scenario=scenario,
        score=score,
        sentences=[*_results(inspected, score, scenario), _recommendation(advice, scenario)],
        curve=curve,
        advice=advice,
        mistakes=_costliest(inspected),
    )


def _results(inspected: _Inspected, score: Tally, scenario: Scenario) -> Iterator[str]:
    texts, titles = scenario.texts, {label.name: label.title for label in scenario.labels}
    if not score.inspections:
        yield texts("debrief_nothing")
        return
    yield texts(
        "debrief_counts",
        correct=score.count("correct"),
        inspections=score.inspections,
        incorrect=score.count("incorrect"),
        undecided=score.count("unknown", "timeout"),
    )
    fixed = [(r, row) for r, row in inspected if r.conditions[row.block].fixed_period]
    if contrast := _contrast(fixed, lambda row: str(row.period)):
        yield texts("debrief_periods", **contrast)
    elif score.inspections >= OWN_DATA:
        yield from _habit(score, texts)
    if contrast := _contrast(inspected, lambda row: titles[row.label]):
        yield texts("debrief_labels", **contrast)


def _habit(score: Tally, texts: Texts) -> Iterator[str]:
    if score.share("incorrect") > 0.2 and score.count("incorrect") >= score.count("timeout"):
        yield texts("debrief_hasty")
    elif score.share("timeout") > 0.25:
        yield texts("debrief_outrun", share=f"{score.share('timeout'):.0%}")
    elif score.share("unknown") > 0.25:
        yield texts("debrief_unsure", share=f"{score.share('unknown'):.0%}")
    elif score.share("correct") >= 0.7:
        yield texts("debrief_steady")


def _contrast(inspected: _Inspected, group: Callable[[AlertRow], str]) -> dict[str, str]:
    """The groups judged best and worst, if they differ by more than chance would make them."""
    groups = defaultdict(list)
    for record, row in inspected:
        groups[group(row)].append((record, row))
    scores = {name: Tally.of(members) for name, members in groups.items()}
    shares = {k: s.share("correct") for k, s in scores.items() if s.inspections >= OWN_DATA}
    if len(shares) < 2:
        return {}
    worst, *_, best = sorted(shares, key=shares.__getitem__)
    if not clearly_better(scores[best], scores[worst]):
        return {}
    described = {"best_share": f"{shares[best]:.0%}", "worst_share": f"{shares[worst]:.0%}"}
    return described | {"best": best, "worst": worst}


def clearly_better(first: Tally, second: Tally) -> bool:
    """Whether the share judged rightly is higher, by a two-sided z test at 5%."""
    right = first.count("correct") + second.count("correct")
    common = right / (first.inspections + second.inspections)
    variance = common * (1 - common) * (1 / first.inspections + 1 / second.inspections)
    return first.share("correct") - second.share("correct") > 1.96 * math.sqrt(variance)


def _recommendation(advice: Advice | None, scenario: Scenario) -> str:
    if not advice:
        return scenario.texts("debrief_too_few", least=OWN_DATA)
    if advice.windows_too_short:
        return scenario.texts("debrief_try", period=advice.try_next)
    if advice.best_period == 1:
        return scenario.texts("debrief_every_alert")
    return scenario.texts(
        "debrief_best",
        period=advice.best_period,
        seconds=f"{advice.best_period * scenario.mean_gap / advice.pace:.3g}",
        risk=signed(advice.at(advice.best_period).risk),
        first=signed(advice.at(1).risk),
    )


def _costliest(inspected: _Inspected) -> list[Mistake]:
    """Of equal costs, real attacks come first, and then those with the most time left unused."""

    def rank(row: AlertRow) -> tuple[float, bool, float]:
        return row.cost or 0, row.type == "real", (row.window_s or 0) - (row.response_time_s or 0)

    missed = [x for x in inspected if x[1].outcome in ("incorrect", "unknown", "timeout")]
    return [_mistake(*x) for x in sorted(missed, key=lambda x: rank(x[1]))[::-1][:MISTAKES]]


def _mistake(record: Record, row: AlertRow) -> Mistake:
    text = record.scenario.texts(
        f"mistake_{row.outcome}_{row.type}",
        label=record.scenario.label(row.label).title,
        seconds=f"{watched(row):.1f}",
    )
    return Mistake(record.path, row.shown_s, row.label, row.type, row.outcome, row.cost or 0, text)
