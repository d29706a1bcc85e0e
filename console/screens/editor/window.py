"""Adapting a scenario with no other program: its text, checked as it is typed."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QButtonGroup, QMessageBox, QStackedWidget

from console.screens.editor.panes import SummaryPane, TextsPane
from console.screens.editor.text import TomlEdit
from console.widgets.background import in_background
from console.widgets.basics import ask, button, card, label, row, tell
from console.widgets.files import ask_where_for_scenario
from console.widgets.page import Page
from engine.errors import InputError
from engine.files.output import write_text
from engine.files.toml import line_of
from engine.review.suitability import Review, review
from engine.scenario.loading import is_builtin, parse_scenario_text, source_text
from engine.scenario.scenario import Scenario
from engine.scenario.texts import default_texts
from engine.scenario.writing import toml_setting

_TYPING_PAUSE_MS = 500
_Button = QMessageBox.StandardButton


class ScenarioEditor(Page):
    """`source` is a built-in's name or a path. `saved` carries the path of each save."""

    saved = Signal(object)

    def __init__(self, source: str, folder: Path) -> None:
        text, notes = source_text(source)
        super().__init__("Adapt a scenario")
        self.path = None if is_builtin(source) else Path(source)
        self._source, self._folder, self._checking = source, folder, False
        self.edit, self.summary, self.texts = TomlEdit(text), SummaryPane(), TextsPane()
        self._saved_text, self._on_disk = self.edit.text(), text
        self.status = label(" ".join(note[0].upper() + note[1:] for note in notes))
        self.save_button = button("Save", self.save)
        self._lay_out()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._check_quietly)
        self.edit.document().contentsChange.connect(lambda: self._pause.start())
        self.edit.modificationChanged.connect(self._name_the_file)
        self.texts.chosen.connect(self.replace_text)
        QShortcut(QKeySequence.StandardKey.Save, self, self.save)
        QShortcut(QKeySequence("Ctrl+Shift+S"), self, self.save_as)
        QShortcut(QKeySequence.StandardKey.Close, self, self.close)
        self._name_the_file()
        self._check_quietly()
        self.edit.setFocus()

    def _lay_out(self) -> None:
        panes, tabs = QStackedWidget(), QButtonGroup(self)
        for index, (title, pane) in enumerate(
            (("Summary", self.summary), ("Texts to replace", self.texts))
        ):
            panes.addWidget(pane)
            tab = button(title, partial(panes.setCurrentIndex, index))
            tab.setCheckable(True)
            tab.setChecked(not index)
            tabs.addButton(tab, index)
        # Arrow keys move between the tabs without a click.
        tabs.idToggled.connect(lambda: panes.setCurrentIndex(tabs.checkedId()))
        side = card(row(*((tab, 1) for tab in tabs.buttons()), spacing=8), (panes, 1))
        self.body.addLayout(row((self.edit, 5), (side, 3)))
        self.buttons.addWidget(self.status, 1)
        self.buttons.addWidget(button("Close", self.close))
        self.buttons.addWidget(button("Check", self.check))
        self.buttons.addWidget(self.save_button)
        self.buttons.addWidget(button("Save as…", self.save_as, primary=True))

    def check(self) -> None:
        self._if_valid(lambda scenario: self.status.setText(f"{scenario.name} is valid."))

    def save(self, *, then_close: bool = False) -> None:
        if path := self.path:
            self._if_valid(lambda _: self._write_back(path, then_close))
        else:
            self.save_as(then_close=then_close)

    def save_as(self, *, then_close: bool = False) -> None:
        def choose_file(scenario: Scenario) -> None:
            folder = self.path.parent if self.path else self._folder
            ask_where_for_scenario(
                self, folder, scenario.name, lambda path: self._write(path, then_close)
            )

        self._if_valid(choose_file)

    def replace_text(self, key: str) -> None:
        """Go to the text's line, which is first added if the scenario has none."""
        text, setting = self.edit.text(), toml_setting(key, default_texts()[key])
        table, line = line_of(text, ["text"], exact=True), line_of(text, ["text", key], exact=True)
        if line:
            self.edit.go_to(line)
        elif table:
            self.edit.insert_after(table, setting)
        else:
            self.edit.insert_after(self.edit.blockCount(), f"[text]\n{setting}")

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.edit.text() == self._saved_text:
            return
        event.ignore()
        question = "This scenario has changes that are not saved."
        choices = _Button.Save | _Button.Discard | _Button.Cancel
        box = QMessageBox(QMessageBox.Icon.NoIcon, "IDoS Console", question, choices, self)
        box.setDefaultButton(_Button.Save)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.finished.connect(self._settle_closing)
        box.open()

    def _settle_closing(self, choice: int) -> None:
        if choice == _Button.Save:
            self.save(then_close=True)
        elif choice == _Button.Discard:
            self._saved_text = self.edit.text()
            self.close()

    def _if_valid(self, then: Callable[[Scenario], object]) -> None:
        def refuse(error: InputError) -> None:
            self._show_mistake(error)
            if error.line:
                self.edit.go_to(error.line)
            tell(self, error)

        text = self.edit.text()
        in_background(self, "Checking…", lambda _: parse_scenario_text(text), then, refuse)

    def _write_back(self, path: Path, then_close: bool) -> None:
        try:
            untouched = not path.exists() or source_text(path)[0] == self._on_disk
        except InputError:
            untouched = False
        if untouched:
            self._write(path, then_close)
        else:
            question = f"Another program has changed {path} since it was opened. Replace it?"
            ask(self, question, "Replace", lambda: self._write(path, then_close))

    def _write(self, path: Path, then_close: bool) -> None:
        try:
            write_text(path, text := self.edit.text(), None, force=True)
        except InputError as error:
            tell(self, error)
            return
        self.path, self._saved_text, self._on_disk = path, text, text
        self.edit.document().setModified(False)
        self._name_the_file()
        self.status.setText(f"Saved as {path}")
        self.saved.emit(path)
        if then_close:
            self.close()

    def _name_the_file(self) -> None:
        name = self.path.name if self.path else f"A copy of the built-in {self._source}"
        changed = self.edit.document().isModified()
        self.subtitle.setText(f"{name} (not saved)" if changed else name)
        self.save_button.setEnabled(self.path is not None)
        if changed:
            self.status.clear()

    def _check_quietly(self) -> None:
        """No dialog: a line that is half typed is not yet a mistake. One check runs at a time."""
        if self._checking:
            self._pause.start()
            return
        text, self._checking = self.edit.text(), True

        def work(_: object) -> tuple[Scenario, Review] | InputError:
            try:
                return (scenario := parse_scenario_text(text)), review(scenario)
            except InputError as error:
                return error

        in_background(self, "", work, self._show_check)

    def _show_check(self, result: tuple[Scenario, Review] | InputError) -> None:
        self._checking = False
        if isinstance(result, InputError):
            self._show_mistake(result)
        else:
            self.edit.mark(0)
            self.summary.show_review(*result)

    def _show_mistake(self, error: InputError) -> None:
        self.edit.mark(error.line)
        self.summary.show_mistake(error)
