"""Makes `isAutoRepeat` trustworthy, so that a held key acts once.

X11 sends each repeat as a release and a press with one timestamp. Qt marks the pair only if the
press is already queued when it reads the release, and on a busy computer half of them are not.
"""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QGuiApplication, QKeyEvent, QWindow


class HeldKeys(QObject):
    """One for the application. It watches whichever window has the keyboard."""

    def __init__(self, app: QGuiApplication) -> None:
        super().__init__(app)
        self._released = (0, 0, 0)
        app.focusWindowChanged.connect(self._watch)

    def _watch(self, window: QWindow | None) -> None:
        if window:
            window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.isAutoRepeat() or not event.timestamp():
            return False
        # macOS gives every key the same scan code.
        stroke = event.nativeScanCode(), event.nativeVirtualKey(), event.timestamp()
        if event.type() == QEvent.Type.KeyRelease:
            self._released = stroke
        elif event.type() == QEvent.Type.KeyPress and stroke == self._released:
            QGuiApplication.sendEvent(watched, _as_repeat(event))
            return True
        return False


def _as_repeat(press: QKeyEvent) -> QKeyEvent:
    native = press.nativeScanCode(), press.nativeVirtualKey(), press.nativeModifiers()
    repeat = QKeyEvent(press.type(), press.key(), press.modifiers(), *native, press.text(), True)
    repeat.setTimestamp(press.timestamp())
    return repeat
