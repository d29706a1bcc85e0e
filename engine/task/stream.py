"""The seeded semi-Markov stream of alerts.

Alert k is a feint with probability b. Its gap follows z(·|label, type), and the next label
Tr(·|label, type). Every alert takes exactly four uniform draws, so the stream is the same whatever
the period, the answers, or the size of the batches in which it is read.
"""

from bisect import bisect_right
from collections import deque
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from engine.evidence import Evidence
from engine.scenario.scenario import Scenario
from engine.vocabulary import TYPES, AlertType, Floats, Ints


class Purpose(IntEnum):
    """Each use of chance has a generator of its own, so that none disturbs another.

    Stored sessions replay by these numbers, so none may change.
    """

    ALERTS = 0
    CUES = 1
    BLOCK_ORDER = 3
    EXPLORATION = 4
    TUTORIAL = 5
    PRIORITY = 6
    HIGHLIGHT = 7
    SWITCHING = 8


def generator(seed: int, purpose: Purpose, *key: int) -> np.random.Generator:
    sequence = np.random.SeedSequence(seed, spawn_key=(int(purpose), *key))
    return np.random.Generator(np.random.PCG64(sequence))


def evidence_for(
    scenario: Scenario, seed: int, block: int, alert: int, label: str, alert_type: AlertType
) -> Evidence:
    look, rng = scenario.label(label), generator(seed, Purpose.CUES, block, alert)
    return Evidence(look.view, look.evidence_seconds, alert_type, rng)


class Batch(NamedTuple):
    """Consecutive alerts. `operator_draw` settles the model operator's answer, if it gives one."""

    labels: Ints
    types: Ints
    gaps: Floats
    operator_draw: Floats


class AlertStream:
    def __init__(self, scenario: Scenario, seed: int, block: int = 0) -> None:
        self._rng = generator(seed, Purpose.ALERTS, block)
        self._feint_probability = scenario.feint_probability
        self._gaps = [profile.gap for label in scenario.labels for profile in label.profiles]
        self._thresholds = [[_thresholds(row) for row in rows] for rows in scenario.transitions]
        self.next_label = bisect_right(_thresholds(scenario.stationary), self._rng.random())

    def take(self, count: int) -> Batch:
        for_type, for_label, for_gap, operator_draw = self._rng.random((count, 4)).T
        types = (for_type >= self._feint_probability).astype(np.intp)
        thresholds, label, path = self._thresholds, self.next_label, []
        for alert_type, draw in zip(types.tolist(), for_label.tolist(), strict=True):
            path.append(label)
            label = bisect_right(thresholds[label][alert_type], draw)
        self.next_label = label
        labels, gaps = np.array(path, dtype=np.intp), np.empty(count)
        profiles = 2 * labels + types
        for profile in np.flatnonzero(np.bincount(profiles)):
            chosen = profiles == profile
            gaps[chosen] = self._gaps[profile].quantile(for_gap[chosen])
        return Batch(labels, types, gaps, operator_draw)


def _thresholds(chances: Floats) -> list[float]:
    """Running totals that end at exactly 1, so that rounding never picks an impossible label."""
    totals = np.cumsum(chances)
    return [float(total / totals[-1]) for total in totals]


class Alert(NamedTuple):
    label: str
    type: AlertType
    gap: float
    operator_draw: float
    high_priority: bool
    highlight_draw: float
    switching_draw: float


class AlertQueue:
    """A stream read one alert at a time, with a view of those to come."""

    _BATCH = 64  # Small enough to draw between two frames.

    def __init__(self, scenario: Scenario, seed: int, block: int) -> None:
        self._stream = AlertStream(scenario, seed, block)
        self._names, self._priorities = scenario.label_names, scenario.priorities
        purposes = Purpose.PRIORITY, Purpose.HIGHLIGHT, Purpose.SWITCHING
        self._generators = [generator(seed, purpose, block) for purpose in purposes]
        self._ahead: deque[Alert] = deque()

    def peek(self, offset: int = 0) -> Alert:
        while len(self._ahead) <= offset:
            batch = self._stream.take(self._BATCH)
            for_priority, *draws = (rng.random(self._BATCH) for rng in self._generators)
            high = for_priority < self._priorities[batch.labels, batch.types]
            labels, types, *rest = (column.tolist() for column in (*batch, high, *draws))
            names, kinds = (self._names[k] for k in labels), (TYPES[k] for k in types)
            self._ahead.extend(map(Alert, names, kinds, *rest))
        return self._ahead[offset]

    def pop(self) -> Alert:
        if not self._ahead:
            self.peek()
        return self._ahead.popleft()
