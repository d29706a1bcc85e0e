"""Learning the risk from a session's events.

Both learners are TD(0) from v = 0:

    v(s) += α·(cost + γ·v(s') − v(s)),    α = k_c / (visits − 1 + k_c)

The aggregated one's state is the highlighted label, and it converges to EACC. The consolidated
one's state is the window's labels, and it converges to ECC. TD is biased toward its start at human
sample sizes, so the observed risk, mean stage cost / (1 − γ), is kept beside it.

Under free choice a stage runs from one opening to the next, and there are no windows.
"""

import math
import sys
from collections.abc import Hashable
from dataclasses import replace
from typing import Generic, TypeVar

from engine import limits
from engine.learning.openings import Openings, OpeningStage, Switching
from engine.scenario.scenario import Scenario
from engine.session.clock import BlockClock
from engine.session.condition import Condition
from engine.session.events import (
    AlertShown,
    Answered,
    AttackPlanted,
    BlockEnded,
    BlockStarted,
    Event,
    Expired,
    InspectionClosed,
    Paused,
    PhaseStarted,
    is_instructors,
)
from engine.session.score import Score
from engine.statistics import Estimate, MeanCost
from engine.vocabulary import AlertType

MAX_CONSOLIDATED_ALERTS = 2_000_000  # In all the windows held, so that long ones fit as well.

State = TypeVar("State", bound=Hashable)


def step_size(visits: int, learning_constant: float) -> float:
    return learning_constant / (visits - 1 + learning_constant)


