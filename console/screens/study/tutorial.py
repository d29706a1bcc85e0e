"""The interactive tutorial. Nothing in it is timed."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from console.screens.study.page import StudyPage
from console.screens.study.tour import TourStop
from console.screens.study.tutorial_steps import Check, EvidenceCheck, Lesson, RulesCheck
from console.timing.input_gate import input_gate
from engine.scenario.scenario import Scenario
from engine.session.block import Block
from engine.session.condition import Condition
from engine.session.explaining import rules_question
from engine.session.plan import open_block
from engine.session.tutorial import Tutorial


class TutorialPage(StudyPage):
    """It teaches the rules of `block`. `answered` carries a check's name, and if it was passed."""

    answered = Signal(str, bool)

    def __init__(self, scenario: Scenario, seed: int, block: Block | None = None) -> None:
        super().__init__(scenario.texts, scenario.texts("tutorial_title"))
        self._scenario, self._block = scenario, block or open_block(scenario)
        self._condition = Condition.of(scenario, self._block)
        self.course = Tutorial(self._condition.unpaced, seed)
        self.stage = self._open_step()

    def first_focus(self) -> QWidget:
        answered = isinstance(self.stage, Check) and self.stage.passed is not None
        return self.go_button if answered else self.stage

    def go_on(self) -> None:
        stage = self.stage
        passed = stage.passed if isinstance(stage, Check) else True
        if passed is None and isinstance(stage, RulesCheck):
            stage.submit()
        if passed is None or not self.course.steps:
            return
        self.course.advance(passed)
        if not self.course.steps:
            self.finish()
            return
        self.stage = self._open_step()
        stage.hide()
        stage.deleteLater()

    def _open_step(self) -> QWidget:
        step = self.course.steps[0]
        stage: QWidget
        if step.kind == "tour":
            stage = TourStop(self._scenario, step.area, self._block)
        elif step.kind == "lesson":
            stage = Lesson(self.texts, step.examples)
        elif step.kind == "check":
            stage = EvidenceCheck(self._scenario, step.examples[0])
        else:
            stage = RulesCheck(self.texts, rules_question(self._condition))
        if isinstance(stage, Check):
            stage.judged.connect(self._record)
        self.hint.setText(stage.hint if isinstance(stage, Check) else self.texts("study_go_on"))
        place = max(1, self.course.length - len(self.course.steps) + 1)
        self.subtitle.setText(self.texts("tutorial_progress", step=place, steps=self.course.length))
        self.content.addWidget(stage)
        stage.show()  # A hidden widget would not take the keyboard.
        stage.setFocus()
        self.go_button.setEnabled(step.kind != "check")
        input_gate().turn_page()
        return stage

    def _record(self, passed: bool) -> None:
        self.hint.setText(self.texts("study_go_on"))
        self.go_button.setEnabled(True)
        self.go_button.setFocus()
        input_gate().turn_page()
        self.answered.emit(self.course.steps[0].item, passed)
