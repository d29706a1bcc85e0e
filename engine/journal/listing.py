"""A session as far as its first and last lines tell, which is enough for a list."""

import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError
from engine.journal.lines import decode_header, last_events
from engine.journal.record import is_completion, open_journal
from engine.journal.resuming import why_not_resumable
from engine.journal.search import search_folder
from engine.phrasing import counted
from engine.session.plan import Header

_MAX_HEADER_BYTES = 20_000_000
_TAIL_BYTES = 4000


@dataclass(frozen=True)
class Listing:
    path: Path
    header: Header
    complete: bool

    @property
    def resumable(self) -> bool:
        return not why_not_resumable(self.header, self.complete)


class Person(NamedTuple):
    """A simulated participant is never the person who has the same code."""

    code: str
    simulated: bool


def person_of(header: Header) -> Person:
    return Person(header.participant, header.simulated)


def start_of(header: Header) -> datetime:
    """Comparable between computers in different time zones."""
    with suppress(ValueError):
        started = datetime.fromisoformat(header.started)
        return started if started.tzinfo else started.replace(tzinfo=UTC)
    return datetime.fromtimestamp(0, UTC)


def peek(path: Path) -> Listing:
    with open_journal(path) as file:
        header = decode_header(file.readline(_MAX_HEADER_BYTES), path)
        file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
        return Listing(path, header, any(map(is_completion, last_events(file.read()))))


def headers_in(folder: Path) -> list[Header]:
    """Of the sessions that can be read. A damaged file is no reason to keep anyone waiting."""
    headers = []
    for path in search_folder(folder).journals:
        with suppress(InputError):
            headers.append(peek(path).header)
    return headers


def described(listings: list[Listing]) -> str:
    """Such as "3 sessions (1 simulated)"."""
    simulated = sum(listing.header.simulated for listing in listings)
    if simulated == len(listings):
        return counted(simulated, "simulated session")
    return counted(len(listings), "session") + (f" ({simulated} simulated)" if simulated else "")
