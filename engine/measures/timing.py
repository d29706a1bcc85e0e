"""How well the computer kept time."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.journal.record import Record
from engine.session.events import AlertShown, Event, FocusChanged, FramesCounted, Paused


@dataclass(frozen=True)
class TimingQuality:
    """Lateness is that of the highlighted onsets, and 0 where there were none."""

    onsets: int
    lateness_median_ms: float
    lateness_p95_ms: float
    lateness_max_ms: float
    frames_drawn: int
    frames_dropped: int
    stalls: int
    focus_losses: int


def timing_quality(record: Record) -> TimingQuality:
    return timing_of(record.events)


def timing_of(events: Iterable[Event]) -> TimingQuality:
    lateness = []
    drawn = dropped = stalls = focus_losses = 0
    for event in events:
        if isinstance(event, AlertShown):
            if event.highlighted:
                lateness.append(1000 * (event.t - event.scheduled_s))
        elif isinstance(event, FramesCounted):
            drawn, dropped = drawn + event.drawn, dropped + event.dropped
        elif isinstance(event, Paused):
            stalls += event.reason == "stall"
        elif isinstance(event, FocusChanged):
            focus_losses += not event.focused
    median, p95, worst = np.percentile(lateness or [0.0], [50, 95, 100]).tolist()
    return TimingQuality(len(lateness), median, p95, worst, drawn, dropped, stalls, focus_losses)
