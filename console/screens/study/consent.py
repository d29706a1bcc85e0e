"""The study's consent form. No answer is preselected, so no stray key agrees to it."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent

from console.screens.study.notices import Notice
from console.widgets.basics import ENTER_KEYS, button, label
from console.widgets.prose import prose
from engine.scenario.scenario import Scenario

_ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)


class ConsentPage(Notice):
    """`done` means that the participant agreed."""

    declined = Signal()

    def __init__(self, scenario: Scenario) -> None:
        texts = scenario.texts
        super().__init__(texts, texts("consent_title"), go=texts("consent_agree"))
        study = scenario.document.study
        self.say(prose(study.consent) if study.markdown else label(study.consent.strip(), "lead"))
        self.hint.setText(texts("consent_keys"))
        self.decline_button = button(texts("consent_decline"), self.declined.emit)
        self.buttons.insertWidget(1, self.decline_button)
        self.setTabOrder(self.go_button, self.decline_button)
        for choice in (self.go_button, self.decline_button):
            choice.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A button would take the arrows for itself, which here choose and scroll."""
        pressed = event.type() == QEvent.Type.KeyPress
        if pressed and isinstance(event, QKeyEvent) and event.key() in _ARROWS:
            self.keyPressEvent(event)
            return True
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Left:
            self.decline_button.setFocus()
        elif event.key() == Qt.Key.Key_Right:
            self.go_button.setFocus()
        elif event.key() not in (*ENTER_KEYS, Qt.Key.Key_Space):
            super().keyPressEvent(event)
