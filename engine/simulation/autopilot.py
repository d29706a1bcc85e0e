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
        while block := self._session.running:
            # An answer due just as the window closes is in time, whatever rounding says.
            closing = block.shown == block.next_highlighted
            if self._intent and (self._intent[0] <= block.due or closing):
                at, decision = min(self._intent[0], block.due), self._intent[1]
                if at > now:
                    return
                self._intent = None
                yield from self._session.press(at, decision)
            elif block.due <= now:
                yield from self._session.advance(block.due)
                if closing:
                    self._intent = self._make_up_mind(block)
            else:
                return

    def _make_up_mind(self, block: BlockState) -> tuple[float, Decision] | None:
        alert = block.highlighted
        if not alert or not block.inspection:
            return None
        window = alert.gap + sum(block.alerts.peek(k).gap for k in range(block.period - 1))
        steps = self._session.scenario.profile(alert.label, alert.type).operator
        answer = play(steps, alert.type, alert.operator_draw, window)
        return (block.inspection.t + answer[1], answer[0]) if answer else None
