"""The inspections that advice is fitted to, and how they are taken from sessions."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.attention.incidence import CENSORED, ENDINGS, watched
from engine.errors import InputError, listed, quoted
from engine.journal.record import Record
from engine.scenario.scenario import Scenario
from engine.session.events import InspectionClosed
from engine.vocabulary import TYPES, AlertType, Floats, Ints, Outcome

# In place of a period, for an inspection whose person had no one period to get used to.
MIXED = 0
# Paces closer than this are taken for the same.
_SAME_PACE = 0.05


class Inspection(NamedTuple):
    """`seconds` is the response time, or with no answer, the window."""

    label: str
    type: AlertType
    outcome: Outcome
    seconds: float
    period: int = MIXED


@dataclass(frozen=True)
class Inspections:
    """Columns of equal length, with labels and types as indices into `scenario`'s."""

    scenario: Scenario
    labels: Ints
    types: Ints
    endings: Ints
    seconds: Floats
    periods: Ints
    # The advice is for alerts that come this many times as fast as in `scenario`.
    pace: float = 1.0
    notes: tuple[str, ...] = ()
    simulated: bool = False

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        rows: Sequence[Inspection],
        pace: float = 1.0,
        notes: Iterable[str] = (),
    ) -> "Inspections":
        codes = [
            (
                scenario.label_index[row.label],
                TYPES.index(row.type),
                ENDINGS[row.outcome],
                row.period,
            )
            for row in rows
        ]
        labels, types, endings, periods = np.array(codes, dtype=np.intp).reshape(-1, 4).T
        # A clock's subtractions leave equal times unequal in their last digits.
        seconds = np.array([row.seconds for row in rows], dtype=float).round(6)
        return cls(scenario, labels, types, endings, seconds, periods, pace, tuple(notes))

    def __len__(self) -> int:
        return len(self.endings)

    @property
    def response_times(self) -> Floats:
        return np.asarray(self.seconds[self.endings != CENSORED])


class Taken(NamedTuple):
    record: Record
    closed: InspectionClosed


def same_task(first: Scenario, second: Scenario) -> bool:
    """Whether answers in one speak for the other: the same labels, with the same evidence."""
    tasks = [{x.name: (x.view, x.evidence_seconds) for x in s.labels} for s in (first, second)]
    return tasks[0] == tasks[1]


def measured(records: Sequence[Record]) -> list[Taken]:
    """The inspections outside practice, unless practice is all there is."""
    everything = list(_closed(records))
    return [x for x in everything if not x.record.blocks[x.closed.block].practice] or everything


def pooling_notes(scenario: Scenario, participants: set[str]) -> list[str]:
    if len(participants) < 2:
        return []
    return [scenario.texts("advice_pooled", participants=listed(sorted(participants)))]


def from_sessions(records: Sequence[Record], scenario: Scenario | None = None) -> Inspections:
    """With no `scenario`, the last session's counts, at the pace that most inspections had."""
    pace, notes = None, []
    if scenario:
        _require_labels(records, scenario)
        pace = 1.0
    else:
        scenario = records[-1].scenario
        alike = [record for record in records if same_task(record.scenario, scenario)]
        if left_out := len(records) - len(alike):
            notes.append(scenario.texts("advice_other_task", sessions=left_out))
        records = alike
    notes += pooling_notes(scenario, {record.participant for record in records})
    inspections = _at_pace(measured(records), scenario, pace, notes)
    return replace(inspections, simulated=any(record.simulated for record in records))


def _at_pace(
    taken: Sequence[Taken], scenario: Scenario, pace: float | None, notes: list[str]
) -> Inspections:
    paces = [r.blocks[c.block].pace * scenario.mean_gap / r.scenario.mean_gap for r, c in taken]
    if pace is None:
        pace = round(Counter(paces).most_common(1)[0][0], 6) if paces else 1.0
    at_pace = [math.isclose(other, pace, rel_tol=_SAME_PACE) for other in paces]
    rows = []
    for (record, closed), usual in zip(taken, at_pace, strict=True):
        steady = usual and record.blocks[closed.block].period != "adaptive"
        period = closed.period if steady else MIXED
        rows.append(Inspection(closed.label, closed.type, closed.outcome, watched(closed), period))
    if pace != 1:
        notes.append(scenario.texts("advice_pace", pace=f"{pace:.3g}"))
    if not all(at_pace):
        notes.append(scenario.texts("advice_other_pace", inspections=at_pace.count(False)))
    return Inspections.of(scenario, rows, pace, notes)


def _closed(records: Sequence[Record]) -> Iterator[Taken]:
    for record in records:
        yield from (Taken(record, e) for e in record.events if isinstance(e, InspectionClosed))


def _require_labels(records: Sequence[Record], scenario: Scenario) -> None:
    for record in records:
        if strange := [x for x in record.scenario.label_names if x not in scenario.label_index]:
            raise InputError(
                f"its label {quoted(strange[0])} is not in the scenario {quoted(scenario.name)}. "
                "Name a scenario with the same labels, or none.",
                source=record.path,
            )
