"""A session read back from its journal."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path
from typing import BinaryIO

import msgspec

from engine.errors import InputError
from engine.journal.consistency import require_consistent
from engine.journal.lines import decode_journal
from engine.scenario.defaults import stored_scenario
from engine.scenario.scenario import Scenario
from engine.session.events import (
    AlertShown,
    Answered,
    BlockStarted,
    Event,
    InspectionClosed,
    LatePress,
    SessionEnded,
)
from engine.session.plan import Block, Header
from engine.session.rules import Session
from engine.vocabulary import AlertType, Decision, Outcome


class AlertRow(msgspec.Struct, gc=False):
    """One alert and what became of it. The fields are the CSV's columns."""

    participant: str
    session: str
    block: int
    period: int
    alert: int
    label: str
    type: AlertType
    highlighted: bool
    practice: bool
    scheduled_s: float
    shown_s: float
    window_s: float | None = None
    response_time_s: float | None = None
    decision: Decision | None = "unknown"
    outcome: Outcome = "dismissed"
    cost: float | None = None
    cues_seen: int | None = None
    late_press: Decision | None = None
    simulated: bool = False


@dataclass(frozen=True)
class Record:
    path: Path
    header: Header = field(repr=False)
    scenario: Scenario = field(repr=False)
    # The journal's events, and after a kill, those that close what it left open.
    events: list[Event] = field(repr=False)
    # What a reader should be told, such as that the last line was cut short.
    notes: tuple[str, ...] = ()
    torn_bytes: int = field(default=0, repr=False)

    @property
    def participant(self) -> str:
        return self.header.participant

    @property
    def simulated(self) -> bool:
        return self.header.simulated

    @property
    def complete(self) -> bool:
        return any(map(is_completion, reversed(self.events)))

    @cached_property
    def blocks(self) -> list[Block]:
        """The blocks that were begun; an alert's `block` is an index into these."""
        return [event.plan for event in self.events if isinstance(event, BlockStarted)]

    @cached_property
    def alerts(self) -> list[AlertRow]:
        rows: dict[tuple[int, int | None], AlertRow] = {}
        for event in self.events:
            if isinstance(event, AlertShown):
                rows[event.block, event.alert] = self._row(event)
            elif isinstance(event, Answered):
                rows[event.block, event.alert].decision = event.decision
            elif isinstance(event, InspectionClosed):
                row = rows[event.block, event.alert]
                row.outcome, row.cost, row.cues_seen = event.outcome, event.cost, event.cues_seen
                row.window_s, row.response_time_s = event.window_s, event.response_time_s
                row.decision = None if event.outcome == "interrupted" else row.decision
            elif isinstance(event, LatePress) and event.alert is not None:
                row = rows[event.block, event.alert]
                row.late_press = row.late_press or event.decision
        return list(rows.values())

    def _row(self, shown: AlertShown) -> AlertRow:
        return AlertRow(
            self.header.participant,
            self.header.session,
            shown.block,
            shown.period,
            shown.alert,
            shown.label,
            shown.type,
            shown.highlighted,
            self.blocks[shown.block].practice,
            shown.scheduled_s,
            shown.t,
            cost=self.scenario.unknown_cost,
            simulated=self.header.simulated,
        )


def is_completion(event: Event | None) -> bool:
    return isinstance(event, SessionEnded) and event.reason == "complete"


def read_session(path: str | PathLike[str]) -> Record:
    """Read a session's journal, finished or not."""
    file = Path(path)
    return record_of(file, read_bytes(file))


@contextmanager
def open_journal(path: Path) -> Iterator[BinaryIO]:
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise InputError("is a pipe or a device. Give a session's file.", source=path)
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", source=path) from error


def read_bytes(path: Path) -> bytes:
    with open_journal(path) as file:
        return file.read()


def record_of(path: Path, data: bytes) -> Record:
    record, notes = unrecovered_record(path, data), []
    if record.torn_bytes:
        notes.append(f"{path}: its last line was cut short, and is left out.")
    if not record.complete:
        notes.append(f"{path}: the session is unfinished. `idos resume` continues it.")
        record.events.extend(Session(record.header, record.scenario, record.events).recover())
    return replace(record, notes=tuple(notes))


def unrecovered_record(path: Path, data: bytes) -> Record:
    """Only what the file holds, with whatever a kill left open."""
    contents = decode_journal(data, path)
    scenario = scenario_of(contents.header, path)
    require_consistent(contents.header, scenario, contents.events, path)
    return Record(path, contents.header, scenario, contents.events, (), contents.torn_bytes)


def scenario_of(header: Header, source: object = "") -> Scenario:
    try:
        return _parse_once(msgspec.json.encode([header.scenario, header.defaults]))
    except InputError as error:
        raise InputError(error.cause, source=source, place=error.place) from error


@lru_cache(maxsize=16)
def _parse_once(tables: bytes) -> Scenario:
    """A study's sessions all hold the same scenario."""
    return stored_scenario(*msgspec.json.decode(tables))
