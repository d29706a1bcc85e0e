"""The start screen, from which everything can be reached without a terminal."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QPushButton, QWidget

from console.screens.start.drills import DrillStrip
from console.screens.start.form import SessionForm
from console.screens.start.launcher import Launcher
from console.screens.start.options import OptionsDialog
from console.screens.start.presets import FIXED
from console.screens.start.scenarios import Offer, ScenarioList
from console.screens.start.sessions import SessionList
from console.theme import margins
from console.widgets.basics import ENTER_KEYS, ask, button, card, column, label, row, scrolling
from console.widgets.flood import FloodStrip
from engine.errors import InputError
from engine.scenario.loading import DEFAULT_SCENARIO, STORY_SCENARIO, load_scenario
from engine.scenario.scenario import Scenario

_MOTTO = "When alerts flood in, highlighting fewer can mean less risk."


class StartScreen(QWidget):
    """It reads the data folder each time that it is shown, and does nothing while it is hidden."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.setWindowTitle("IDoS Console")
        self.launcher = Launcher(self, folder)
        self.scenarios = ScenarioList()
        self.form = SessionForm(self.scenarios.scenario())
        self.drills = DrillStrip()
        self.sessions = SessionList(self.launcher)
        self.start_button = self._button("Start the session", self._start, primary=True)
        self._options_note, self._folder_note = label("", "note"), label("", "note")
        self._folder_note.setMinimumWidth(1)  # A long path must not widen the window.
        results = card(label("3  Look at the results", "heading"), (self.sessions, 1))
        cards = row((self._scenario_card(), 1), (self._session_card(), 1), (results, 1))
        body = column((cards, 1), self._footer())
        body.setContentsMargins(margins(24, 16, 24, 14))
        self.setLayout(column(self._banner(), (body, 1), spacing=0))
        self.scenarios.chosen.connect(self._take_scenario)
        self.scenarios.list.opened.connect(lambda: self.form.code.setFocus())
        self.sessions.loaded.connect(self.form.set_sessions)
        self.sessions.loaded.connect(self._follow_trainee)
        self.form.code.textChanged.connect(self._follow_trainee)
        self.drills.chosen.connect(self._take_drill)
        self.launcher.scenario_saved.connect(self.scenarios.open)
        self.launcher.scenario_explored.connect(self._take_explored)
        self.scenarios.list.setFocus()

    def refresh(self) -> None:
        launcher = self.launcher
        self._options_note.setText(launcher.preferences.summary)
        self._options_note.setVisible(bool(launcher.preferences.summary))
        self._folder_note.setText(f"Sessions are saved in {launcher.folder}")
        self.sessions.refresh(launcher.folder)
        self.scenarios.refresh(launcher.scenario_folder)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.sessions.call_off()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        in_form = self.form.isAncestorOf(self.focusWidget() or self)
        if event.key() in ENTER_KEYS and in_form and not event.isAutoRepeat():
            self.start_button.click()
        elif event.key() == Qt.Key.Key_F5:
            self.refresh()
        else:
            event.ignore()

    def _banner(self) -> QFrame:
        demo = self._button("Watch the demo", self._demo)
        demo.setProperty("role", "bright")
        title, motto = label("IDoS Console", "title", wrap=False), label(_MOTTO, "note", wrap=False)
        line = row(column(title, motto, spacing=2), (FloodStrip(4, 2.6), 1), demo, spacing=40)
        line.setContentsMargins(margins(28, 16, 24, 16))
        frame = QFrame()
        frame.setProperty("role", "banner")
        frame.setLayout(line)
        return frame

    def _scenario_card(self) -> QFrame:
        launcher, scenarios = self.launcher, self.scenarios
        explore = self._button("Explore its model", lambda: launcher.explore(scenarios.scenario()))
        adapt = self._button("Edit or adapt…", lambda: launcher.edit(scenarios.saved_source()))
        bring = button("Open a file…", scenarios.ask_for_file)
        log = self._button("Import an alert log…", launcher.import_log)
        tools = (row((a, 1), (b, 1), spacing=8) for a, b in ((explore, adapt), (bring, log)))
        heading = label("1  Choose a scenario", "heading")
        return card(heading, (scenarios, 1), column(*tools, spacing=8))

    def _session_card(self) -> QFrame:
        fields = scrolling(column((self.form, 1), self.drills))
        fields.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        actions = row(button("Options…", self._ask_options), (self.start_button, 1), spacing=8)
        return card(label("2  Run a session", "heading"), (fields, 1), self._options_note, actions)

    def _footer(self) -> QBoxLayout:
        reveal = self._button("Open the folder", self.launcher.open_folder)
        check = self._button("Check this computer", self.launcher.check_computer)
        return row((self._folder_note, 1), reveal, check, spacing=8)

    def _button(self, text: str, act: Callable[[], object], primary: bool = False) -> QPushButton:
        return button(text, partial(self.launcher.attempt, act), primary=primary)

    def _demo(self) -> None:
        """With nothing chosen yet, the story's own scenario."""
        scenario, words = self.scenarios.scenario(), self.form.words
        if self.scenarios.offer.source == DEFAULT_SCENARIO and words == FIXED.words:
            scenario = load_scenario(STORY_SCENARIO)
        self.launcher.demo(scenario, words)

    def _start(self) -> None:
        if notice := self.isVisible() and self.form.repeat_notice():
            again = partial(self.launcher.attempt, self._begin)
            ask(self, f"{notice}\n\nRun the study again under this code?", "Run it again", again)
        else:
            self._begin()

    def _begin(self) -> None:
        if self.isVisible():  # A second click may have queued up behind the first.
            self.launcher.start(self.scenarios.scenario(), self.form.plan())
            self.form.session_began()

    def _take_scenario(self, scenario: Scenario | InputError) -> None:
        self.form.setEnabled(isinstance(scenario, Scenario))
        if isinstance(scenario, Scenario):
            self.form.set_scenario(scenario)
            self.drills.setVisible(not scenario.document.is_study)

    def _follow_trainee(self) -> None:
        self.drills.follow(self.launcher.folder, self.form.code.text())

    def _take_drill(self, name: str) -> None:
        self.form.keep_code()
        self.scenarios.choose(name)
        self.start_button.setFocus()

    def _take_explored(self, scenario: Scenario) -> None:
        self.scenarios.add(Offer("", scenario))
        self.form.leave_study()
        self.activateWindow()
        self.start_button.setFocus()

    def _ask_options(self) -> None:
        dialog = OptionsDialog(self, self.launcher.preferences, self.launcher.home)
        dialog.changed.connect(self.launcher.prefer)
        dialog.accepted.connect(self.refresh)
        dialog.open()
