"""Writing an imported scenario, with its account, and never over the user's own work."""

import re
from contextlib import suppress
from pathlib import Path

from engine.errors import InputError
from engine.files.output import FileKind, require_replaceable
from engine.importing.account import account
from engine.importing.draft import Draft
from engine.scenario.writing import save_scenario


def _is_import(text: bytes) -> bool:
    """One that has been made into a study is the user's own work."""
    study = re.search(rb"(?m)^\s*\[+\s*(blocks|study|questions|text|keys)\b", text)
    return text.startswith(b"# Imported from") and not study


IMPORTED_SCENARIO = FileKind("a scenario as it was imported earlier", _is_import)


def require_room_for_draft(log: Path, path: Path, force: bool) -> None:
    with suppress(OSError):
        if path.samefile(log):
            cause = "is the log itself, which is never replaced. Name another."
            raise InputError(cause, source=path)
    require_replaceable(path, IMPORTED_SCENARIO, force)


def save_draft(draft: Draft, path: Path, force: bool = False) -> None:
    """The account goes at the top of the file, so that what was assumed travels with it."""
    require_room_for_draft(draft.log.path, path, force)
    comment = "\n".join([f"Imported from {draft.log.path.name}.", *account(draft)])
    save_scenario(draft.scenario, path, comment, IMPORTED_SCENARIO, force)
