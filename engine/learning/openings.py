"""A block of free choice, from one opening to the next: TD's stages, and how attention moved."""

import math
from dataclasses import astuple, dataclass
from typing import NamedTuple

from engine.session.condition import Condition
from engine.session.events import (
    AlertShown,
    BlockEnded,
    Event,
    Expired,
    InspectionClosed,
    Left,
    Opened,
)

# An alert drew the person away if they left the open one for it within this time of its onset.
LURE_SECONDS = 3.0


class OpeningStage(NamedTuple):
    """Its cost is all that was booked meanwhile, for so many alerts. The last has no next label."""

    label: str
    cost: float
    alerts: int
    seconds: float
    next_label: str | None


@dataclass
class Switching:
    openings: int = 0
    switches: int = 0  # From an unanswered alert straight to another.
    setup_seconds: float = 0.0
    lost_seconds: float = 0.0  # The set-ups of openings that were left unanswered.
    lures: int = 0  # Bright alerts that came while one was open.
    drawn_away: int = 0

    def __add__(self, other: "Switching") -> "Switching":
        return Switching(*map(sum, zip(astuple(self), astuple(other), strict=True)))


class Openings:
    """Follows one block, and adds to `switching`."""

    def __init__(self, condition: Condition, switching: Switching) -> None:
        self._condition, self._switching = condition, switching
        self._last: Opened | None = None
        self._opened_at, self._is_open = 0.0, False
        self._left_at: float | None = None
        self._costs: list[float] = []
        self._lures: dict[int, float] = {}

    def take(self, event: Event, reading: float) -> OpeningStage | None:
        """`reading` is the block's clock at the event. Returns the stage that it ends, if any."""
        if type(event) is AlertShown:
            if self._is_open and self._condition.is_bright(event):
                self._switching.lures += 1
                self._lures[event.alert] = reading
        elif type(event) is Expired:
            self._costs.append(event.cost)
        elif type(event) is InspectionClosed:
            self._costs += [] if event.cost is None else [event.cost]
            if self._is_open and self._last and event.alert == self._last.alert:
                self._end_spell(reading)
        elif type(event) is Left:
            self._switching.lost_seconds += self._end_spell(reading)
            self._left_at = event.t
        elif type(event) is Opened:
            return self._open(event, reading)
        elif type(event) is BlockEnded:
            return self.end_stage(reading)
        return None

    def end_stage(self, reading: float, next_label: str | None = None) -> OpeningStage | None:
        costs, last, self._costs, self._last = self._costs, self._last, [], None
        if not last:
            return None
        seconds = reading - self._opened_at
        return OpeningStage(last.label, math.fsum(costs), len(costs), seconds, next_label)

    def _open(self, event: Opened, reading: float) -> OpeningStage | None:
        counts, stage = self._switching, self.end_stage(reading, event.label)
        counts.openings += 1
        if self._left_at == event.t:
            counts.switches += 1
            counts.drawn_away += reading - self._lures.get(event.alert, -math.inf) <= LURE_SECONDS
        self._last, self._opened_at, self._is_open = event, reading, True
        self._left_at, self._lures = None, {}
        return stage

    def _end_spell(self, reading: float) -> float:
        """Returns how much of it was set-up."""
        assert self._last
        setup = self._condition.scenario.label(self._last.label).setup_seconds
        seconds, self._is_open = min(setup, max(0.0, reading - self._opened_at)), False
        self._switching.setup_seconds += seconds
        return seconds
