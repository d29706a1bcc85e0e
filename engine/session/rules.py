"""The rules of a session, as a state machine that is given the time and returns events.

A command only decides which events happen; `apply` alone changes the state. So a session is
restored by applying its journal, and goes on with the same stream.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from msgspec import Struct

from engine.scenario.scenario import Scenario
from engine.session.condition import Condition
from engine.session.events import (
    AlertShown,
    Answered,
    BlockEnded,
    BlockStarted,
    Event,
    InspectionClosed,
    LatePress,
    Paused,
    Remark,
    Reopened,
    Resumed,
    SessionEnded,
    StageDone,
)
from engine.session.highlighters import HIGHLIGHTERS, Highlighter
from engine.session.inspection import Inspection, inspection_after
from engine.session.plan import Block, Header
from engine.task.stream import Alert, AlertQueue
from engine.vocabulary import TIME_TOLERANCE, Decision

# An alert later than this moves the schedule back, so that the next ones don't come in a burst.
SLIP_SECONDS = 0.03
# A machine that stands still for longer than this pauses the session.
STALL_SECONDS = 0.4


class Deadline(Struct, frozen=True, gc=False):
    """When a session next needs the time. Whoever drives it calls `advance` then."""

    t: float
    ends_window: bool  # An answer given before `t` must then be taken first.


@dataclass
class BlockState:
    """How far a block has come."""

    index: int
    plan: Block
    condition: Condition
    alerts: AlertQueue
    highlighter: Highlighter
    due: float
    period: int  # Of the latest window.
    shown: int = 0
    inspections: int = 0
    stream_seconds: float = 0.0
    latest: Alert | None = None  # As the stream drew it.
    inspection: Inspection | None = None
    last_closed: InspectionClosed | None = None
    paused_at: float | None = None
    ended: bool = False

    @property
    def share_done(self) -> float:
        if self.plan.minutes:
            return (self.stream_seconds + TIME_TOLERANCE) / (60 * self.plan.minutes)
        return self.inspections / self.plan.inspections if self.plan.inspections else 0.0

    def will_highlight(self, ahead: int = 0) -> bool:
        """Of the next alert, or one that many later."""
        return self.highlighter.highlights(self.shown + ahead, self.alerts.peek(ahead))


class Session:
    def __init__(self, header: Header, scenario: Scenario, past: Iterable[Event] = ()) -> None:
        self.header, self.scenario = header, scenario
        self.block: BlockState | None = None
        self.stages_done: set[tuple[str, int | None]] = set()
        self.ended = False
        self.time = 0.0
        self._highlighters: dict[str, Highlighter] = {}
        for event in past:
            self.apply(event)

    @property
    def running(self) -> BlockState | None:
        """The block, while its alerts are coming."""
        block = self.block
        return block if block and not block.ended and block.paused_at is None else None

    @property
    def paused(self) -> bool:
        return bool(self.block and not self.block.ended and self.block.paused_at is not None)

    def deadline(self) -> Deadline | None:
        """None while nothing happens by itself."""
        block = self.running
        return Deadline(block.due, block.will_highlight()) if block else None

    def preview(self) -> AlertShown | BlockEnded | None:
        """What the deadline will put on the screen, as if on time, to draw it ahead.

        A new window's period is not chosen until the last has closed, so that may yet differ.
        """
        if not (block := self.running):
            return None
        highlighted = block.will_highlight()
        if highlighted and block.share_done >= 1:
            return BlockEnded(block.due, block.index, complete=True)
        return self._arrival(block, block.due, highlighted, block.period)

    def begin_block(self, now: float, plan: Block, countdown: float = 0.0) -> list[Event]:
        events = self.end_block(now)
        index = self.block.index + 1 if self.block else 0
        return [*events, self.apply(BlockStarted(now, index, plan, now + countdown))]

    def advance(self, now: float) -> list[Event]:
        """Meet the deadline if it has come. `now` is when its picture reached the screen."""
        block = self.running
        if not block or now < block.due - TIME_TOLERANCE:
            return []
        if not block.will_highlight():
            return [self.apply(self._arrival(block, now, False, block.period))]
        alert = block.alerts.peek()
        events = self._close(block, now, alert.label)
        if block.share_done >= 1:
            return [*events, self.apply(BlockEnded(now, block.index, complete=True))]
        period = block.highlighter.period_of(alert)
        return [*events, self.apply(self._arrival(block, now, True, period))]

    def press(self, at: float, decision: Decision) -> list[Event]:
        """Take an answer. `at` is the press's own time, however late it was delivered."""
        block = self.block
        if not block or self.ended or self.paused:
            return []
        inspection, before = block.inspection, block.last_closed
        change = inspection.alert if inspection else before if block.ended else None
        if change and at - change.t < self._guard_seconds(block):
            meant_for = before.alert if before and before.next_label is not None else None
            return [self.apply(LatePress(at, block.index, meant_for, decision))]
        if not inspection or inspection.answer:
            return []
        return [self.apply(inspection.answering(at, decision, block.condition.scenario))]

    def pause(self, now: float, reason: str) -> list[Event]:
        if not (block := self.running):
            return []
        now = max(now, self.time)
        return [*self._close(block, now, None), self.apply(Paused(now, reason))]

    def resume(self, now: float, countdown: float = 0.0) -> list[Event]:
        """The gap that the pause cut runs its remainder after the countdown."""
        block = self.block
        if not block or block.ended or block.paused_at is None or self.ended:
            return []
        remainder = max(0.0, block.due - block.paused_at) if block.shown else 0.0
        return [self.apply(Resumed(now, now + countdown + remainder))]

    def end_block(self, now: float) -> list[Event]:
        """End the block before its time."""
        block = self.block
        if not block or block.ended:
            return []
        return [*self._close(block, now, None), self.apply(BlockEnded(now, block.index, False))]

    def end(self, now: float, reason: str, detail: str = "") -> list[Event]:
        """End the session. A block under way is left paused, so that it can be resumed."""
        if self.ended:
            return []
        return [*self.pause(now, reason), self.apply(SessionEnded(now, reason, detail))]

    def recover(self) -> list[Event]:
        """Close what a killed process left open, as of its last sign of life."""
        return self.pause(self.time, "killed")

    def remark(self, event: Remark) -> list[Event]:
        """Record something that no rule decides."""
        return [self.apply(event)]

    def apply(self, event: Event) -> Event:
        self.time = max(self.time, event.t)
        block = self.block
        if type(event) is AlertShown and block:  # By far the commonest, so before the slow `match`.
            self._apply_arrival(event, block)
        else:
            self._apply_other(event, block)
        for highlighter in self._highlighters.values():
            highlighter.observe(event)
        return event

    def _guard_seconds(self, block: BlockState) -> float:
        """How long after an opening, or the block's end, a press is a late one."""
        if self.header.simulated:
            return 0.0  # The model operator's steps hold as written, as in the exact model.
        setup = block.inspection.setup_seconds(block.condition.scenario) if block.inspection else 0
        return max(self.scenario.document.guard_seconds, setup)

    def _arrival(self, block: BlockState, now: float, highlighted: bool, period: int) -> AlertShown:
        alert = block.alerts.peek()
        return AlertShown(
            now, block.index, block.shown, alert.label, alert.type, highlighted, period, block.due
        )

    def _close(self, block: BlockState, now: float, next_label: str | None) -> list[Event]:
        if not block.inspection:
            return []
        return [self.apply(block.inspection.closing(now, next_label, block.condition.scenario))]

    def _apply_other(self, event: Event, block: BlockState | None) -> None:
        match event:
            case InspectionClosed() if block:
                block.inspection, block.last_closed = None, event
            case Answered() if block:
                block.inspection = inspection_after(block.inspection, event)
            case Paused() if block:
                block.paused_at = event.t
            case Resumed() if block:
                block.paused_at, block.due = None, event.next_due
            case BlockEnded() if block:
                block.ended = True
            case BlockStarted():
                self._apply_start(event)
            case StageDone():
                self.stages_done.add((event.stage, event.block))
            case SessionEnded() | Reopened():
                self.ended = isinstance(event, SessionEnded)

    def _apply_start(self, event: BlockStarted) -> None:
        condition, seed = Condition.of(self.scenario, event.plan), self.header.seed
        if (kind := condition.highlighter) not in self._highlighters:
            self._highlighters[kind] = HIGHLIGHTERS[kind](self.scenario, seed)
        (highlighter := self._highlighters[kind]).begin(condition)
        alerts = AlertQueue(condition.scenario, seed, event.block)
        self.block = BlockState(
            event.block,
            event.plan,
            condition,
            alerts,
            highlighter,
            event.next_due,
            condition.periods[0],
        )

    def _apply_arrival(self, event: AlertShown, block: BlockState) -> None:
        alert = block.latest = block.alerts.pop()
        slipped = event.t - event.scheduled_s > SLIP_SECONDS
        block.due = (event.t if slipped else event.scheduled_s) + alert.gap
        block.stream_seconds += alert.gap
        block.shown += 1
        if opened := inspection_after(block.inspection, event):
            block.inspection, block.period = opened, event.period
            block.inspections += 1
