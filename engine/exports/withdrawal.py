"""Withdrawing a participant: deleting their sessions, and finding the outputs that hold them."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from engine.errors import InputError, quoted, suggest
from engine.journal.file import JournalFile
from engine.journal.lines import NotASessionError
from engine.journal.listing import Listing, peek, without_copies
from engine.journal.search import search_folder
from engine.phrasing import counted
from engine.session.plan import participant_code

_OUTPUTS = ".csv", ".tsv", ".html"
_CHUNK_BYTES = 4_000_000


@dataclass(frozen=True)
class Withdrawal:
    """`beside` was saved next to a session, under its name. `unread` may hold more of theirs."""

    code: str
    sessions: list[Listing]
    beside: list[Path]
    outputs: list[Path]
    unread: list[Path]

    @property
    def files(self) -> list[Path]:
        return [*(listing.path for listing in self.sessions), *self.beside]

    def what_goes(self) -> str:
        count = counted(len(without_copies(self.sessions)), "session")
        heading = f"Withdrawing {self.code} deletes {count} for good, with these files:"
        return _listed(heading, self.files)

    def what_stays(self) -> str:
        parts = [
            _listed("These outputs still hold their data. Make them again:", self.outputs)
            or "No export or report that was found holds their data.",
            _listed("These could not be read, so look into them yourself:", self.unread),
            "Backups, other computers, and outputs that were moved or sent on are up to you.",
        ]
        return "\n\n".join(filter(None, parts))

    def carry_out(self) -> str:
        """Nothing is deleted while another console has one of the sessions open."""
        for listing in self.sessions:
            try:
                with closing(JournalFile(listing.path, create=False)):
                    pass
            except BlockingIOError as error:
                cause = "is open in another console, so nothing was deleted. Close that first."
                raise InputError(cause, source=listing.path) from error
            except OSError:
                pass  # Deleting may still work, and says so if not.
        left = []
        for path in self.files:
            try:
                Path(os.path.realpath(path)).unlink(missing_ok=True)  # A link's target is the data.
                path.unlink(missing_ok=True)
            except OSError as error:
                left.append(f"{path} ({error.strerror})")
        if left:
            heading = "these files could not be deleted. Close them, and delete them yourself:"
            raise InputError(f"{_listed(heading, left)}\n\n{self.what_stays()}")
        return f"Deleted {counted(len(self.files), 'file')} of {self.code}."


def plan_withdrawal(typed: str, folders: Sequence[Path], outputs: Iterable[Path]) -> Withdrawal:
    """`outputs` are exports and reports that may lie outside `folders`. Nothing is deleted yet."""
    code, (listings, unread) = participant_code(typed), _listings(folders)
    people = [each for each in without_copies(listings) if not each.header.simulated]
    theirs = {each.header.session for each in people if each.header.participant == code}
    if not theirs:
        known = sorted({each.header.participant for each in people})
        mend = suggest(code, known) if known else "Name the folder that holds their sessions."
        raise InputError(f"no session is by {quoted(code)}. {mend}")
    sessions = [each for each in listings if each.header.session in theirs]
    beside = sorted({path for each in sessions for path in _beside(each.path)})
    wanted = re.compile("|".join(map(re.escape, theirs)).encode())
    gone = {path.resolve() for path in beside}
    candidates = {p.resolve() for place in (*folders, *outputs) for p in _outputs_in(place)} - gone
    holding = {_dataset_of(path) or path for path in candidates if _holds(path, wanted)}
    return Withdrawal(code, sessions, beside, sorted(holding), unread)


def _listings(folders: Sequence[Path]) -> tuple[list[Listing], list[Path]]:
    listings, unread = {}, []
    for folder in folders:
        if not folder.is_dir():
            raise InputError("is no folder. Name one that holds sessions.", source=folder)
        journals, left_out = search_folder(folder)
        unread += [each.path for each in left_out]
        for path in journals:
            try:
                listings[path.parent.resolve() / path.name] = peek(path)
            except NotASessionError:
                pass
            except InputError:
                unread.append(path)
    return list(listings.values()), unread


def _beside(session: Path) -> Iterator[Path]:
    """The debrief's table and fitted scenario, and what was found in a journal's place."""
    own = re.compile(re.escape(session.stem) + r"(\.csv|_fitted\.toml|_found(-\d+)?\.txt)")
    return (path for path in session.parent.iterdir() if own.fullmatch(path.name))


def _outputs_in(place: Path) -> Iterator[Path]:
    found = (Path(folder, name) for folder, _, names in os.walk(place) for name in names)
    yield from (path for path in found if path.suffix.lower() in _OUTPUTS)
    yield place


def _holds(path: Path, sessions: re.Pattern[bytes]) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                while lines := file.read(_CHUNK_BYTES) + file.readline(_CHUNK_BYTES):
                    if sessions.search(lines):
                        return True
    return False


def _dataset_of(path: Path) -> Path | None:
    folders = path.parents[:4] if path.suffix == ".tsv" else ()
    return next((each for each in folders if (each / "dataset_description.json").is_file()), None)


def _listed(heading: str, items: Sequence[object]) -> str:
    return "\n  ".join(map(str, [heading, *items])) if items else ""
