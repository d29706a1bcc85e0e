"""The model operator at the controls of a session, for demos and recorded simulations."""

import math
from collections.abc import Iterator

from engine.session.events import Event
from engine.session.rules import BlockState, Session
from engine.task.operator import play
from engine.vocabulary import Decision


class Autopilot:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._intent: tuple[float, Decision] | None = None

    def run_until(self, now: float = math.inf) -> Iterator[Event]:
        """Everything that happens up to `now`, each thing exactly on time."""
        session = self._session
        while deadline := session.deadline():
            due, ends_window = deadline.t, deadline.ends_window
            # An answer due just as the window closes is in time, whatever rounding says.
            if self._intent and (self._intent[0] <= due or ends_window):
                at, decision = min(self._intent[0], due), self._intent[1]
                if at > now:
                    return
                self._intent = None
                yield from session.press(at, decision)
            elif due <= now:
                yield from session.advance(due)
                if ends_window and session.block:
                    self._intent = _make_up_mind(session.block)
            else:
                return


def _make_up_mind(block: BlockState) -> tuple[float, Decision] | None:
    """About the alert that has just opened."""
    alert = block.latest
    if not alert or not block.inspection:
        return None
    pale, later = 0, 0.0
    while not block.will_highlight(pale):
        pale, later = pale + 1, later + block.alerts.peek(pale).gap
    steps = block.condition.scenario.profile(alert.label, alert.type).operator
    answer = play(steps, alert.type, alert.operator_draw, alert.gap + later)
    return (block.inspection.alert.t + answer[1], answer[0]) if answer else None
