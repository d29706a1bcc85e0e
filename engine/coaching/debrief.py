"""How one participant did, in plain words, for the closing screen and the report."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from engine.attention.incidence import watched
from engine.coaching.advice import DEFAULT_PERIODS, Advice, advise
from engine.coaching.fit import OWN_DATA, AttentionCurve
from engine.coaching.inspections import Taken, from_sessions, measured, same_task
from engine.journal.record import Record
from engine.phrasing import signed
from engine.scenario.scenario import Scenario
from engine.scenario.texts import Texts
from engine.session.events import InspectionClosed
from engine.vocabulary import AlertType, Outcome

MISTAKES = 5
# A recorded period beyond the usual ten widens the advice, up to this.
_LONGEST_PERIOD = 60


@dataclass(frozen=True)
class Score:
    """Inspections that a pause left unanswered are not counted."""

    inspections: int
    correct: int
    incorrect: int
    unknown: int
    timeouts: int
    median_response_s: float | None

    @classmethod
    def of(cls, closed: Sequence[InspectionClosed]) -> "Score":
        counts = Counter(x.outcome for x in closed)
        verdicts = [x for x in closed if x.outcome != "unknown"]
        times = [x.response_time_s for x in verdicts if x.response_time_s is not None]
        return cls(
            inspections=len(closed) - counts["interrupted"],
            correct=counts["correct"],
            incorrect=counts["incorrect"],
            unknown=counts["unknown"],
            timeouts=counts["timeout"],
            median_response_s=median(times) if times else None,
        )

    def share(self, count: int) -> float:
        return count / max(1, self.inspections)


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
    score: Score
    sentences: list[str]
    curve: AttentionCurve | None
    advice: Advice | None
    mistakes: list[Mistake]


def debrief(records: Sequence[Record]) -> Debrief:
    """From one participant's sessions, oldest first. Only those of the last one's task count."""
    scenario = records[-1].scenario
    taken = measured([record for record in records if same_task(record.scenario, scenario)])
    closed = [x.closed for x in taken]
    score, advice, curve = Score.of(closed), None, None
    if score.inspections >= OWN_DATA:
        longest = min(_LONGEST_PERIOD, max(DEFAULT_PERIODS[-1], *(x.period + 2 for x in closed)))
        advice = advise(from_sessions(records), range(1, longest + 1))
        curve = advice.fit.curve()
    return Debrief(
        participant=records[-1].participant,
        simulated=any(record.simulated for record in records),
        scenario=scenario,
        score=score,
        sentences=[*_results(taken, score, scenario), _recommendation(advice, scenario)],
        curve=curve,
        advice=advice,
        mistakes=_costliest(taken),
    )


def _results(taken: Sequence[Taken], score: Score, scenario: Scenario) -> Iterator[str]:
    texts, titles = scenario.texts, {label.name: label.title for label in scenario.labels}
    if not score.inspections:
        yield texts("debrief_nothing")
        return
    yield texts(
        "debrief_counts",
        correct=score.correct,
        inspections=score.inspections,
        incorrect=score.incorrect,
        undecided=score.unknown + score.timeouts,
    )
    fixed = [closed for record, closed in taken if record.blocks[closed.block].period != "adaptive"]
    if contrast := _contrast(fixed, lambda closed: str(closed.period)):
        yield texts("debrief_periods", **contrast)
    elif score.inspections >= OWN_DATA:
        yield from _habit(score, texts)
    if contrast := _contrast([x.closed for x in taken], lambda closed: titles[closed.label]):
        yield texts("debrief_labels", **contrast)


def _habit(score: Score, texts: Texts) -> Iterator[str]:
    if score.share(score.incorrect) > 0.2 and score.incorrect >= score.timeouts:
        yield texts("debrief_hasty")
    elif score.share(score.timeouts) > 0.25:
        yield texts("debrief_outrun", share=f"{score.share(score.timeouts):.0%}")
    elif score.share(score.unknown) > 0.25:
        yield texts("debrief_unsure", share=f"{score.share(score.unknown):.0%}")
    elif score.share(score.correct) >= 0.7:
        yield texts("debrief_steady")


def _contrast(
    closed: Sequence[InspectionClosed], group: Callable[[InspectionClosed], str]
) -> dict[str, str]:
    """The groups judged best and worst, if they differ by more than chance would make them."""
    groups = defaultdict(list)
    for inspection in closed:
        groups[group(inspection)].append(inspection)
    scores = {name: Score.of(members) for name, members in groups.items()}
    shares = {k: s.share(s.correct) for k, s in scores.items() if s.inspections >= OWN_DATA}
    if len(shares) < 2:
        return {}
    worst, *_, best = sorted(shares, key=shares.__getitem__)
    if not clearly_better(scores[best], scores[worst]):
        return {}
    described = {"best_share": f"{shares[best]:.0%}", "worst_share": f"{shares[worst]:.0%}"}
    return described | {"best": best, "worst": worst}


def clearly_better(first: Score, second: Score) -> bool:
    """Whether the share judged rightly is higher, by a two-sided z test at 5%."""
    common = (first.correct + second.correct) / (first.inspections + second.inspections)
    variance = common * (1 - common) * (1 / first.inspections + 1 / second.inspections)
    return first.share(first.correct) - second.share(second.correct) > 1.96 * math.sqrt(variance)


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


def _costliest(taken: Sequence[Taken]) -> list[Mistake]:
    """Of equal costs, real attacks come first, and then those with the most time left unused."""
    missed = [x for x in taken if x.closed.outcome in ("incorrect", "unknown", "timeout")]

    def rank(inspection: Taken) -> tuple[float, bool, float]:
        closed = inspection.closed
        unused = closed.window_s - (closed.response_time_s or 0)
        return closed.cost or 0, closed.type == "real", unused

    return [_mistake(*inspection) for inspection in sorted(missed, key=rank)[::-1][:MISTAKES]]


def _mistake(record: Record, closed: InspectionClosed) -> Mistake:
    text = record.scenario.texts(
        f"mistake_{closed.outcome}_{closed.type}",
        label=record.scenario.label(closed.label).title,
        seconds=f"{watched(closed):.1f}",
    )
    at = closed.t - closed.window_s
    return Mistake(
        record.path, at, closed.label, closed.type, closed.outcome, closed.cost or 0, text
    )
