"""An alert in the pane, from the event that opens it to the one that closes it."""

from msgspec import Struct

from engine.scenario.scenario import Scenario
from engine.session.events import AlertShown, Answered, Event, InspectionClosed
from engine.vocabulary import Decision, Outcome


class Inspection(Struct, frozen=True, gc=False):
    """The rules, a journal's check and the screen each follow it through `inspection_after`."""

    alert: AlertShown
    answer: Answered | None = None
    closed: InspectionClosed | None = None

    @property
    def decision(self) -> Decision | None:
        return self.answer.decision if self.answer else None

    @property
    def outcome(self) -> Outcome | None:
        """None while it awaits an answer."""
        result = self.answer or self.closed
        return result.outcome if result else None

    @property
    def cost(self) -> float | None:
        result = self.answer or self.closed
        return result.cost if result else None

    def cues_seen(self, t: float, scenario: Scenario) -> int:
        """Cues come from the end of the set-up until the answer, or the close."""
        end = self.answer or self.closed
        return scenario.label(self.alert.label).cues_by((end.t if end else t) - self.alert.t)

    def setup_seconds(self, scenario: Scenario) -> float:
        return scenario.label(self.alert.label).setup_seconds

    def is_setting_up(self, t: float, scenario: Scenario) -> bool:
        return not self.answer and max(0.0, t - self.alert.t) < self.setup_seconds(scenario)

    def answering(self, at: float, decision: Decision, scenario: Scenario) -> Answered:
        alert = self.alert
        outcome: Outcome = "correct" if decision == alert.type else "incorrect"
        outcome = "unknown" if decision == "unknown" else outcome
        cost = scenario.cost(alert.label, alert.type, outcome)
        return Answered(at, alert.block, alert.alert, decision, outcome, cost, at - alert.t)

    def closing(self, now: float, next_label: str | None, scenario: Scenario) -> InspectionClosed:
        """With no `next_label`, a pause or a stop cuts it short."""
        alert, answer = self.alert, self.answer
        outcome: Outcome = "interrupted"
        cost = None
        if answer:
            outcome, cost = answer.outcome, answer.cost
        elif next_label is not None:
            outcome, cost = "timeout", scenario.cost(alert.label, alert.type, "timeout")
        return InspectionClosed(
            t=now,
            block=alert.block,
            alert=alert.alert,
            label=alert.label,
            type=alert.type,
            period=alert.period,
            outcome=outcome,
            window_s=now - alert.t,
            response_time_s=answer.response_time_s if answer else None,
            cues_seen=self.cues_seen(now, scenario),
            cost=cost,
            next_label=next_label,
        )


def inspection_after(current: Inspection | None, event: Event) -> Inspection | None:
    """The inspection that this event opens, answers or closes. None if it does none of these."""
    if type(event) is AlertShown:
        return Inspection(event) if event.highlighted else None  # Here the rules do the opening.
    if current and type(event) is Answered:
        return Inspection(current.alert, event)
    if current and type(event) is InspectionClosed:
        return Inspection(current.alert, current.answer, event)
    return None
