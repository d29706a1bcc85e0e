"""What the files, the participants and the columns of a BIDS dataset are called."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace

from engine.exports.dictionary import Column, data_tables
from engine.journal.listing import Person

GENERATOR = "IDoS Console"
FILES = {
    "alerts": "task-idos_events",
    "blocks": "task-idos_acq-blocks_beh",
    "phases": "task-idos_acq-phases_beh",
    "questionnaires": "task-idos_acq-questionnaires_beh",
    "events": "task-idos_acq-log_beh",
    "layout": "task-idos_acq-layout_beh",
}
AMENDMENTS_FILE = "code/amendments.tsv"
# The alert table's columns that BIDS has names for. They come first, in this order.
EVENT_NAMES = {
    "shown_s": "onset",
    "window_s": "duration",
    "type": "trial_type",
    "response_time_s": "response_time",
}
_PARTICIPANT_ID = Column("participant_id", "The participant's label in this dataset.")
_SESSION_ID = Column("session_id", "The session's place among the participant's, by start time.")


def columns_of(table: str) -> list[Column]:
    """Of a data table, or of "participants"."""
    if table == "participants":
        own = [c for c in columns_of("sessions") if c.name in ("participant", "simulated")]
        return [_PARTICIPANT_ID, *own]
    columns = {column.name: column for column in data_tables()[table].columns}
    first = [_SESSION_ID] if table == "sessions" else []
    if table == "alerts":
        first = [replace(columns.pop(ours), name=theirs) for ours, theirs in EVENT_NAMES.items()]
    return [*first, *columns.values()]


def table_file(subject: str, visit: str, table: str) -> str:
    return f"{subject}/{visit}/beh/{subject}_{visit}_{FILES[table]}.tsv"


def sessions_file(subject: str, suffix: str = "tsv") -> str:
    return f"{subject}/{subject}_sessions.{suffix}"


def subject_labels(
    people: Iterable[Person], settled: Mapping[Person, str] | None = None
) -> dict[Person, str]:
    """Letters and digits only, and distinct even on a disk that ignores case.

    A code that BIDS allows is kept. Any other gains a digest of itself, so that its label does not
    depend on who else is exported. Those who are `settled` keep their labels.
    """
    labels = dict(settled or {})
    taken = {label.lower() for label in labels.values()}
    new = set(people).difference(labels)
    for person in sorted(new, key=lambda p: (p.simulated, _plain(p.code) != p.code, p)):
        label = "sim" * person.simulated + _plain(person.code)
        altered = _plain(person.code) != person.code
        while altered or label.lower() in taken:
            digest = hashlib.sha256(f"{label} {person.code}".encode()).hexdigest()
            label, altered = f"{label}x{digest[:6]}", False
        labels[person] = label
        taken.add(label.lower())
    return labels


def _plain(code: str) -> str:
    return re.sub("[^A-Za-z0-9]", "", unicodedata.normalize("NFKD", code))[:64]
