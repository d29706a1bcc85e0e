"""Which alerts are highlighted. Nothing outside this module asks how that is decided."""

from abc import ABC, abstractmethod

from engine.attention.adaptive import AdaptivePolicy
from engine.scenario.scenario import Scenario
from engine.session.condition import Condition
from engine.session.events import AlertShown, Event, InspectionClosed, PhaseStarted
from engine.task.stream import Alert


class Highlighter(ABC):
    """A session makes one of each kind for each setting of alerts, when a block first needs it.

    Only `begin` and `observe` may change it, so that applying a journal restores it.
    """

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario, self.seed = scenario, seed

    def begin(self, condition: Condition) -> None:
        """A block of its own starts. Any slow work belongs here."""
        self.condition = condition
        self._phase_period: int | None = None

    @abstractmethod
    def highlights(self, number: int, alert: Alert) -> bool:
        """Asked ahead of the alert's onset, and for alerts up to the next highlighted one."""

    def opens_block(self, number: int) -> bool:
        """Under forced choice the first alert is highlighted, so that each lies in a window."""
        return not number and not self.condition.is_free

    def period_of(self, alert: Alert) -> int:
        """Recorded for the window that a highlighted alert opens. The last one has closed."""
        return self.period

    @property
    def period(self) -> int:
        return self._phase_period or self.condition.periods[0]

    def observe(self, event: Event) -> None:
        """Every event from its first block on, also those of other blocks with the same alerts."""
        if type(event) is PhaseStarted:
            self._phase_period = event.phase.period


class Periodic(Highlighter):
    """A block's first alert, and then every m-th. A new period counts from the last one."""

    def begin(self, condition: Condition) -> None:
        super().begin(condition)
        self._last = self._next = self._seen = 0

    def highlights(self, number: int, alert: Alert) -> bool:
        return number == self._next

    def observe(self, event: Event) -> None:
        if type(event) is AlertShown:
            self._seen = event.alert + 1
            if event.highlighted:
                self._last, self._next = event.alert, event.alert + event.period
        elif type(event) is PhaseStarted and event.phase.period != self._phase_period:
            super().observe(event)
            if self._seen:
                self._next = max(self._seen, self._last + self.period)


class Adaptive(Periodic):
    """Each window has the period that suits its label and the answers so far."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario, seed)
        self._policy = AdaptivePolicy(scenario, seed)

    def begin(self, condition: Condition) -> None:
        super().begin(condition)
        self._policy.set_pace(condition.pace)

    def period_of(self, alert: Alert) -> int:
        return self._phase_period or self._policy.choose(alert.label)

    def observe(self, event: Event) -> None:
        super().observe(event)
        if type(event) is InspectionClosed and event.viewed_s is None:  # Only forced windows.
            self._policy.observe(event)


class Random(Highlighter):
    """Each with chance 1/m, so that counting alerts tells nothing."""

    def highlights(self, number: int, alert: Alert) -> bool:
        return alert.highlight_draw * self.period < 1 or self.opens_block(number)


class Priority(Highlighter):
    """Those that the detector marks, which an attacker may learn to mimic."""

    def highlights(self, number: int, alert: Alert) -> bool:
        return alert.high_priority or self.opens_block(number)


HIGHLIGHTERS: dict[str, type[Highlighter]] = {
    "periodic": Periodic,
    "adaptive": Adaptive,
    "random": Random,
    "priority": Priority,
}
