"""The start screen's form for a new session."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QSpinBox, QWidget

from console.screens.start.outline import block_list, duration, shift_outline
from console.screens.start.presets import (
    FIXED,
    NO_PRIORITIES,
    STUDY,
    Preset,
    described,
    presets_for,
)
from console.widgets.basics import check_box, column, label, row
from console.widgets.flood import FloodStrip
from engine import limits
from engine.errors import InputError
from engine.scenario.scenario import Scenario
from engine.session.block import Block
from engine.session.condition import Condition
from engine.session.participants import next_participant, people_in, repeat_notice
from engine.session.plan import (
    MAX_NUMBER,
    Header,
    expected_minutes,
    group_of,
    study_blocks,
    usual_block,
)
from engine.vocabulary import Period


class SessionForm(QWidget):
    """Suggests the participant, the length and the tutorial until the user sets their own.

    Unless it is `adjustable`, the scenario is played as it is written, and the fields for changing
    it are folded away.
    """

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self._scenario, self.adjustable = scenario, False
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
        self.mode, self._presets = QComboBox(maxVisibleItems=12), [FIXED]
        self.mode.setSizeAdjustPolicy(self.codes.sizeAdjustPolicy())
        self.period = QSpinBox(minimum=1, maximum=limits.MAX_PERIOD, prefix="1 alert in ")
        self.period.setAccessibleName("How many alerts for each highlighted one")
        self.length = QSpinBox(minimum=1, maximum=limits.MAX_INSPECTIONS, suffix=" bright alerts")
        self.feedback = check_box("Feedback", checked=True)
        self.tutorial = check_box("Tutorial first, for a newcomer")
        self._about_person, self.about_period = label("", "note"), label()
        self._about_length, self._strip = label("", "note"), FloodStrip(1, lines=1.5)
        self._number_field = _named("Number", self.number)
        self._mode_field = _named("How alerts are highlighted and opened", self.mode)
        self._length_field = _named("Length", self.length, self._about_length)
        self._plan_heading = label("", "strong")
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
        if not self.adjustable:
            self.feedback.setChecked(True)
        self._presets, own = presets_for(scenario)
        with QSignalBlocker(self.mode), QSignalBlocker(self.period):
            self.mode.clear()
            self.mode.addItems([preset.name for preset in self._presets])
            self.mode.setCurrentText(own.name)
            if isinstance(scenario.period, int):
                self.period.setValue(scenario.period)
        self._update()

    @property
    def preset(self) -> Preset:
        return self._presets[self.mode.currentIndex()]

    @property
    def words(self) -> dict[str, str]:
        """The condition that was chosen, unless that is a study's blocks."""
        return {} if self.preset is STUDY else self.preset.words

    def leave_study(self) -> None:
        if self.preset is STUDY and self._scenario.has_windows_by_period:
            self.mode.setCurrentText(FIXED.name)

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
        if self._runs_study:
            self._typed -= {self.code, self.number}
        else:
            self._typed.add(self.code)

    @property
    def _runs_study(self) -> bool:
        return self.preset is STUDY and self._scenario.document.is_study

    def repeat_notice(self) -> str:
        return repeat_notice(self._sessions or [], self._scenario, self.code.text())

    def plan(self) -> dict[str, Any]:
        """Keyword arguments for `plan_session`."""
        study = self.preset is STUDY
        return {
            "participant": self.code.text(),
            "number": self.number.value(),
            "period": None if study else self._period(),
            "inspections": None if study else self.length.value(),
            "feedback": self.feedback.isChecked(),
            "tutorial": self.tutorial.isChecked(),
            **self.words,
        }

    def _lay_out(self) -> None:
        person = row((_named("Participant code", self.codes), 3), (self._number_field, 2))
        picture = row(self.period, (self._strip, 1))
        self.setLayout(
            column(
                column(person, self._about_person, spacing=5),
                column(self._mode_field, self._plan_heading, picture, self.about_period, spacing=5),
                self._length_field,
                column(self.feedback, self.tutorial, spacing=2),
                spacing=16,
            )
        )

    def _period(self) -> Period:
        return self.preset.period or self.period.value()

    def _block(self) -> Block | None:
        """None for a study, and for a condition that the scenario can't be played under."""
        try:
            usual = usual_block(self._scenario, period=self._period(), **self.preset.words)
        except InputError:
            return None
        return None if self.preset is STUDY else usual

    def _note_typing(self, field: QWidget) -> None:
        self._typed.add(field)
        self._update()

    def _update(self) -> None:
        if block := self._block():
            self._suggest(self.length, block.inspections or 1)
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
        if self._runs_study:
            return self._scenario.document.study.tutorial
        return self._scenario.document.study.tutorial or not self._earlier_sessions()

    def _earlier_sessions(self) -> int:
        code = self.code.text().strip()
        return sum(h.participant == code and not h.simulated for h in self._sessions or [])

    def _suggest(self, box: QSpinBox, value: int) -> None:
        if box not in self._typed:
            with QSignalBlocker(box):
                box.setValue(min(value, box.maximum()))

    def _describe(self) -> None:
        scenario, preset, block = self._scenario, self.preset, self._block()
        study = preset is STUDY
        self._fold(block)
        scope = ", in the parts that have it" if study else ": the truth, and the score"
        self.feedback.setText(f"Feedback{scope}")
        if block:
            condition = Condition.of(scenario, block)
            self._strip.illustrate(condition.mean_period, condition.highlight, condition.others)
            self.about_period.setText(described(preset, condition))
            minutes = expected_minutes(scenario, replace(block, inspections=self.length.value()))
        elif study:
            blocks = study_blocks(scenario, self.number.value())
            minutes = sum(expected_minutes(scenario, each) for each in blocks)
            self._outline(blocks)
        else:
            minutes = 0.0
            self.about_period.setText(NO_PRIORITIES)
        self._about_length.setText(f"About {duration(minutes)}")
        self._plan_heading.setText(f"About {duration(minutes)} of alerts")
        self._about_person.setText(self._person_note(self._runs_study))

    def _outline(self, blocks: Sequence[Block]) -> None:
        """A study's blocks in this participant's order, or what its one shift is like."""
        if self._runs_study or len(blocks) > 1:
            self.about_period.setText(block_list(self._scenario, blocks, self.feedback.isChecked()))
        else:
            condition = Condition.of(self._scenario, blocks[0])
            self._strip.illustrate(condition.mean_period, condition.highlight, condition.others)
            self._strip.show()
            self.about_period.setText(shift_outline(condition))

    def _fold(self, block: Block | None) -> None:
        preset, adjustable = self.preset, self.adjustable
        self._number_field.setVisible(self._runs_study)
        self._plan_heading.setVisible(not adjustable)
        self._mode_field.setVisible(adjustable)
        self.feedback.setVisible(adjustable)
        self.period.setVisible(adjustable and preset.asks_period and preset is not STUDY)
        self._length_field.setVisible(adjustable and bool(block))
        self._strip.setVisible(bool(block) and preset.period != "adaptive")

    def _person_note(self, study: bool) -> str:
        code, number, sessions = self.code.text().strip(), self.number.value(), self._sessions or []
        rivals = [p.code for p in people_in(sessions, self._scenario) if p.number == number]
        if study and rivals and code not in rivals:
            return f"Careful: number {number} already belongs to {rivals[0]}."
        if count := self._earlier_sessions():
            return f"{code} has {count} earlier session{'s' * (count > 1)}."
        if study and (group := group_of(self._scenario, number)):
            return f"Number {number} is in the group “{group:.40}”."
        if study and self._scenario.document.study.order != "fixed":
            return "The number sets the order of the parts."
        return (
            "Been here before? Pick your code." if self.codes.count() else "Use a code, not a name."
        )


def _named(name: str, field: QWidget, *beside: QWidget) -> QWidget:
    field.setAccessibleName(name)
    line, whole = row(*((widget, 1) for widget in (field, *beside))), QWidget()
    whole.setLayout(column(label(name, "strong"), line, spacing=5))
    return whole
