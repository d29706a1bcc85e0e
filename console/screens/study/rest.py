"""The rest between two blocks. It is told the plan only, so it cannot give a result away."""

import math

from PySide6.QtCore import QDeadlineTimer, Qt, QTimer
from PySide6.QtWidgets import QProgressBar

from console.screens.study.page import StudyPage
from console.theme import margins
from console.widgets.basics import card, label, row
from engine.scenario.scenario import Scenario
from engine.session.plan import Header, expected_minutes


class RestPage(StudyPage):
    """Waits for a key once the rest is over. A direct session goes on by itself."""

    def __init__(self, scenario: Scenario, header: Header, block_index: int) -> None:
        texts = scenario.texts
        super().__init__(texts, texts("rest_title"))
        self._direct = header.direct
        rest_ms = round(1000 * header.blocks[block_index].rest_seconds)
        self._deadline = QDeadlineTimer(rest_ms, Qt.TimerType.PreciseTimer)
        self.clock, self._advice = label("", "display"), label("", "lead")
        over = texts("rest_progress", done=block_index + 1, total=len(header.blocks))
        lines = [label(over, "heading"), self.clock, self._advice]
        lines.append(label(_what_comes(scenario, header, block_index + 1)))
        for line in lines:
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        parts = [_part(over=index <= block_index) for index in range(len(header.blocks))]
        panel = card(lines[0], row(*parts, spacing=4), *lines[1:], spacing=20)
        panel.setContentsMargins(margins(30, 24, 30, 24))
        self.clock.setVisible(rest_ms > 0)
        self.content.addStretch(1)
        self.content.addLayout(row(None, (panel, 5), None))
        self.content.addStretch(1)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        self._show_time_left()

    def go_on(self) -> None:
        if self.go_button.isEnabled():
            self.finish()

    def _tick(self) -> None:
        self._show_time_left()
        if self.go_button.isEnabled():
            self._timer.stop()
            if self._direct:
                self.finish()

    def _show_time_left(self) -> None:
        seconds = math.ceil(self._deadline.remainingTimeNSecs() / 1e9)
        self.clock.setText(f"{seconds // 60}:{seconds % 60:02d}")
        self._advice.setText(self.texts("rest_wait" if seconds else "rest_ready"))
        self.hint.setText("" if seconds else self.texts("study_go_on"))
        self.go_button.setEnabled(not seconds)


def _part(over: bool) -> QProgressBar:
    bar = QProgressBar(textVisible=False, maximum=1)
    bar.setValue(over)
    bar.setMinimumWidth(2)
    bar.setFixedHeight(12)
    return bar


def _what_comes(scenario: Scenario, header: Header, index: int) -> str:
    if index >= len(header.blocks):
        return ""
    texts, block = scenario.texts, header.blocks[index]
    sentences = [texts("rest_next", minutes=max(1, round(expected_minutes(scenario, block))))]
    if block.practice:
        sentences.append(texts("rest_next_practice"))
    sentences.append(texts("rest_next_feedback" if block.feedback else "rest_next_no_feedback"))
    return " ".join(sentences)
