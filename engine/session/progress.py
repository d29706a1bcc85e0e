"""How far a block has come: its stream, its desk, and what is due next."""

from dataclasses import dataclass

from engine.session.block import Block
from engine.session.condition import Condition
from engine.session.desk import Desk
from engine.session.events import AlertShown, BlockEnded, Event, Paused, Resumed
from engine.session.highlighters import Highlighter
from engine.task.stream import Alert, AlertQueue
from engine.vocabulary import TIME_TOLERANCE

# An alert later than this moves the schedule back, so that the next ones don't come in a burst.
SLIP_SECONDS = 0.03


@dataclass
class BlockState:
    index: int
    plan: Block
    condition: Condition
    alerts: AlertQueue
    highlighter: Highlighter
    desk: Desk
    due: float
    period: int  # Of the latest window.
    shown: int = 0
    highlighted: int = 0
    stream_seconds: float = 0.0
    latest: Alert | None = None  # As the stream drew it.
    runs_from: float = 0.0  # The end of the last countdown, under free choice.
    paused_at: float | None = None
    ended: bool = False

    @property
    def share_done(self) -> float:
        if self.plan.minutes:
            return (self.stream_seconds + TIME_TOLERANCE) / (60 * self.plan.minutes)
        return self.highlighted / self.plan.inspections if self.plan.inspections else 0.0

    @property
    def is_over(self) -> bool:
        """Whether it ends in place of the next alert. A window is never cut short for that."""
        by_the_clock = self.condition.is_free and self.plan.minutes
        return self.share_done >= 1 and bool(by_the_clock or self.will_highlight())

    @property
    def ends_window(self) -> bool:
        return self.is_over if self.condition.is_free else self.will_highlight()

    def will_highlight(self, ahead: int = 0) -> bool:
        """Of the next alert, or one that many later."""
        return self.highlighter.highlights(self.shown + ahead, self.alerts.peek(ahead))

    def arrival(self, now: float, period: int) -> AlertShown:
        alert = self.alerts.peek()
        what = alert.label, alert.type, self.will_highlight(), period
        return AlertShown(now, self.index, self.shown, *what, self.due, alert.high_priority)

    def apply(self, event: Event) -> None:
        self.desk = self.desk.after(event)
        if type(event) is AlertShown:
            alert = self.latest = self.alerts.pop()
            slipped = event.t - event.scheduled_s > SLIP_SECONDS
            self.due = (event.t if slipped else event.scheduled_s) + alert.gap
            self.stream_seconds += alert.gap
            self.shown += 1
            self.highlighted += event.highlighted
            self.period = event.period
        elif type(event) is Paused:
            self.paused_at = max(event.t, self.runs_from)
        elif type(event) is Resumed:
            self.paused_at, self.due, self.runs_from = None, event.next_due, event.runs_from or 0.0
        elif type(event) is BlockEnded:
            self.ended = True
