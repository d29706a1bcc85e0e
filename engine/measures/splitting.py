"""A session cut into its blocks."""

import math
from collections.abc import Sequence
from functools import reduce
from itertools import groupby

from engine.journal.alerts import AlertRow
from engine.journal.record import Record
from engine.session.clock import BlockClock
from engine.session.events import BlockEnded, BlockStarted, Event


def events_by_block(events: list[Event]) -> list[list[Event]]:
    edges = [k for k, event in enumerate(events) if type(event) in (BlockStarted, BlockEnded)]
    return [
        events[start : end + 1]
        for start, end in zip(edges[::2], [*edges[1::2], len(events)], strict=False)
    ]


def rows_by_block(record: Record) -> dict[int, list[AlertRow]]:
    return {block: list(own) for block, own in groupby(record.rows, key=lambda row: row.block)}


def clock_of(events: Sequence[Event]) -> tuple[BlockClock, float]:
    """One block's clock, and its running time."""
    clock = reduce(BlockClock.after, events, BlockClock())
    return clock, clock.reading(events[-1].t if clock.running else math.inf)
