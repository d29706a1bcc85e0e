"""Whether a stored session can go on, and the session that then does."""

import math

from engine.errors import InputError
from engine.journal.record import Record
from engine.session.events import AlertShown
from engine.session.plan import Header, require_playable
from engine.session.rules import Session

_ROUNDING_SECONDS = 1e-6  # Another computer's gaps may differ in their last digits.


def why_not_resumable(header: Header, complete: bool) -> str:
    """Empty for a session that is."""
    if complete:
        return "the session is complete: there is nothing to resume."
    return "a simulation is not resumed. Run it again." if header.simulated else ""


def resumed(record: Record) -> Session:
    """After the record's last event, with the alerts to come that it would have had."""
    if cause := why_not_resumable(record.header, record.complete):
        raise InputError(cause, source=record.path)
    require_playable(record.scenario, record.header.blocks, on_screen=True)
    session = Session(record.header, record.scenario)
    for number, event in enumerate(record.events, start=2):
        if isinstance(event, AlertShown) and not _agrees(event, session):
            raise InputError(
                f"alert {event.alert} of block {event.block} is not the one that the session's "
                "seed and scenario give, so it can't go on with the same alerts. Its data can "
                "still be exported. Resume it with the release that began it, or start anew.",
                source=record.path,
                place=f"line {number}",
            )
        session.apply(event)
    return session


def _agrees(shown: AlertShown, session: Session) -> bool:
    due = session.preview()
    return (
        isinstance(due, AlertShown)
        and (due.label, due.type, due.highlighted) == (shown.label, shown.type, shown.highlighted)
        and due.high_priority == shown.high_priority
        and math.isclose(due.scheduled_s, shown.scheduled_s, abs_tol=_ROUNDING_SECONDS)
    )
