"""What the room shows, as a value that each event turns into the next.

Being a value, a scene can be tried on an alert that is not due yet, to draw it ahead of time.
"""

from dataclasses import dataclass, field, replace

from engine.session.clock import BlockClock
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
from engine.session.inspection import Inspection, inspection_after
from engine.session.plan import Block

COUNTDOWN_SECONDS = 3.0
RECENT_ALERTS = 24


@dataclass(frozen=True)
class Scene:
    block: int = 0
    plan: Block | None = None
    recent: tuple[AlertShown, ...] = ()  # Newest first.
    inspection: Inspection | None = None
    judged: tuple[Inspection, ...] = ()  # The latest that were answered or missed, newest first.
    inspections: int = 0
    countdown_ends: float = 0.0
    late_press: bool = False
    paused: bool = False
    ended: bool = False
    clock: BlockClock = field(default_factory=BlockClock)

    def after(self, event: Event) -> "Scene":
        scene, clock = self._showing(event), self.clock.after(event)
        return scene if clock is scene.clock else replace(scene, clock=clock)

    def result_of(self, alert: AlertShown) -> Inspection | None:
        return next((each for each in self.judged if each.alert is alert), None)

    def _showing(self, event: Event) -> "Scene":
        match event, inspection_after(self.inspection, event):
            case AlertShown() as alert, opened:
                scene = replace(self, recent=(alert, *self.recent[: RECENT_ALERTS - 1]))
                return scene._opening(opened) if opened else scene
            case Answered(), Inspection() as answered:
                return self._judging(answered, still_open=True)
            case InspectionClosed(outcome="timeout"), Inspection() as missed:
                return self._judging(missed, still_open=False)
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

    def _opening(self, opened: Inspection) -> "Scene":
        return replace(self, inspection=opened, inspections=self.inspections + 1, late_press=False)

    def _judging(self, inspection: Inspection, still_open: bool) -> "Scene":
        judged = inspection, *self.judged[: RECENT_ALERTS - 1]
        return replace(self, judged=judged, inspection=inspection if still_open else None)
