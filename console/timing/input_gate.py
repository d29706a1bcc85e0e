"""Keeps a key or a click that was meant for one page from acting on the next.

Nobody reads a page within the time of a double click. So a press that soon after it appeared is the
second half of one, a bounce, or an answer to what was there before; and so is a key still held.
"""

import math
from functools import cache

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QGuiApplication, QInputEvent, QKeyEvent, QWindow

from console.timing.clocks import now
from console.timing.input_clock import input_clock

_CLICKS = QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick
_PRESSES = QEvent.Type.KeyPress, *_CLICKS
_LEAST_SECONDS, _MOST_SECONDS = 0.4, 1.0
_LONGEST_WAIT = 3.0  # A remote display's stamps may be far off, which must not lock anyone out.


class InputGate(QObject):
    """One for the application, since the next page may be in another window."""

    def __init__(self) -> None:
        super().__init__(QGuiApplication.instance())
        self._clock, self._opens_at = input_clock(), -math.inf
        self._pressed_ever = self._pressed_on_this_page = False
        self._typed_in: QWindow | None = None

    def guard(self, window: QWindow) -> None:
        window.installEventFilter(self)

    def let_keys_through(self, window: QWindow) -> None:
        """For a window in which someone else types, whatever page the trainee is on."""
        self._typed_in = window

    def turn_page(self) -> None:
        """Call this once what keys and clicks would do has changed."""
        double_click = QGuiApplication.styleHints().mouseDoubleClickInterval() / 1000
        self._opens_at = now() + min(max(double_click, _LEAST_SECONDS), _MOST_SECONDS)
        self._pressed_on_this_page = False

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if watched is self._typed_in and kind not in _CLICKS:
            return False  # Nor may its closing cost the trainee an answer.
        if kind in _PRESSES and isinstance(event, QInputEvent):
            self._pressed_ever = True
            if isinstance(event, QKeyEvent) and event.isAutoRepeat():
                return not self._pressed_on_this_page
            # By its own time, since it may have waited while the page was built.
            pressed = max(self._clock.time_of(event.timestamp(), now()), now() - _LONGEST_WAIT)
            if pressed < self._opens_at:
                return True
            self._pressed_on_this_page = True
        elif kind in (QEvent.Type.Show, QEvent.Type.Hide) and self._pressed_ever:
            self.turn_page()
        return False


@cache
def input_gate() -> InputGate:
    return InputGate()
