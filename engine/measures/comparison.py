"""Periods compared across participants. Only blocks of the same task are ever pooled."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple

from engine.journal.listing import Person, person_of
from engine.journal.record import Record
from engine.measures.answers import Answers
from engine.measures.blocks import BlockResult
from engine.measures.tally import Tally
from engine.session.condition import Condition
from engine.statistics import Estimate, mean_of
from engine.vocabulary import Period

_SHARES = "accuracy", "severity", "caught", "_share", "_share_feint", "_share_real"
_NEVER_NEGATIVE = "_s", "_min"
_MOST_FOR_ALL_PAIRS = 4


@dataclass(frozen=True)
class PeriodResult:
    period: Period
    participants: int
    total: Tally
    # By measure, each participant's own estimate.
    individuals: dict[str, dict[Person, Estimate]]

    def estimate(self, measure: str) -> Estimate | None:
        """The mean across participants, each counted once; or a lone participant's own."""
        own = list(self.individuals.get(measure, {}).values())
        estimate = own[0] if own and self.participants == 1 else mean_of([e.value for e in own])
        return estimate.within(*_bounds(measure)) if estimate else None


class Difference(NamedTuple):
    """`second` minus `first`, within each participant who has both."""

    first: Period
    second: Period
    participants: int
    estimate: Estimate


class Comparison:
    """Blocks that differ in nothing but the period. `shared` is what they have in common."""

    def __init__(self, shared: Condition) -> None:
        self.shared = shared
        self.people: set[Person] = set()
        self.answers = Answers()
        self._tallies: dict[Period, dict[Person, Tally]] = defaultdict(lambda: defaultdict(Tally))
        self._learned: dict[tuple[Period, Person], dict[str, float]] = defaultdict(dict)

    def add(self, record: Record, block: BlockResult) -> None:
        person, period = person_of(record.header), block.plan.period
        self.people.add(person)
        self.answers.add(record, period, block.ratings)
        self._tallies[period][person].absorb(block.tally)
        if block.learned_risk is not None:
            # TD carries over between a session's blocks, so the last one speaks for them all.
            self._learned[period, person][record.header.session] = block.learned_risk

    def results(self) -> list[PeriodResult]:
        periods = sorted(self._tallies, key=lambda p: p if isinstance(p, int) else math.inf)
        return [self._result(period) for period in periods]

    def _result(self, period: Period) -> PeriodResult:
        individuals: dict[str, dict[Person, Estimate]] = defaultdict(dict)
        total = Tally()
        for person, tally in self._tallies[period].items():
            total.absorb(tally)
            measures = tally.measures(self.shared.scenario)
            if learned := self._learned[period, person]:
                measures["learned_risk"] = Estimate(sum(learned.values()) / len(learned))
            for name, estimate in measures.items():
                if estimate:
                    individuals[name][person] = estimate
        return PeriodResult(period, len(self._tallies[period]), total, dict(individuals))


def add_blocks(
    comparisons: dict[Condition, Comparison], record: Record, blocks: list[BlockResult]
) -> None:
    """Practice is left out, and so is a block that was stopped before its first inspection."""
    for block in blocks:
        if not block.plan.practice and block.tally.inspections:
            if (shared := block.condition.apart_from_period()) not in comparisons:
                comparisons[shared] = Comparison(shared)
            comparisons[shared].add(record, block)


def differences(results: list[PeriodResult], measure: str) -> list[Difference]:
    """Paired t intervals, for every pair of a few periods, or for neighbours among many."""
    few = len(results) <= _MOST_FOR_ALL_PAIRS
    found = []
    for first, second in combinations(results, 2) if few else pairwise(results):
        before, after = (result.individuals.get(measure, {}) for result in (first, second))
        changes = [after[who].value - before[who].value for who in before if who in after]
        if len(changes) > 1 and (estimate := mean_of(changes)):
            found.append(Difference(first.period, second.period, len(changes), estimate))
    return found


def _bounds(measure: str) -> tuple[float, float]:
    if measure == "workload":
        return 0, 100
    if measure.endswith(_SHARES):
        return 0, 1
    return 0 if measure.endswith(_NEVER_NEGATIVE) else -math.inf, math.inf
