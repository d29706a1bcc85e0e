"""One participant's progress from session to session."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from engine.coaching.debrief import Debrief, debrief
from engine.coaching.fit import OWN_DATA
from engine.coaching.inspections import measured, measured_tally, same_task
from engine.journal.folder import find_sessions
from engine.journal.listing import start_of
from engine.journal.record import Record
from engine.phrasing import amount
from engine.statistics import Estimate, clearly_lower, share_of
from engine.vocabulary import Period, Progress, no_progress


@dataclass(frozen=True)
class SessionScore:
    """Outside practice. `right` is the share of inspections judged rightly."""

    path: Path
    started: datetime
    scenario: str
    periods: list[Period]
    complete: bool
    inspections: int
    right: Estimate | None
    response_time_s: Estimate | None
    risk: Estimate | None
    cost_per_minute: Estimate | None
    caught: Estimate | None
    false_alarms: int


@dataclass(frozen=True)
class History:
    """Oldest first. `overall` is the debrief of them all; `notes` name what could not be read."""

    sessions: list[SessionScore]
    trend: str
    overall: Debrief | None
    notes: list[str]


def history(folder: Path, participant: str, progress: Progress = no_progress) -> History:
    """Simulated sessions count only if there are no others. A damaged file hides no other."""
    found = find_sessions([folder] if folder.is_dir() else [], lambda note: None)
    theirs = [listing for listing in found.listings if listing.header.participant == participant]
    found.listings = [listing for listing in theirs if not listing.header.simulated] or theirs
    records = list(found.readable(progress))
    notes = [str(error) for error in found.damaged]
    if not records:
        return History([], "", None, notes)
    scores = [_score(record) for record in records]
    return History(scores, _trend(records, scores), debrief(records), notes)


def _score(record: Record) -> SessionScore:
    inspected, tally = measured([record]), measured_tally([record])
    periods = dict.fromkeys(record.conditions[row.block].period for _, row in inspected)
    measures = tally.measures(record.scenario)
    return SessionScore(
        path=record.path,
        started=start_of(record.header),
        scenario=record.scenario.name,
        periods=list(periods),
        complete=record.complete,
        inspections=tally.inspections,
        right=share_of(tally.count("correct"), tally.inspections),
        response_time_s=measures["response_time_median_s"],
        risk=measures["risk"],
        cost_per_minute=measures["cost_per_minute"],
        caught=measures["caught"],
        false_alarms=tally.false_alarms,
    )


def _trend(records: Sequence[Record], scores: Sequence[SessionScore]) -> str:
    """The last session's cost against the first like it: another period would explain any change.

    The share judged rightly won't do, since a blind answer raises it wherever time ran out before.
    """
    texts = records[-1].scenario.texts
    full = [
        (record, score.cost_per_minute)
        for record, score in zip(records, scores, strict=True)
        if score.inspections >= OWN_DATA and score.cost_per_minute
    ]
    alike = [cost for record, cost in full if _comparable(record, full[-1][0])]
    if len(alike) < 2:
        return texts("progress_no_trend")
    first, *_, last = alike
    key = "fell" if clearly_lower(last, first) else "rose" if clearly_lower(first, last) else "held"
    return texts(f"progress_cost_{key}", first=amount(first.value), last=amount(last.value))


def _comparable(first: Record, second: Record) -> bool:
    def terms(record: Record) -> object:
        scenario = record.scenario
        costs = dict(zip(scenario.label_names, scenario.costs.tolist(), strict=True))
        blocks = {row.block for _, row in measured([record])}
        paces = {(c.period, c.scenario.mean_gap) for c in (record.conditions[k] for k in blocks)}
        return costs, scenario.feint_probability, paces

    return same_task(first.scenario, second.scenario) and terms(first) == terms(second)
