"""Pages in the experimenter's own words: a block's instructions, and the study's last page."""

from PySide6.QtWidgets import QLabel

from console.screens.study.page import StudyPage
from console.theme import margins
from console.widgets.basics import card, column, label
from console.widgets.prose import prose
from engine.scenario.scenario import Scenario
from engine.session.plan import Header


class Notice(StudyPage):
    def say(self, words: QLabel) -> None:
        sheet = card(words)
        sheet.setContentsMargins(margins(18, 16, 18, 16))
        self.content.addLayout(column(None, sheet, None))


class InstructionsPage(Notice):
    def __init__(self, scenario: Scenario, header: Header, index: int) -> None:
        texts, parts = scenario.texts, len(header.blocks)
        place = texts("instructions_part", part=index + 1, parts=parts) * (parts > 1)
        super().__init__(texts, texts("instructions_title"), place)
        self.say(prose(header.blocks[index].instructions))


class ClosingPage(Notice):
    """No Enter or click leaves it, since what lies behind may show other people's sessions.

    For a session that did not reach its end, `instead` is the key of the text to show.
    """

    def __init__(self, scenario: Scenario, instead: str = "") -> None:
        texts = scenario.texts
        super().__init__(texts, texts("closing_stopped_title" if instead else "closing_title"))
        self.say(
            label(texts(instead), "lead") if instead else prose(scenario.document.study.closing)
        )
        self.hint.setText(texts("closing_keys"))
        self.go_button.hide()

    def go_on(self) -> None:
        """There is nowhere to go on to."""
