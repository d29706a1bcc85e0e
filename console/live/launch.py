"""Opening a session's window. All that could go wrong is found first, before anyone is briefed."""

from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QApplication

from console.app import find_screen, show_window
from console.environment import describe_computer, describe_screen, wall_time
from console.live.driver import Driver
from console.live.experimenter import ExperimenterWindow
from console.live.markers import Markers
from console.live.recording import Recording
from console.live.window import SessionWindow
from console.room.part import RoomSetup
from console.room.scene import Scene
from console.room.sound import Chime
from console.screens.study.consent import ConsentPage
from console.widgets.basics import tell
from engine.errors import InputError
from engine.journal.resuming import resumed
from engine.journal.writer import Journal, require_writable
from engine.learning.tracking import RiskTracker
from engine.scenario.scenario import Scenario
from engine.session.events import Event, Reopened, StageDone
from engine.session.plan import plan_session
from engine.session.rules import Session


@dataclass(frozen=True)
class Options:
    """`screen` counts from 1."""

    folder: Path
    fullscreen: bool = False
    screen: int | None = None
    mute: bool = False
    photodiode: bool = False
    lsl: bool = False
    experimenter: bool = False


def start_session(scenario: Scenario, options: Options, **plan: Any) -> SessionWindow:
    """`plan` is as for `plan_session`."""
    header = plan_session(scenario, **plan)
    require_writable(options.folder)
    rig = _Rig(scenario, options, header.session)
    asks_consent = bool(scenario.document.study.consent) and not header.direct

    def begin(journal: Journal) -> None:
        recording = rig.record(journal, Session(journal.header, scenario), [])
        if asks_consent:
            recording.remark(StageDone(0.0, "consent"))
        rig.run(recording, Scene())

    def new_journal() -> Journal:
        stamped = replace(header, started=wall_time(), environment=rig.environment)
        return Journal.create(options.folder, stamped)

    def on_consent() -> None:
        try:
            begin(new_journal())
        except InputError as error:
            tell(rig.window, error)

    if asks_consent:
        page = ConsentPage(scenario)
        page.done.connect(on_consent)
        page.declined.connect(rig.window.close)
        rig.window.show_page(page)
        rig.show()
    else:
        journal = new_journal()
        rig.show()
        begin(journal)
    return rig.window


def resume_session(path: Path, options: Options) -> SessionWindow:
    journal, record = Journal.reopen(path)
    past = record.events
    try:
        session = resumed(record)
        rig = _Rig(record.scenario, options, record.header.session)
        journal.go_on()
    except InputError:
        journal.close()
        raise
    rig.show()
    recording = rig.record(journal, session, past)
    recovered = recording.session.recover()
    recording.record(recovered)
    recording.remark(Reopened(recording.time(), wall_time(), rig.environment))
    rig.run(recording, reduce(Scene.after, [*past, *recovered], Scene()))
    return rig.window


class _Rig:
    """The screen, the sound and the markers that a session runs with."""

    def __init__(self, scenario: Scenario, options: Options, session: str) -> None:
        self._scenario, self._options = scenario, options
        self._screen = find_screen(options.screen)
        self._markers = Markers(session) if options.lsl else None
        self._chime = Chime(options.mute)
        self.environment = describe_computer() | {
            "screen": describe_screen(self._screen),
            "fullscreen": options.fullscreen,
            "sound": self._chime.status,
            "photodiode": options.photodiode,
            "lsl": options.lsl,
        }
        self.window = SessionWindow(scenario, "" if options.mute else self._chime.problem)

    def show(self) -> None:
        show_window(self.window, self._screen, self._options.fullscreen)

    def record(self, journal: Journal, session: Session, past: list[Event]) -> Recording:
        tracker = RiskTracker(self._scenario)
        for event in past:
            tracker.apply(event)
        return Recording(session, journal, tracker, self._markers)

    def run(self, recording: Recording, scene: Scene) -> None:
        header, options = recording.session.header, self._options
        measured = tuple(k for k, block in enumerate(header.blocks) if not block.practice)
        setup = RoomSetup(self._scenario, header.seed, measured, photodiode=options.photodiode)
        driver = Driver(recording, setup, self._chime, scene)
        driver.room.notices["room_no_sound"] = bool(self._chime.problem)
        if options.experimenter:
            show_window(ExperimenterWindow(self.window, recording, driver), self._other_screen())
            self.window.raise_()
            self.window.activateWindow()
        self.window.begin(recording, driver)

    def _other_screen(self) -> QScreen:
        return next((s for s in QApplication.screens() if s is not self._screen), self._screen)
