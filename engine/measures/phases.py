"""A block's phases, each with its own figures, and the timeline of its load and real attacks.

An alert belongs to the phase in which it came, whenever it was answered.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.journal.alerts import AlertRow
from engine.journal.record import Record
from engine.measures.load import Load
from engine.measures.splitting import clock_of, events_by_block, rows_by_block
from engine.measures.tally import Tally
from engine.scenario.phases import Phase
from engine.session.clock import BlockClock
from engine.session.events import AlertShown, Event, PhaseStarted

_SHORTEST_SECONDS = 2.0  # An instructor passes through shorter ones between two presses.


class PhaseResult(NamedTuple):
    """`start` is a reading of the block's clock. Before an instructor's first, it has no name."""

    phase: Phase
    by: str
    start: float
    tally: Tally


@dataclass
class Course:
    """Of one block, or of several that are `added` up. Times are readings of the block's clock."""

    phases: list[PhaseResult]
    seconds: list[float] = field(default_factory=list)  # Of each block.
    arrivals: list[float] = field(default_factory=list)
    caught: list[float] = field(default_factory=list)
    missed: list[float] = field(default_factory=list)

    def added(self, other: "Course") -> "Course":
        """For a timeline. It keeps the phases of the one that went further."""
        return Course(
            max(self.phases, other.phases, key=len),
            self.seconds + other.seconds,
            self.arrivals + other.arrivals,
            self.caught + other.caught,
            self.missed + other.missed,
        )


def courses(record: Record) -> dict[int, Course]:
    """By block, for those with phases or an instructor's changes, if any alert came."""
    if all(condition.is_steady for condition in record.conditions):
        return {}
    rows = rows_by_block(record)
    return {
        index: _course(events, rows[index])
        for index, events in enumerate(events_by_block([*record.events, *record.leftovers]))
        if index in rows and not record.conditions[index].is_steady
    }


def _course(events: Sequence[Event], rows: Sequence[AlertRow]) -> Course:
    clock, seconds = clock_of(events)
    arrivals = [clock.reading(row.shown_s) for row in rows]
    course = Course(list(_phases(events, rows, clock, seconds)), [seconds], arrivals)
    for row, reading in zip(rows, arrivals, strict=True):
        if row.type == "real" and row.outcome != "interrupted":
            (course.caught if row.outcome == "correct" else course.missed).append(reading)
    return course


def _phases(
    events: Sequence[Event], rows: Sequence[AlertRow], clock: BlockClock, seconds: float
) -> Iterator[PhaseResult]:
    starts, shown = [(Phase(), "plan", 0.0, 0)], 0
    for event in events:
        shown += type(event) is AlertShown
        if type(event) is PhaseStarted:
            starts.append((event.phase, event.by, clock.reading(event.t), shown))
    ends = [*(start[2:] for start in starts[1:]), (seconds, len(rows))]
    for (phase, by, start, first), (end, last) in zip(starts, ends, strict=True):
        if phase.seconds or last > first or end - start >= _SHORTEST_SECONDS:
            tally = Tally(seconds=end - start, load=Load(last - first, end - start))
            tally.add_rows(rows[first:last])
            yield PhaseResult(phase, by, start, tally)
