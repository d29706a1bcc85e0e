"""A session's events, gathered block by block."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from engine.journal.record import Record
from engine.learning.openings import Openings
from engine.learning.td import Learning
from engine.measures.load import load_of
from engine.measures.phases import Course, courses
from engine.measures.splitting import clock_of, events_by_block, rows_by_block
from engine.measures.tally import Tally
from engine.scenario.questions import Answer
from engine.session.block import Block
from engine.session.clock import BlockClock
from engine.session.condition import Condition
from engine.session.events import (
    AlertShown,
    BlockEnded,
    Event,
    InspectionClosed,
    LatePress,
    Rated,
)
from engine.session.protocol import raw_workload


@dataclass
class BlockResult:
    index: int
    plan: Block
    condition: Condition
    ratings: dict[str, Answer]
    # From the block's start to its end, remarks included.
    events: list[Event]
    tally: Tally
    # TD's estimates when the block ended, weighted by the labels' long-run shares.
    learned_risk: float | None = None
    course: Course | None = None

    @property
    def complete(self) -> bool:
        return isinstance(last := self.events[-1], BlockEnded) and last.complete


def final_ratings(record: Record) -> dict[int | None, dict[str, Rated]]:
    """By block and item. Whoever changes their mind is taken at their last word."""
    ratings: dict[int | None, dict[str, Rated]] = defaultdict(dict)
    for event in record.events_of(Rated):
        ratings[event.block][event.item] = event
    return ratings


def answers_in(ratings: dict[str, Rated]) -> dict[str, Answer]:
    """Without the questions that were skipped."""
    return {item: rated.value for item, rated in ratings.items() if rated.value is not None}


def block_tallies(record: Record) -> list[Tally]:
    """Of each of the record's blocks, without the ratings."""
    tallies, by_block = [], events_by_block([*record.events, *record.leftovers])
    rows = rows_by_block(record)
    for index, (events, condition) in enumerate(zip(by_block, record.conditions, strict=True)):
        tallies.append(tally := _loaded(events))
        tally.add_rows(own := rows.get(index, []))
        if condition.is_free:
            _add_openings(tally, condition, events)
        else:
            starts = [place for place, row in enumerate(own) if row.highlighted]
            for start, end in pairwise([*starts, len(own)]):
                tally.add_window(own[start], own[start + 1 : end], condition)
    for press in record.events_of(LatePress):  # One may come just after its block has ended.
        tallies[press.block].late_presses += 1
    return tallies


def block_results(record: Record) -> list[BlockResult]:
    ratings, learning, results = final_ratings(record), Learning(record.scenario), []
    blocks = zip(record.blocks, events_by_block(record.events), block_tallies(record), strict=True)
    phased = courses(record)
    for index, (plan, events, tally) in enumerate(blocks):
        answers = answers_in(ratings[index])
        result = BlockResult(index, plan, record.conditions[index], answers, events, tally)
        result.course = phased.get(index)
        _learn(result, learning)
        if (workload := raw_workload(answers)) is not None:
            tally.workloads.append(workload)
        results.append(result)
    return results


def _learn(result: BlockResult, learning: Learning) -> None:
    """Under forced choice the tally has the stages' costs already, which saves most of the work."""
    learning.begin(result.condition)
    if result.condition.is_free:
        for event in result.events[1:]:
            learning.apply(event)
    else:
        closed = [e for e in result.events if type(e) is InspectionClosed and e.cost is not None]
        for event, stage_cost in zip(closed, result.tally.stage_costs, strict=True):
            learning.learn(event, stage_cost)
    if learning.current.aggregated.values:
        result.learned_risk = learning.current.learned_risk


def _add_openings(tally: Tally, condition: Condition, events: list[Event]) -> None:
    openings, clock, stages = Openings(condition, tally.switching), BlockClock(), []
    for event in events:
        clock = clock.after(event)
        stages.append(openings.take(event, clock.reading(event.t)))
    for stage in filter(None, [*stages, openings.end_stage(tally.seconds)]):
        tally.add_stage(stage.cost, stage.alerts, stage.seconds)


def _loaded(events: list[Event]) -> Tally:
    """A tally that has only a block's running time and its load."""
    clock, seconds = clock_of(events)
    arrivals = [(clock.reading(e.t), e.highlighted) for e in events if type(e) is AlertShown]
    return Tally(
        seconds=seconds,
        load=load_of([t for t, _ in arrivals], seconds),
        highlighted_load=load_of([t for t, bright in arrivals if bright], seconds),
    )
