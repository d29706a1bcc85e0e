"""Hides the pointer while it lies still on a full-screen window."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QCursor, QWindow

IDLE_MS = 2000
_STIRS = QEvent.Type.MouseMove, QEvent.Type.MouseButtonPress, QEvent.Type.WindowStateChange


class IdlePointer(QObject):
    def __init__(self, window: QWindow) -> None:
        super().__init__(window)
        self._window, self._shown = window, QCursor()
        self._timer = QTimer(self, interval=IDLE_MS)  # It repeats: a new page may show it again.
        self._timer.timeout.connect(self._hide)
        self._timer.start()
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _STIRS:
            self._timer.start()
            if self._is_hidden():
                self._window.setCursor(self._shown)
        return False

    def _is_hidden(self) -> bool:
        return self._window.cursor().shape() == Qt.CursorShape.BlankCursor

    def _hide(self) -> None:
        if self._window.windowStates() & Qt.WindowState.WindowFullScreen and not self._is_hidden():
            self._shown = self._window.cursor()
            self._window.setCursor(Qt.CursorShape.BlankCursor)
