"""Learning the risk from a session's events.

Both learners are TD(0) from v = 0:

    v(s) += α·(cost + γ·v(s') − v(s)),    α = k_c / (visits − 1 + k_c)

The aggregated one's state is the highlighted label, and it converges to EACC. The consolidated
one's state is the window's labels, and it converges to ECC. TD is biased toward its start at human
sample sizes, so the observed risk, mean stage cost / (1 − γ), is kept beside it.
"""

import math
import sys
from collections.abc import Hashable
from typing import Generic, NamedTuple, TypeVar

import scipy

from engine import limits
from engine.scenario.scenario import Scenario
from engine.session.events import (
    AlertShown,
    BlockEnded,
    BlockStarted,
    Event,
    InspectionClosed,
    Paused,
)
from engine.session.plan import Block
from engine.vocabulary import Period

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


class Observed:
    """The running mean of the stage cost (Welford's method), and the share not decided rightly."""

    def __init__(self, discount: float) -> None:
        self.inspections = 0
        self._correct = 0
        self._mean = self._squares = 0.0
        self._horizon = 1 / (1 - discount)

    def add(self, stage_cost: float, correct: bool) -> None:
        self.inspections += 1
        self._correct += correct
        deviation = stage_cost - self._mean
        self._mean += deviation / self.inspections
        self._squares += deviation * (stage_cost - self._mean)

    @property
    def risk(self) -> float:
        return self._mean * self._horizon

    @property
    def severity(self) -> float:
        return 1 - self._correct / max(1, self.inspections)

    @property
    def cost_variance(self) -> float:
        return self._squares / max(1, self.inspections - 1)

    @property
    def margin(self) -> float | None:
        """Half the risk's 95% t interval, which takes the inspections as independent."""
        if self.inspections < 2:
            return None
        error = math.sqrt(self.cost_variance / self.inspections)
        return float(scipy.special.stdtrit(self.inspections - 1, 0.975)) * error * self._horizon


class Condition(NamedTuple):
    """Estimates are kept apart for each of these, and carry over between blocks that share one."""

    period: Period
    pace: float
    practice: bool

    @classmethod
    def of(cls, block: Block) -> "Condition":
        return cls(block.period, block.pace, block.practice)


class Estimates:
    """States are label indices, and for windows, the bytes of their label indices."""

    def __init__(self, scenario: Scenario, period: Period = 1) -> None:
        settings = scenario.discount, scenario.document.learning_constant
        longest = scenario.document.adaptive.max_period if period == "adaptive" else period
        capacity = min(limits.MAX_CONSOLIDATED_STATES, MAX_CONSOLIDATED_ALERTS // longest)
        self.aggregated = TemporalDifference[int](*settings)
        self.consolidated = TemporalDifference[bytes](*settings, capacity)
        self.observed = Observed(scenario.discount)


class Learning:
    """Feeds the learners from events. No update reaches across a pause or the end of a block."""

    def __init__(self, scenario: Scenario) -> None:
        self.tables: dict[Condition, Estimates] = {}
        self.current = Estimates(scenario)
        self._scenario = scenario
        self._window = bytearray()
        self._awaiting_next: tuple[bytes, float] | None = None

    def apply(self, event: Event) -> None:
        match event:
            case AlertShown():
                self._see(event)
            case InspectionClosed(cost=float() as cost):
                self._learn(event, self._scenario.stage_cost(cost, event.period))
            case Paused() | BlockEnded():
                self._awaiting_next = None
            case BlockStarted(plan=plan):
                fresh = Estimates(self._scenario, plan.period)
                self.current = self.tables.setdefault(Condition.of(plan), fresh)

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
