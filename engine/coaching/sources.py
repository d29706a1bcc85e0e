"""From the paths that a user names to the inspections in them."""

from collections.abc import Callable, Sequence
from pathlib import Path

from engine.coaching.inspections import FitData, from_sessions
from engine.coaching.table import from_table
from engine.errors import InputError
from engine.journal.folder import choose_sessions
from engine.journal.lines import NotASessionError
from engine.journal.listing import peek
from engine.scenario.scenario import Scenario
from engine.session.plan import participant_code
from engine.vocabulary import Progress, no_progress


def read_inspections(
    paths: Sequence[Path],
    scenario: Scenario | None,
    warn: Callable[[str], None],
    participant: str | None = None,
    include_simulated: bool = False,
    progress: Progress = no_progress,
    skip_damaged: bool = False,
) -> FitData:
    """`paths` are sessions and folders of them, or one CSV, which needs a `scenario`."""
    participant = None if participant is None else participant_code(participant)
    if tables := [path for path in paths if _is_table(path)]:
        if len(paths) > 1:
            cause = "is no session, and a CSV is read alone. Merge the data, or name only this."
            raise InputError(cause, source=tables[0])
        if not scenario:
            cause = "is no session, and a CSV holds no costs or gaps. Name them with --scenario."
            raise InputError(cause, source=tables[0])
        return from_table(tables[0], scenario, participant, include_simulated)
    found = choose_sessions(
        paths,
        warn,
        progress,
        include_simulated=include_simulated,
        skip_damaged=skip_damaged,
        participant=participant,
    )
    return from_sessions(list(found.read(warn, progress)), scenario)


def _is_table(path: Path) -> bool:
    if path.is_dir() or path.suffix.lower() in (".jsonl", ".zip"):
        return False
    try:
        peek(path)
    except NotASessionError:
        return True
    return False
