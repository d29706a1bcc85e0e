"""Inspected alerts as the columns that advice is fitted to, and how sessions give them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from engine.attention.incidence import CENSORED, ENDINGS, Finished, watched
from engine.errors import InputError, listed, quoted
from engine.journal.alerts import AlertRow
from engine.journal.record import Record
from engine.measures.blocks import block_tallies
from engine.measures.tally import Tally
from engine.scenario.scenario import Scenario
from engine.vocabulary import TYPES, Floats, Ints

# In place of a period, for an inspection whose person had no one period to get used to.
MIXED = 0
# Paces closer than this are taken for the same.
_SAME_PACE = 0.05


@dataclass(frozen=True)
class FitData:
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
        rows: Sequence[Finished],
        periods: Sequence[int],
        pace: float = 1.0,
        notes: Iterable[str] = (),
    ) -> Self:
        """`periods` has, for each row, the period that its person was used to, or `MIXED`."""
        codes = [
            (scenario.label_index[row.label], TYPES.index(row.type), ENDINGS[row.outcome], period)
            for row, period in zip(rows, periods, strict=True)
        ]
        labels, types, endings, used_to = np.array(codes, dtype=np.intp).reshape(-1, 4).T
        # A clock's subtractions leave equal times unequal in their last digits.
        seconds = np.array([watched(row) for row in rows], dtype=float).round(6)
        return cls(scenario, labels, types, endings, seconds, used_to, pace, tuple(notes))

    def __len__(self) -> int:
        return len(self.endings)

    @property
    def response_times(self) -> Floats:
        return np.asarray(self.seconds[self.endings != CENSORED])


def same_task(first: Scenario, second: Scenario) -> bool:
    """Whether answers in one speak for the other: the same labels, with the same evidence."""
    tasks = [
        {x.name: (x.view, x.evidence_seconds, x.setup_seconds) for x in scenario.labels}
        for scenario in (first, second)
    ]
    return tasks[0] == tasks[1]


def measured(records: Sequence[Record]) -> list[tuple[Record, AlertRow]]:
    """The inspected alerts outside practice, unless practice is all there is."""
    everything = [(record, row) for record in records for row in record.inspected]
    return [(record, row) for record, row in everything if not row.practice] or everything


def measured_tally(records: Sequence[Record]) -> Tally:
    """Of the blocks that `measured` draws on, with their pale alerts."""
    with_practice = all(row.practice for record in records for row in record.inspected)
    return Tally.of(
        tally
        for record in records
        for block, tally in zip(record.blocks, block_tallies(record), strict=True)
        if with_practice or not block.practice
    )


def pooling_notes(scenario: Scenario, participants: set[str]) -> list[str]:
    if len(participants) < 2:
        return []
    return [scenario.texts("advice_pooled", participants=listed(sorted(participants)))]


def from_sessions(records: Sequence[Record], scenario: Scenario | None = None) -> FitData:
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
    inspections = _at_pace(records, scenario, pace, notes)
    return replace(inspections, simulated=any(record.simulated for record in records))


def _at_pace(
    records: Sequence[Record], scenario: Scenario, pace: float | None, notes: list[str]
) -> FitData:
    inspected = measured(records)
    conditions = [record.conditions[row.block] for record, row in inspected]
    paces = [
        condition.pace * scenario.mean_gap / record.scenario.mean_gap
        for (record, _), condition in zip(inspected, conditions, strict=True)
    ]
    if pace is None:
        pace = round(Counter(paces).most_common(1)[0][0], 6) if paces else 1.0
    at_pace = [math.isclose(other, pace, rel_tol=_SAME_PACE) for other in paces]
    periods = [
        (condition.fixed_period or MIXED) if usual else MIXED
        for condition, usual in zip(conditions, at_pace, strict=True)
    ]
    if pace != 1:
        notes.append(scenario.texts("advice_pace", pace=f"{pace:.3g}"))
    if not all(at_pace):
        notes.append(scenario.texts("advice_other_pace", inspections=at_pace.count(False)))
    return FitData.of(scenario, [row for _, row in inspected], periods, pace, notes)


def _require_labels(records: Sequence[Record], scenario: Scenario) -> None:
    for record in records:
        if strange := [x for x in record.scenario.label_names if x not in scenario.label_index]:
            raise InputError(
                f"its label {quoted(strange[0])} is not in the scenario {quoted(scenario.name)}. "
                "Name a scenario with the same labels, or none.",
                source=record.path,
            )
