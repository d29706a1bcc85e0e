"""One participant's progress from session to session."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from engine.coaching.debrief import Debrief, clearly_better, debrief
from engine.coaching.fit import OWN_DATA
from engine.coaching.inspections import measured, same_task
from engine.journal.folder import find_sessions
from engine.journal.listing import start_of
from engine.journal.record import Record
from engine.measures.tally import Tally
from engine.statistics import Estimate, share_of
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
    return History([_score(record) for record in records], _trend(records), debrief(records), notes)


def _score(record: Record) -> SessionScore:
    inspected = measured([record])
    tally = Tally.of(inspected)
    periods = dict.fromkeys(record.conditions[row.block].period for _, row in inspected)
    measures = tally.measures(record.scenario.discount)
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
    )


def _trend(records: Sequence[Record]) -> str:
    """The last session against the first like it: another period would explain any change."""
    texts = records[-1].scenario.texts
    scored = [(record, Tally.of(measured([record]))) for record in records]
    full = [(record, score) for record, score in scored if score.inspections >= OWN_DATA]
    alike = [score for record, score in full if _comparable(record, full[-1][0])]
    if len(alike) < 2:
        return texts("progress_no_trend")
    first, *_, last = alike
    key = (
        "up" if clearly_better(last, first) else "down" if clearly_better(first, last) else "level"
    )
    before, after = (f"{score.share('correct'):.0%}" for score in (first, last))
    return texts(f"progress_{key}", first=before, last=after)


def _comparable(first: Record, second: Record) -> bool:
    conditions = [
        {(c.period, r.scenario.mean_gap / c.pace) for c in r.conditions if not c.practice}
        for r in (first, second)
    ]
    return same_task(first.scenario, second.scenario) and conditions[0] == conditions[1]
