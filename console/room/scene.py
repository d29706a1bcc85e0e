"""What the room shows, as a value that each event turns into the next.

Being a value, a scene can be tried on an alert that is not due yet, to draw it ahead of time.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from engine.evidence import cues_by
from engine.session.events import (
    AlertShown,
    Answered,
    BlockEnded,
    BlockStarted,
    Event,
    InspectionClosed,
    LatePress,
    Paused,
    Resumed,
)
from engine.session.plan import Block
from engine.vocabulary import Decision, Outcome

COUNTDOWN_SECONDS = 3.0
RECENT_ALERTS = 24


class Entry(NamedTuple):
    """An alert, and what became of it if it was highlighted."""

    alert: AlertShown
    decision: Decision | None = None
    outcome: Outcome | None = None
    cost: float | None = None
    cues_seen: int = 0


@dataclass(frozen=True)
class Scene:
    block: int = 0
    plan: Block | None = None
    recent: tuple[Entry, ...] = ()  # Newest first.
    inspection: Entry | None = None
    judged: Entry | None = None  # The last inspection that has an outcome.
    inspections: int = 0
    countdown_ends: float = 0.0
    late_press: bool = False
    paused: bool = False
    ended: bool = False

    def after(self, event: Event) -> "Scene":
        match event, self.inspection:
            case AlertShown() as alert, _:
                return self._with_alert(Entry(alert))
            case Answered() as answer, Entry(alert=alert):
                seen = cues_by(answer.response_time_s)
                entry = Entry(alert, answer.decision, answer.outcome, answer.cost, seen)
                return replace(self._with_outcome(entry), inspection=entry)
            case InspectionClosed(outcome="timeout") as closed, Entry(alert=alert):
                entry = Entry(alert, None, "timeout", closed.cost, closed.cues_seen)
                return replace(self._with_outcome(entry), inspection=None)
            case InspectionClosed(), _:
                return replace(self, inspection=None)
            case LatePress(), _:
                return replace(self, late_press=True)
            case Paused(), _:
                return replace(self, paused=True)
            case Resumed(t=t, next_due=due), _:
                return replace(self, paused=False, countdown_ends=min(due, t + COUNTDOWN_SECONDS))
            case BlockStarted() as started, _:
                return Scene(started.block, started.plan, countdown_ends=started.next_due)
            case BlockEnded(), _:
                return replace(self, inspection=None, ended=True, paused=False)
        return self

    def _with_alert(self, entry: Entry) -> "Scene":
        recent = (entry, *self.recent[: RECENT_ALERTS - 1])
        if not entry.alert.highlighted:
            return replace(self, recent=recent)
        count = self.inspections + 1
        return replace(self, recent=recent, inspection=entry, inspections=count, late_press=False)

    def _with_outcome(self, entry: Entry) -> "Scene":
        recent = tuple(entry if old.alert is entry.alert else old for old in self.recent)
        return replace(self, recent=recent, judged=entry)
