"""The dialogs that export sessions, and write a report on them."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from threading import Lock

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QGridLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from console.folders import data_folder, remember_output
from console.theme import margins
from console.widgets.background import in_background
from console.widgets.basics import (
    ask,
    button,
    card,
    check_box,
    column,
    label,
    radio_button,
    restyle,
    row,
)
from console.widgets.files import ask_where, open_outside
from engine.errors import InputError
from engine.exports.dictionary import DICTIONARY, data_tables
from engine.exports.export import export_sessions
from engine.files.output import ForeignFileError, free_path
from engine.journal.folder import DamagedSessionsError
from engine.journal.lines import DAMAGE_MEND
from engine.phrasing import counted
from engine.vocabulary import Progress

# Runs off the GUI thread, so it holds the options as they were, and no widget. It is called as
# `export_sessions` is.
Job = Callable[..., str]

_BIDS = "bids"
_ONE_AT_A_TIME = Lock()  # A double click must not set two writers on one dataset.


def ask_export(parent: QWidget, paths: Iterable[Path]) -> "ExportDialog":
    (dialog := ExportDialog(parent, paths)).open()
    return dialog


def ask_report(parent: QWidget, paths: Iterable[Path]) -> "ReportDialog":
    (dialog := ReportDialog(parent, paths)).open()
    return dialog


class _SavingDialog(QDialog):
    """Stays open after saving, to show the notes, and so that another table is one step away."""

    def __init__(self, parent: QWidget, paths: Iterable[Path], title: str, opens: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.paths = list(paths)
        self.written: Path | None = None
        self.folder = self.paths[0] if self.paths else data_folder()
        self.folder = self.folder if self.folder.is_dir() else self.folder.parent
        self._source_folder = self.folder
        self.simulated = check_box("Pool simulated sessions with people's")
        self.skip_damaged = check_box("Leave out the damaged files, and save the rest")
        self.place = QLineEdit()
        self.place.setAccessibleName("Save as")
        self.browse_button = button("Browse…", self._browse)
        self.status, self.notes = label(), QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.open_button = button(opens, self._open)
        self.close_button = button("Close", self.reject)
        self.save_button = button("Save", self.save, primary=True)
        self.place.textChanged.connect(self._name_the_deed)

    def lay_out(self, *options: QWidget) -> None:
        folders = [path for path in self.paths if path.is_dir()]
        source = counted(len(self.paths), "selected session")
        if folders:
            source = "all sessions in " + ", ".join(path.name for path in self.paths[:3])
        layout = column(
            label(self.windowTitle(), "title"),
            label(f"From {source}. A session that was copied counts once.", "note"),
            *options,
            self.simulated,
            row(label("Save as", wrap=False), (self.place, 1), self.browse_button),
            self.status,
            self.notes,
            self.skip_damaged,
            row(self.open_button, None, self.close_button, self.save_button),
            spacing=9,
        )
        layout.setContentsMargins(margins(24, 16, 24, 18))
        self.setLayout(layout)
        self.ensurePolished()
        line = self.fontMetrics().height()
        self.setMinimumWidth(46 * line)
        self.notes.setFixedHeight(5 * line)
        for later in self.status, self.notes, self.skip_damaged, self.open_button:
            later.hide()
        self.save_button.setDefault(True)

    def job(self) -> Job:
        raise NotImplementedError

    def suggest(self, stem: str, suffix: str) -> None:
        self.place.setText(str(free_path(self.folder, stem, suffix)))

    def destination(self) -> Path:
        # A path pasted from Windows' file manager comes in quotes.
        return self.folder / os.path.expanduser(self.place.text().strip().strip('"'))  # noqa: PTH111

    def save(self, force: bool = False) -> None:
        if not self.place.text().strip():
            self._finish("Type a name to save under.", [], None)
            return
        out = self.destination()
        job = partial(
            self.job(),
            include_simulated=self.simulated.isChecked(),
            skip_damaged=self.skip_damaged.isChecked(),
            force=force,
        )
        notes: list[str] = []

        def work(progress: Progress) -> str:
            with _ONE_AT_A_TIME:
                said = job(out, notes.append, progress)
            remember_output(out)
            return said

        in_background(
            self,
            "Reading the sessions…",
            work,
            lambda said: self._finish(said, notes, out),
            lambda error: self._refuse(error, notes),
        )

    def _refuse(self, error: InputError, notes: list[str]) -> None:
        if isinstance(error, ForeignFileError):
            self._finish("Nothing was saved.", [], None)
            ask(self, error.question, "Go ahead", lambda: self.save(force=True))
        elif isinstance(error, DamagedSessionsError):
            files = counted(len(error.damaged), "file")
            self.skip_damaged.setVisible(bool(error.others))
            # One line each, so that many are in view. The mend follows once.
            causes = [str(each).removesuffix(f" {DAMAGE_MEND}") for each in error.damaged]
            causes += [DAMAGE_MEND] * any(DAMAGE_MEND in str(each) for each in error.damaged)
            causes += notes
            self._finish(f"Nothing was saved: {files} cannot be read.", causes, None)
            if error.others:
                self.skip_damaged.setFocus()
        else:
            self._finish(str(error), notes, None)

    def _finish(self, message: str, notes: list[str], written: Path | None) -> None:
        self.written = written
        self.status.setText(f"{'✓' if written else '✕'} {message}")
        restyle(self.status, role="good" if written else "warning")
        self.status.show()
        said = "\n".join(notes).replace("--include-simulated", "The box above")
        said = said.replace(f"{self._source_folder}{os.sep}", "")
        self.notes.setPlainText(said)
        self.notes.setVisible(bool(notes))
        self.open_button.setVisible(bool(written))
        if not written:
            self.place.setFocus()
        self._name_the_deed()
        self.adjustSize()
        self.activateWindow()  # With no window manager, the progress dialog keeps the keyboard.

    def _name_the_deed(self) -> None:
        taken = self.place.text().strip() and os.path.exists(self.destination())  # noqa: PTH110
        self.save_button.setText("Replace" if taken else "Save")

    def _browse(self) -> None:
        def take(path: Path) -> None:
            self.place.setText(str(path))

        ask_where(self, "Save as", self.destination(), take, confirm=False)  # Saving asks.

    def to_open(self, written: Path) -> Path:
        return written

    def _open(self) -> None:
        if self.written:
            open_outside(self, self.to_open(self.written))


class ExportDialog(_SavingDialog):
    def __init__(self, parent: QWidget, paths: Iterable[Path]) -> None:
        super().__init__(parent, paths, "Export data", "Show the folder")
        offers = {t.name: (f"{t.name.title()} (CSV)", t.about) for t in data_tables().values()}
        offers[DICTIONARY.name] = "Data dictionary (CSV)", DICTIONARY.about
        offers[_BIDS] = "BIDS dataset", "All of these as one folder, ready for a data archive."
        self.choices = {name: radio_button(title) for name, (title, _) in offers.items()}
        group, grid = QButtonGroup(self), QGridLayout()
        grid.setColumnStretch(1, 1)
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(16)
        for place, (name, choice) in enumerate(self.choices.items()):
            group.addButton(choice)
            grid.addWidget(choice, place, 0)
            grid.addWidget(label(offers[name][1], "note", wrap=False), place, 1)
        self.semicolons = check_box("Semicolons and decimal commas, for an Excel that shows 0,5")
        self.lay_out(card(grid, tight=True), self.semicolons)
        group.buttonToggled.connect(self._follow_choice)
        self.choices["alerts"].setChecked(True)
        self.choices["alerts"].setFocus()

    def chosen(self) -> str:
        return next(name for name, choice in self.choices.items() if choice.isChecked())

    def job(self) -> Job:
        return partial(
            export_sessions,
            self.paths,
            table=None if self.chosen() == _BIDS else self.chosen(),
            semicolons=self.semicolons.isChecked(),
        )

    def to_open(self, written: Path) -> Path:
        return written.parent

    def _follow_choice(self, _choice: object, checked: bool) -> None:
        if not checked:
            return
        if self.place.text().strip():
            self.folder = self.destination().parent
        self.semicolons.setEnabled(self.chosen() != _BIDS)
        self.suggest(self.chosen(), "" if self.chosen() == _BIDS else ".csv")


class ReportDialog(_SavingDialog):
    def __init__(self, parent: QWidget, paths: Iterable[Path]) -> None:
        super().__init__(parent, paths, "Write a report", "Open the report")
        about = (
            "One page for any browser, to print or to send on. It compares the periods by risk, "
            "accuracy, response time and workload, beside the model's prediction, and gives the "
            "alert load and the quality of the timing. "
            "For one person or a small group, it adds their debriefs."
        )
        self.lay_out(card(label(about)))
        self.suggest("report", ".html")
        self.save_button.setFocus()

    def job(self) -> Job:
        return partial(_write_report, self.paths)

    def _finish(self, message: str, notes: list[str], written: Path | None) -> None:
        super()._finish(message, notes, written)
        if written:
            self.open_button.setFocus()


def _write_report(
    paths: list[Path], out: Path, warn: Callable[[str], None], progress: Progress, **flags: bool
) -> str:
    from engine.report.page import write_report  # Slow to load, so not on the GUI thread.

    return write_report(paths, out, warn, progress, **flags)