def share_of_start(visits: int, discount: float, learning_constant: float) -> float:
    """How much of its start at 0 an estimate still holds: the product of 1 − α·(1 − γ)."""
    if not (kept := discount * learning_constant):
        return float(not visits)
    left = math.lgamma(visits + kept) - math.lgamma(visits + learning_constant)
    return math.exp(left + math.lgamma(learning_constant) - math.lgamma(kept))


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

    def __init__(self, scenario: Scenario, period: int = 1, longest: int = 1) -> None:
        """`period` is that of a typical window."""
        settings = scenario.discount, scenario.document.learning_constant
        capacity = min(limits.MAX_CONSOLIDATED_STATES, MAX_CONSOLIDATED_ALERTS // longest)
        self.aggregated = TemporalDifference[int](*settings)
        self.consolidated = TemporalDifference[bytes](*settings, capacity)
        self.stage_costs = MeanCost(scenario.stage_cost_range(period))
        self.score, self.switching = Score(), Switching()
        self._scenario = scenario

    @classmethod
    def under(cls, condition: Condition) -> "Estimates":
        period = math.ceil(condition.mean_period)
        return cls(condition.scenario, period, max(period, condition.periods[-1]))

    @property
    def inspections(self) -> int:
        """As TD counts them: under free choice, openings."""
        return self.stage_costs.count

    @property
    def observed_risk(self) -> Estimate:
        mean = self.stage_costs.estimate() or Estimate(0.0)
        return mean.scaled(1 / (1 - self._scenario.discount))

    @property
    def learned_risk(self) -> float:
        """The labels' estimates, weighted by their long-run shares."""
        shares = self._scenario.stationary
        return float(sum(shares[k] * value for k, value in self.aggregated.values.items()))


class Learning:
    """Feeds the learners and the score from events. No update reaches across a cut window.

    The score is on a trainee's screen. So the open alert enters it only once it can't be answered,
    and the pale ones only together, when their window closes, or as each one expires.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.tables: dict[Condition, Estimates] = {}
        self.current = Estimates(scenario)
        self.condition: Condition | None = None  # That of `current`, once a block has begun.
        self._touched: Condition | None = None
        self._written = self._scenario = scenario
        self._openings: Openings | None = None
        self._window = bytearray()
        self._open_type: AlertType = "feint"
        self._dismissed: list[float] = []
        self._unbooked: list[tuple[AlertType, float]] = []
        self._awaiting_next: tuple[bytes, float] | None = None
        self._clock, self._seconds_before = BlockClock(), 0.0

    def apply(self, event: Event) -> None:
        self._clock = self._clock.after(event)
        if type(event) is BlockStarted:
            self.begin(Condition.of(self._written, event.plan))
        elif type(event) in (PhaseStarted, AttackPlanted):
            self._note_change(event)
        elif self._openings:
            self._follow_free_choice(event, self._openings)
        elif type(event) is AlertShown:
            self._see(event)
        elif type(event) is Answered:
            self.current.score.book(self._open_type, event.outcome, event.cost)
        elif type(event) is InspectionClosed:
            self._close(event)
        elif type(event) in (Paused, BlockEnded):
            self._book_dismissed(event.t)
            self._awaiting_next = None

    def learn(self, stage: InspectionClosed | OpeningStage, stage_cost: float) -> None:
        """All that the labels' learner needs, for a reader that knows each stage's cost."""
        if stage.next_label is not None:
            index = self._scenario.label_index
            self.current.aggregated.update(index[stage.label], stage_cost, index[stage.next_label])

    def begin(self, condition: Condition) -> None:
        """What an instructor has touched is dropped, so that no later block adds to it."""
        if self._touched:
            del self.tables[self._touched]
        condition = condition.apart_from_feedback()
        self.condition, self._scenario = condition, condition.scenario
        self._touched = condition if condition.instructed else None
        self.current = self.tables.setdefault(condition, Estimates.under(condition))
        self._clock, self._seconds_before = BlockClock(), self.current.score.seconds
        self._openings = Openings(condition, self.current.switching) if condition.is_free else None

    def _note_change(self, event: Event) -> None:
        """The score goes on, since a new one would tell the trainee.

        So does the model, until a flood or another period makes it wrong.
        """
        if self.condition and is_instructors(event):
            self._touched = self._touched or self.condition
            if type(event) is PhaseStarted and (event.phase.flood > 1 or event.phase.period):
                self.condition = replace(self.condition, instructed=True)

    def _follow_free_choice(self, event: Event, openings: Openings) -> None:
        score, reading = self.current.score, self._clock.reading(event.t)
        if type(event) is Expired:
            score.book(event.type, "dismissed", event.cost)
        elif type(event) is InspectionClosed and event.cost is not None:
            score.book(event.type, event.outcome, event.cost)
        score.seconds = max(score.seconds, self._seconds_before + reading)
        if stage := openings.take(event, reading):
            self.current.stage_costs.extend([stage.cost])
            self.learn(stage, stage.cost)

    def _see(self, alert: AlertShown) -> None:
        if alert.highlighted:
            self._window.clear()
            self._dismissed.clear()
            self._open_type = alert.type
        else:
            cost = self._scenario.cost(alert.label, alert.type, "dismissed")
            self._dismissed.append(cost)
            self._unbooked.append((alert.type, cost))
        self._window.append(self._scenario.label_index[alert.label])
        assert self.condition
        if len(self._window) == alert.period and self.condition.has_windows_by_period:
            self._consolidate()

    def _consolidate(self) -> None:
        """Once the window is known to be whole."""
        if self._awaiting_next:
            self.current.consolidated.update(*self._awaiting_next, bytes(self._window))
            self._awaiting_next = None

    def _close(self, closed: InspectionClosed) -> None:
        self._book_dismissed(closed.t)
        if closed.outcome == "timeout":
            self.current.score.book(closed.type, closed.outcome, closed.cost)
        if closed.cost is not None and self.condition:
            size = self.condition.window_size(closed.period, 1 + len(self._dismissed))
            stage_cost = self._scenario.stage_cost(closed.cost, self._dismissed, size)
            self.current.stage_costs.extend([stage_cost])
            self.learn(closed, stage_cost)
            if closed.next_label is not None:
                self._consolidate()
                self._awaiting_next = bytes(self._window), stage_cost

    def _book_dismissed(self, now: float) -> None:
        score = self.current.score
        for kind, cost in self._unbooked:
            score.book(kind, "dismissed", cost)
        self._unbooked.clear()
        score.seconds = self._seconds_before + self._clock.reading(now)
