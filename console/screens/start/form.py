"""The start screen's form for a new session."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QComboBox, QLineEdit, QSpinBox, QWidget

from console.widgets.basics import check_box, column, label, row
from console.widgets.flood import FloodStrip
from engine import limits
from engine.scenario.scenario import Scenario
from engine.session.participants import next_participant, people_in
from engine.session.plan import (
    MAX_NUMBER,
    Block,
    Header,
    expected_minutes,
    mean_window,
    study_blocks,
    usual_inspections,
)
from engine.vocabulary import Period

_STUDY, _FIXED, _ADAPTIVE = "The study's blocks", "A fixed share", "Adapt to the trainee"
_MOST_BLOCKS_LISTED = 6


class SessionForm(QWidget):
    """Suggests the participant, the length and the tutorial until the user sets their own."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._scenario = scenario
        self._sessions: list[Header] | None = None
        self._typed: set[QWidget] = set()
        self.code, self.codes = QLineEdit(), QComboBox(editable=True)
        self.codes.setLineEdit(self.code)
        self.codes.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.codes.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        if completer := self.codes.completer():
            # Completed in the field, a new P1 would become an earlier P10.
            completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseSensitive)
        self.number = QSpinBox(minimum=1, maximum=MAX_NUMBER)
        self.mode = QComboBox()
        self.period = QSpinBox(minimum=1, maximum=limits.MAX_PERIOD, prefix="1 alert in ")
        self.period.setAccessibleName("AM period")
        self.length = QSpinBox(minimum=1, maximum=limits.MAX_INSPECTIONS, suffix=" inspections")
        self.feedback = check_box("Feedback", checked=True)
        self.tutorial = check_box("Tutorial first, for a newcomer")
        self._about_person, self.about_period = label("", "note"), label()
        self._about_length, self._strip = label("", "note"), FloodStrip(1, lines=1.5)
        self._length_field = QWidget()
        self._lay_out()
        self.code.textEdited.connect(lambda: self._note_typing(self.code))
        self.codes.activated.connect(lambda: self._note_typing(self.code))
        self.tutorial.clicked.connect(lambda: self._note_typing(self.tutorial))
        self.code.textChanged.connect(self._describe)
        for box in (self.number, self.length):
            box.valueChanged.connect(lambda _, box=box: self._note_typing(box))
        self.mode.currentIndexChanged.connect(self._update)
        self.period.valueChanged.connect(self._update)
        self.feedback.toggled.connect(self._describe)
        self.set_scenario(scenario)

    def set_scenario(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._typed -= {self.length, self.tutorial}
        modes = [_STUDY] * bool(scenario.document.blocks) + [_FIXED, _ADAPTIVE]
        self.mode.clear()
        self.mode.addItems(modes)
        if isinstance(scenario.period, int):
            self.period.setValue(scenario.period)
        elif _STUDY not in modes:
            self.mode.setCurrentText(_ADAPTIVE)
        self._update()

    def use_fixed_period(self) -> None:
        self.mode.setCurrentText(_FIXED)

    def set_sessions(self, sessions: list[Header]) -> None:
        self._sessions = sessions
        codes = sorted({header.participant for header in sessions if not header.simulated})
        if codes != [self.codes.itemText(k) for k in range(self.codes.count())]:
            typed = self.code.text()
            self.codes.clear()
            self.codes.addItems(codes)
            self.codes.setCurrentIndex(-1)
            self.code.setText(typed)
        self._update()

    def session_began(self) -> None:
        """A study moves on to its next participant, but a trainee is likely to go again."""
        self._typed.discard(self.tutorial)
        if self.mode.currentText() == _STUDY:
            self._typed -= {self.code, self.number}
        else:
            self._typed.add(self.code)

    def plan(self) -> dict[str, Any]:
        """Keyword arguments for `plan_session`."""
        study = self.mode.currentText() == _STUDY
        return {
            "participant": self.code.text(),
            "number": self.number.value(),
            "period": None if study else self._period(),
            "inspections": None if study else self.length.value(),
            "feedback": self.feedback.isChecked(),
            "tutorial": self.tutorial.isChecked(),
        }

    def _lay_out(self) -> None:
        person = row(
            (_named("Participant code", self.codes), 3), (_named("Number", self.number), 2)
        )
        mode = _named("Alerts to highlight (the AM period)", self.mode, self.period)
        self._length_field.setLayout(_named("Length", self.length, self._about_length))
        self.setLayout(
            column(
                column(person, self._about_person, spacing=5),
                column(mode, self._strip, self.about_period, spacing=5),
                self._length_field,
                column(self.feedback, self.tutorial, spacing=2),
                None,
                spacing=16,
            )
        )

    def _period(self) -> Period:
        return "adaptive" if self.mode.currentText() == _ADAPTIVE else self.period.value()

    def _note_typing(self, field: QWidget) -> None:
        self._typed.add(field)
        self._update()

    def _update(self) -> None:
        self._suggest(self.length, usual_inspections(self._scenario, self._period()))
        if self._sessions is not None:  # Until they are read, any code might be taken.
            free = next_participant(self._sessions, self._scenario)
            if self.code not in self._typed:
                self.code.setText(free.code)
            numbers = dict(people_in(self._sessions, self._scenario))
            self._suggest(self.number, numbers.get(self.code.text().strip(), free.number))
        if self.tutorial not in self._typed:
            self.tutorial.setChecked(self._needs_tutorial())
        self._describe()

    def _needs_tutorial(self) -> bool:
        """A study teaches everyone alike. Otherwise it is for whoever has no session yet."""
        if self.mode.currentText() == _STUDY:
            return self._scenario.document.study.tutorial
        return self._scenario.document.study.tutorial or not self._earlier_sessions()

    def _earlier_sessions(self) -> int:
        code = self.code.text().strip()
        return sum(h.participant == code and not h.simulated for h in self._sessions or [])

    def _suggest(self, box: QSpinBox, value: int) -> None:
        if box not in self._typed:
            box.blockSignals(True)
            box.setValue(min(value, box.maximum()))
            box.blockSignals(False)

    def _describe(self) -> None:
        scenario, mode, period = self._scenario, self.mode.currentText(), self._period()
        self.period.setVisible(mode == _FIXED)
        self._strip.setVisible(mode == _FIXED)
        self._strip.set_period(self.period.value())
        self._length_field.setVisible(mode != _STUDY)
        scope = (
            ", in the blocks that have it" if mode == _STUDY else ": the truth, and the live risk"
        )
        self.feedback.setText(f"Feedback{scope}")
        if mode == _STUDY:
            blocks = _block_list(scenario, self.number.value(), self.feedback.isChecked())
            self.about_period.setText(blocks)
        elif mode == _ADAPTIVE:
            bounds = scenario.document.adaptive
            self.about_period.setText(
                f"From 1 alert in {bounds.min_period} to 1 in {bounds.max_period}, chosen as the "
                "session runs from the answers so far."
            )
        else:
            seconds = mean_window(scenario, period)
            self.about_period.setText(f"That leaves about {seconds:,.1f} s for each inspection.")
        block = Block(period=period, inspections=self.length.value())
        self._about_length.setText(f"About {_duration(expected_minutes(scenario, block))}")
        self._about_person.setText(self._person_note(study=mode == _STUDY))

    def _person_note(self, study: bool) -> str:
        code, number, sessions = self.code.text().strip(), self.number.value(), self._sessions or []
        rivals = [p.code for p in people_in(sessions, self._scenario) if p.number == number]
        if study and rivals and code not in rivals:
            return f"Careful: number {number} already belongs to {rivals[0]}."
        if count := self._earlier_sessions():
            return f"{code} has {count} earlier session{'s' * (count > 1)}."
        ordered = study and self._scenario.document.study.order != "fixed"
        if ordered:
            return "The number sets the blocks' order."
        return (
            "Been here before? Pick your code." if self.codes.count() else "Use a code, not a name."
        )


def _named(name: str, field: QWidget, *beside: QWidget) -> QBoxLayout:
    field.setAccessibleName(name)
    line = row(*((widget, 1) for widget in (field, *beside)))
    return column(label(name, "strong"), line, spacing=5)


def _block_list(scenario: Scenario, number: int, feedback: bool) -> str:
    blocks, lines = study_blocks(scenario, number), []
    for place, block in enumerate(blocks[:_MOST_BLOCKS_LISTED], start=1):
        facts = [
            block.name or "Practice" * block.practice,
            f"1 alert in {block.period}" if isinstance(block.period, int) else block.period,
            f"pace ×{block.pace:g}" * (block.pace != 1),
            _duration(expected_minutes(scenario, block)),
            "no feedback" * (not (feedback and block.feedback)),
        ]
        lines.append(f"{place}.  {', '.join(filter(None, facts))}")
    if len(blocks) > len(lines):
        lines.append(f"…and {len(blocks) - len(lines)} more")
    return "\n".join(lines)


def _duration(minutes: float) -> str:
    if minutes < 1:
        return f"{60 * minutes:.0f} s"
    return f"{minutes:.0f} min" if minutes < 120 else f"{minutes / 60:,.0f} hours"
