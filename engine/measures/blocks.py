"""A session's events, gathered block by block."""

from collections import defaultdict
from dataclasses import dataclass, field

from engine.journal.record import Record
from engine.learning.td import Learning
from engine.measures.load import load_of
from engine.measures.tally import Tally
from engine.scenario.scenario import Scenario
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
    ratings: dict[str, int | str]
    # From the block's start to its end, remarks included.
    events: list[Event] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    complete: bool = False
    # TD's estimates when the block ended, weighted by the labels' long-run shares.
    learned_risk: float | None = None


def final_ratings(record: Record) -> dict[int | None, dict[str, Rated]]:
    """By block and item. Whoever changes their mind is taken at their last word."""
    ratings: dict[int | None, dict[str, Rated]] = defaultdict(dict)
    for event in record.events:
        if isinstance(event, Rated):
            ratings[event.block][event.item] = event
    return ratings


def block_results(record: Record) -> list[BlockResult]:
    ratings, learning = final_ratings(record), Learning(record.scenario)
    results: list[BlockResult] = []
    under_way = False
    for event in record.events:
        if isinstance(event, BlockStarted):
            answers = {item: rated.value for item, rated in ratings[event.block].items()}
            results.append(BlockResult(event.block, event.plan, answers))
            under_way = True
        if under_way:
            results[-1].events.append(event)
        if isinstance(event, BlockEnded):
            results[-1].complete, under_way = event.complete, False
        elif isinstance(event, LatePress):  # One may come just after its block has ended.
            results[event.block].tally.late_presses += 1
    for result in results:
        _count(result, record.scenario, learning)
        _measure_load(result)
    return results


def _count(result: BlockResult, scenario: Scenario, learning: Learning) -> None:
    for event in result.events:
        learning.apply(event)
        if isinstance(event, InspectionClosed):
            cost = None if event.cost is None else scenario.stage_cost(event.cost, event.period)
            result.tally.add(event, cost)
    if values := learning.current.aggregated.values:
        result.learned_risk = float(sum(scenario.stationary[k] * v for k, v in values.items()))
    if (workload := raw_workload(result.ratings)) is not None:
        result.tally.workloads.append(workload)


def _measure_load(result: BlockResult) -> None:
    """On a clock that runs from an alert until the next pause, so countdowns don't dilute it."""
    arrivals: list[tuple[float, bool]] = []
    seconds, running_since = 0.0, None
    for event in result.events:
        if isinstance(event, AlertShown):
            running_since = event.t if running_since is None else running_since
            arrivals.append((seconds + event.t - running_since, event.highlighted))
        elif isinstance(event, Paused | BlockEnded) and running_since is not None:
            seconds, running_since = seconds + event.t - running_since, None
    result.tally.load = load_of([t for t, _ in arrivals], seconds)
    result.tally.highlighted_load = load_of([t for t, bright in arrivals if bright], seconds)
