"""Covers the experimenter's window for as long as it is on the trainee's screen."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget

from console.widgets.basics import button, column, label, row

_ARRIVAL_MS = 500  # Wayland tells a window which screen it is on only after it has appeared.
_CHANGES = QEvent.Type.Resize, QEvent.Type.Move, QEvent.Type.ScreenChangeInternal
_WHY = (
    "It shows the truth about each alert, so it is covered while it is on the trainee's screen. "
    "Move it to another one."
)


class Curtain(QWidget):
    def __init__(self, window: QWidget, trainee: QWidget) -> None:
        super().__init__(window)
        self.setAutoFillBackground(True)
        self._window, self._trainee = window, trainee
        self._has_arrived = self._is_waived = False
        lines = label("The experimenter's window", "title"), label(_WHY, "lead")
        self.waive_button = button("Show it here anyway", self._waive)
        # At the left, which stays in view where a tiling desktop cuts the window off.
        words = column(None, *lines, row(self.waive_button, None), None, spacing=18)
        self.setLayout(row((words, 1), None))
        self.setContentsMargins(40, 0, 40, 0)
        for watched in (window, trainee):
            watched.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and watched is self._window:
            QTimer.singleShot(_ARRIVAL_MS, self, self._arrive)
        elif event.type() in _CHANGES:
            self.setGeometry(self._window.rect())
            self._draw()
        return False

    def _arrive(self) -> None:
        self._has_arrived = True
        self._draw()

    def _waive(self) -> None:
        self._is_waived = True
        self._window.setFocus()
        self._draw()

    def _draw(self) -> None:
        is_apart = self._has_arrived and self._window.screen() is not self._trainee.screen()
        self.setVisible(not (is_apart or self._is_waived))
        self.raise_()
