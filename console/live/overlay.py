"""A card over the whole window, for a pause or a question. The session waits behind it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from assets import palette
from console.widgets.basics import button, card, column, label, row

Choice = tuple[str, Callable[[], object]]


class Overlay(QWidget):
    """The first choice has the focus. An `opaque` overlay hides all that is behind it."""

    def __init__(
        self, window: QWidget, title: str, text: str, *choices: Choice, opaque: bool = False
    ) -> None:
        super().__init__(window)
        self.title = title
        self._shade = QColor(palette.SLATE)
        self._shade.setAlpha(255 if opaque else 190)
        buttons = [button(*choice, primary=choice is choices[0]) for choice in choices]
        words = label(title, "title"), label(text, "lead")
        message = card(*words, row(None, *buttons), spacing=22)
        self.setLayout(column(None, row(None, (message, 1), None), None))
        window.installEventFilter(self)
        self.setGeometry(window.rect())
        # Or a click beside the card would take the keyboard from its buttons.
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setFocusProxy(buttons[0])
        self.show()
        self.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.setGeometry(watched.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._shade)
