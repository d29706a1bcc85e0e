"""How far the trainee whose code is typed has come in the course of drills."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from console.widgets.background import in_background
from console.widgets.basics import column, label

_TYPING_MS = 250


class Step(NamedTuple):
    """`source` is the built-in's name, and `attempts` is empty if there were none."""

    source: str
    passed: bool
    is_next: bool
    attempts: str


class DrillProgress(QWidget):
    """`found` carries the steps. The sessions are read only while it is in view."""

    found = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._asked: tuple[Path, str] | None = None
        self._waiting = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._waiting.timeout.connect(self._read)
        self.note = label("", "strong")
        self.setLayout(column(self.note))

    def follow(self, folder: Path, code: str) -> None:
        self._asked = folder, code.strip()
        if self.isVisible():
            self._waiting.start()

    def showEvent(self, event: object) -> None:
        self._waiting.start()

    def hideEvent(self, event: object) -> None:
        self._waiting.stop()

    def _read(self) -> None:
        if asked := self._asked:
            in_background(
                self, "", lambda _: _steps(*asked), lambda steps: self._show(asked, steps)
            )

    def _show(self, asked: tuple[Path, str], steps: list[Step]) -> None:
        if asked != self._asked or not self.isVisible():
            return
        passed = sum(step.passed for step in steps)
        who = f"{asked[1]:.24} has" if asked[1] else "You have"
        praise = " Well done." * (passed == len(steps))
        self.note.setText(f"{who} passed {passed} of {len(steps)} drills.{praise}")
        self.found.emit(steps)


def _steps(folder: Path, code: str) -> list[Step]:
    from engine.coaching import roster  # The start screen is up before this loads.

    class_of_one = roster.roster_of(folder, code)
    coming, steps = class_of_one.next_drill(code), []
    for drill, source in roster.course().items():
        standing = class_of_one.standing(code, drill)
        steps.append(Step(source, standing.passed, drill == coming, standing.detail))
    return steps
