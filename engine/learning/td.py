"""Learning the risk from a session's events.

Both learners are TD(0) from v = 0:

    v(s) += α·(cost + γ·v(s') − v(s)),    α = k_c / (visits − 1 + k_c)

The aggregated one's state is the highlighted label, and it converges to EACC. The consolidated
one's state is the window's labels, and it converges to ECC. TD is biased toward its start at human
sample sizes, so the observed risk, mean stage cost / (1 − γ), is kept beside it.
"""

import sys
from collections.abc import Hashable
from typing import Generic, TypeVar

from engine import limits
from engine.scenario.scenario import Scenario
from engine.session.condition import Condition
from engine.session.events import (
    AlertShown,
    BlockEnded,
    BlockStarted,
    Event,
    InspectionClosed,
    Paused,
)
from engine.statistics import ObservedRisk

MAX_CONSOLIDATED_ALERTS = 2_000_000  # In all the windows held, so that long ones fit as well.

State = TypeVar("State", bound=Hashable)


def step_size(visits: int, learning_constant: float) -> float:
    return learning_constant / (visits - 1 + learning_constant)


class TemporalDifference(Generic[State]):
    """Holds only the states seen. Past `capacity` of them, it counts what it has to leave out."""

    def __init__(
        self, discount: float, learning_constant: float, capacity: int = sys.maxsize
    ) -> None:
        self.values: dict[State, float] = {}
        self.visits: dict[State, int] = {}
        self.left_out = 0
        self._discount, self._constant, self._capacity = discount, learning_constant, capacity

    def update(self, state: State, cost: float, next_state: State) -> None:
        values = self.values
        visits = self.visits.get(state, 0) + 1
        if visits == 1 and len(values) >= self._capacity:
            self.left_out += 1
            return
        self.visits[state] = visits
        value = values.get(state, 0.0)
        error = cost + self._discount * values.get(next_state, 0.0) - value
        values[state] = value + step_size(visits, self._constant) * error


class Estimates:
    """States are label indices, and for windows, the bytes of their label indices."""

    def __init__(self, scenario: Scenario, longest_period: int = 1) -> None:
        settings = scenario.discount, scenario.document.learning_constant
        capacity = min(limits.MAX_CONSOLIDATED_STATES, MAX_CONSOLIDATED_ALERTS // longest_period)
        self.aggregated = TemporalDifference[int](*settings)
        self.consolidated = TemporalDifference[bytes](*settings, capacity)
        self.observed = ObservedRisk(scenario.discount)
        self._scenario = scenario

    @property
    def learned_risk(self) -> float:
        """The labels' estimates, weighted by their long-run shares."""
        shares = self._scenario.stationary
        return float(sum(shares[k] * value for k, value in self.aggregated.values.items()))


class Learning:
    """Feeds the learners from events. No update reaches across a pause or the end of a block."""

    def __init__(self, scenario: Scenario) -> None:
        self.tables: dict[Condition, Estimates] = {}
        self.current = Estimates(scenario)
        self.condition: Condition | None = None  # The key of `current`, once a block has begun.
        self._scenario = scenario
        self._window = bytearray()
        self._awaiting_next: tuple[bytes, float] | None = None

    def apply(self, event: Event) -> None:
        if type(event) is AlertShown:
            self._see(event)
        elif type(event) is InspectionClosed and event.cost is not None:
            self._learn(event, self._scenario.stage_cost(event.cost, event.period))
        elif type(event) in (Paused, BlockEnded):
            self._awaiting_next = None
        elif type(event) is BlockStarted:
            self.condition = Condition.of(self._scenario, event.plan).apart_from_feedback()
            fresh = Estimates(self._scenario, self.condition.periods[-1])
            self.current = self.tables.setdefault(self.condition, fresh)

    def _see(self, alert: AlertShown) -> None:
        if alert.highlighted:
            self._window.clear()
        self._window.append(self._scenario.label_index[alert.label])
        if len(self._window) == alert.period and self._awaiting_next:
            self.current.consolidated.update(*self._awaiting_next, bytes(self._window))
            self._awaiting_next = None

    def _learn(self, closed: InspectionClosed, stage_cost: float) -> None:
        self.current.observed.add(stage_cost, closed.outcome == "correct")
        if closed.next_label is not None:
            index = self._scenario.label_index
            self.current.aggregated.update(
                index[closed.label], stage_cost, index[closed.next_label]
            )
            self._awaiting_next = bytes(self._window), stage_cost
