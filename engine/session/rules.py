"""The rules of a session, as a state machine that is given the time and returns events.

A command only decides which events happen; `apply` alone changes the state. So a session is
restored by applying its journal, and goes on with the same stream.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.evidence import cues_by
from engine.scenario.scenario import Scenario
from engine.session.adaptive import AdaptivePolicy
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
from engine.session.plan import Block, Header
from engine.task.stream import Alert, AlertQueue
from engine.vocabulary import TIME_TOLERANCE, Decision, Outcome

# An alert later than this moves the schedule back, so that the next ones don't come in a burst.
SLIP_SECONDS = 0.03
# A machine that stands still for longer than this pauses the session.
STALL_SECONDS = 0.4


@dataclass
class BlockState:
    """How far a block has come."""

    index: int
    plan: Block
    alerts: AlertQueue
    due: float
    shown: int = 0
    inspections: int = 0
    stream_seconds: float = 0.0
    next_highlighted: int = 0
    period: int = 0
    highlighted: Alert | None = None
    inspection: AlertShown | None = None
    answer: Answered | None = None
    last_closed: InspectionClosed | None = None
    paused_at: float | None = None
    ended: bool = False

    @property
    def share_done(self) -> float:
        if self.plan.minutes:
            return (self.stream_seconds + TIME_TOLERANCE) / (60 * self.plan.minutes)
        return self.inspections / self.plan.inspections if self.plan.inspections else 0.0


class Session:
    def __init__(self, header: Header, scenario: Scenario, past: Iterable[Event] = ()) -> None:
        self.header, self.scenario = header, scenario
        self.block: BlockState | None = None
        self.stages_done: set[tuple[str, int | None]] = set()
        self.ended = False
        self.time = 0.0
        self._policy: AdaptivePolicy | None = None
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

    def preview(self) -> AlertShown | None:
        """The next alert as if on time, to draw ahead. None if that arrival ends the block."""
        block = self.running
        if not block:
            return None
        highlighted = block.shown == block.next_highlighted
        if highlighted and block.share_done >= 1:
            return None
        return self._arrival(block, block.due, block.period)

    def begin_block(self, now: float, plan: Block, countdown: float = 0.0) -> list[Event]:
        events = self.end_block(now)
        index = self.block.index + 1 if self.block else 0
        return [*events, self.apply(BlockStarted(now, index, plan, now + countdown))]

    def advance(self, now: float) -> list[Event]:
        """Let the next alert arrive if it is due. `now` is when it reached the screen."""
        block = self.running
        if not block or now < block.due - TIME_TOLERANCE:
            return []
        if block.shown != block.next_highlighted:
            return [self.apply(self._arrival(block, now, block.period))]
        label = block.alerts.peek().label
        events = self._close(block, now, label)
        if block.share_done >= 1:
            return [*events, self.apply(BlockEnded(now, block.index, complete=True))]
        period = block.plan.period
        if period == "adaptive":
            assert self._policy
            period = self._policy.choose(label)
        return [*events, self.apply(self._arrival(block, now, period))]

    def press(self, at: float, decision: Decision) -> list[Event]:
        """Take an answer. `at` is the press's own time, however late it was delivered."""
        block = self.block
        if not block or self.ended or self.paused:
            return []
        guard = 0.0 if self.header.simulated else self.scenario.document.guard_seconds
        alert, before = block.inspection, block.last_closed
        opened = alert or (before if block.ended else None)
        if opened and at - opened.t < guard:
            meant_for = before.alert if before and before.next_label is not None else None
            return [self.apply(LatePress(at, block.index, meant_for, decision))]
        if not alert or block.answer:
            return []
        outcome = judge(decision, alert.type)
        cost = self.scenario.cost(alert.label, alert.type, outcome)
        answer = Answered(at, block.index, alert.alert, decision, outcome, cost, at - alert.t)
        return [self.apply(answer)]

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

    def _arrival(self, block: BlockState, now: float, period: int) -> AlertShown:
        alert, highlighted = block.alerts.peek(), block.shown == block.next_highlighted
        return AlertShown(
            now, block.index, block.shown, alert.label, alert.type, highlighted, period, block.due
        )

    def _close(self, block: BlockState, now: float, next_label: str | None) -> list[Event]:
        alert, answer = block.inspection, block.answer
        if not alert:
            return []
        outcome: Outcome = "interrupted" if next_label is None else "timeout"
        cost = None if next_label is None else self.scenario.unknown_cost
        closed = InspectionClosed(
            t=now,
            block=block.index,
            alert=alert.alert,
            label=alert.label,
            type=alert.type,
            period=alert.period,
            outcome=answer.outcome if answer else outcome,
            window_s=now - alert.t,
            response_time_s=answer.response_time_s if answer else None,
            cues_seen=cues_by((answer.t if answer else now) - alert.t),
            cost=answer.cost if answer else cost,
            next_label=next_label,
        )
        return [self.apply(closed)]

    def apply(self, event: Event) -> Event:
        self.time = max(self.time, event.t)
        match event, self.block:
            case AlertShown() as shown, BlockState() as block:
                self._apply_arrival(shown, block)
            case Answered() as answer, BlockState() as block:
                block.answer = answer
            case InspectionClosed() as closed, BlockState() as block:
                block.inspection, block.answer, block.last_closed = None, None, closed
                if self._policy:
                    self._policy.observe(closed)
            case Paused(), BlockState() as block:
                block.paused_at = event.t
            case Resumed(next_due=due), BlockState() as block:
                block.paused_at, block.due = None, due
            case BlockEnded(), BlockState() as block:
                block.ended = True
            case BlockStarted() as started, _:
                self._apply_start(started)
            case StageDone(stage=stage, block=index), _:
                self.stages_done.add((stage, index))
            case SessionEnded() | Reopened(), _:
                self.ended = isinstance(event, SessionEnded)
        return event

    def _apply_start(self, event: BlockStarted) -> None:
        paced = self.scenario.paced(event.plan.pace)
        alerts = AlertQueue(paced, self.header.seed, event.block)
        self.block = BlockState(event.block, event.plan, alerts, event.next_due)
        if event.plan.period == "adaptive":
            self._policy = self._policy or AdaptivePolicy(self.scenario, self.header.seed)
            self._policy.set_pace(event.plan.pace)

    def _apply_arrival(self, event: AlertShown, block: BlockState) -> None:
        alert = block.alerts.pop()
        slipped = event.t - event.scheduled_s > SLIP_SECONDS
        block.due = (event.t if slipped else event.scheduled_s) + alert.gap
        block.stream_seconds += alert.gap
        block.shown += 1
        if event.highlighted:
            block.inspection, block.highlighted, block.period = event, alert, event.period
            block.next_highlighted = event.alert + event.period
            block.inspections += 1


def judge(decision: Decision, truth: str) -> Outcome:
    if decision == "unknown":
        return "unknown"
    return "correct" if decision == truth else "incorrect"
