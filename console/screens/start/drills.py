"""The start screen's course of drills: which one trainee has passed, and which comes next."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from console.widgets.background import in_background
from console.widgets.basics import button, column, label, restyle, row
from engine.scenario.loading import builtin_names, is_drill

_TYPING_MS = 250


class Step(NamedTuple):
    name: str
    passed: bool
    is_next: bool


class DrillStrip(QWidget):
    """`chosen` carries a built-in's name. `steps` is empty until the sessions have been read."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.steps: list[Step] = []
        self._asked: tuple[Path, str] | None = None
        self._waiting = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._waiting.timeout.connect(self._read)
        self.note = label("", "note")
        names = filter(is_drill, builtin_names())
        self.buttons = [self._button(number, name) for number, name in enumerate(names, start=1)]
        strip = row(*((each, 1) for each in self.buttons), spacing=6)
        self.setLayout(column(label("Drills", "strong"), strip, self.note, spacing=5))

    def follow(self, folder: Path, code: str) -> None:
        self._asked = folder, code.strip()
        if self.isVisible():
            self._waiting.start()

    def showEvent(self, event: object) -> None:
        self._waiting.start()

    def hideEvent(self, event: object) -> None:
        self._waiting.stop()

    def _button(self, number: int, name: str) -> QPushButton:
        return button(str(number), lambda: self.chosen.emit(name))

    def _read(self) -> None:
        if asked := self._asked:
            in_background(
                self, "", lambda _: _steps(*asked), lambda steps: self._show(asked, steps)
            )

    def _show(self, asked: tuple[Path, str], steps: list[Step]) -> None:
        if asked != self._asked:
            return
        self.steps = steps
        for number, (step, control) in enumerate(zip(steps, self.buttons, strict=True), start=1):
            control.setText(
                f"✓ {number}" if step.passed else f"Next: {number}" if step.is_next else str(number)
            )
            control.setToolTip(step.name)
            control.setAccessibleName(
                step.name + ", passed" * step.passed + ", next" * step.is_next
            )
            restyle(control, role="passed" if step.passed else "next" if step.is_next else "")
        coming = next((step.name for step in steps if step.is_next), "")
        passed = f"Passed {sum(step.passed for step in steps)} of {len(steps)}."
        self.note.setText(f"{passed} Next is {coming}." if coming else f"{passed} Well done.")


def _steps(folder: Path, code: str) -> list[Step]:
    from engine.coaching.roster import (
        course,
        roster_of,
    )  # The start screen is up before this loads.

    roster = roster_of(folder, code)
    coming = roster.next_drill(code)
    return [Step(d.name, roster.standing(code, d).passed, d == coming) for d in course()]
