"""A session's events, gathered block by block."""

from collections import defaultdict
from dataclasses import dataclass, field

from engine.journal.record import Record
from engine.learning.td import Learning
from engine.measures.load import load_of
from engine.measures.tally import Tally
from engine.session.condition import Condition
from engine.session.events import (
    AlertShown,
    BlockEnded,
    BlockStarted,
    Event,
    InspectionClosed,
    LatePress,
    Paused,
    Rated,
)
from engine.session.plan import Block
from engine.session.protocol import raw_workload


@dataclass
class BlockResult:
    index: int
    plan: Block
    condition: Condition
    ratings: dict[str, int | str]
    # From the block's start to its end, remarks included.
    events: list[Event]
    tally: Tally = field(default_factory=Tally)
    # TD's estimates when the block ended, weighted by the labels' long-run shares.
    learned_risk: float | None = None

    @property
    def complete(self) -> bool:
        return isinstance(last := self.events[-1], BlockEnded) and last.complete


def final_ratings(record: Record) -> dict[int | None, dict[str, Rated]]:
    """By block and item. Whoever changes their mind is taken at their last word."""
    ratings: dict[int | None, dict[str, Rated]] = defaultdict(dict)
    for event in record.events_of(Rated):
        ratings[event.block][event.item] = event
    return ratings


def block_results(record: Record) -> list[BlockResult]:
    ratings, learning, results = final_ratings(record), Learning(record.scenario), []
    for index, events in enumerate(_by_block(record.events)):
        answers = {item: rated.value for item, rated in ratings[index].items()}
        result = BlockResult(index, record.blocks[index], record.conditions[index], answers, events)
        _learn(result, learning)
        _measure_load(result)
        if (workload := raw_workload(answers)) is not None:
            result.tally.workloads.append(workload)
        results.append(result)
    for row in record.inspected:
        results[row.block].tally.add(row, record.conditions[row.block].scenario)
    for press in record.events_of(LatePress):  # One may come just after its block has ended.
        results[press.block].tally.late_presses += 1
    return results


def _by_block(events: list[Event]) -> list[list[Event]]:
    edges = [k for k, event in enumerate(events) if type(event) in (BlockStarted, BlockEnded)]
    return [
        events[start : end + 1]
        for start, end in zip(edges[::2], [*edges[1::2], len(events)], strict=False)
    ]


def _learn(result: BlockResult, learning: Learning) -> None:
    for event in result.events:
        if type(event) in (BlockStarted, InspectionClosed):  # The labels' learner needs no more.
            learning.apply(event)
    if learning.current.aggregated.values:
        result.learned_risk = learning.current.learned_risk


def _measure_load(result: BlockResult) -> None:
    """On a clock that runs from an alert until the next pause, so countdowns don't dilute it."""
    arrivals: list[tuple[float, bool]] = []
    seconds, running_since = 0.0, None
    for event in result.events:
        if type(event) is AlertShown:
            running_since = event.t if running_since is None else running_since
            arrivals.append((seconds + event.t - running_since, event.highlighted))
        elif type(event) in (Paused, BlockEnded) and running_since is not None:
            seconds, running_since = seconds + event.t - running_since, None
    result.tally.load = load_of([t for t, _ in arrivals], seconds)
    result.tally.highlighted_load = load_of([t for t, bright in arrivals if bright], seconds)
