"""Whether the trainee can see their window and answer in it, and how large it is."""

from typing import Literal

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from console.app import is_wayland

Obstacle = Literal["hidden", "focus", "note"]

SETTLE_MS = 200  # Dragging a window's edge is one change of size.
_RESIZES = QEvent.Type.Resize, QEvent.Type.DevicePixelRatioChange


class Presence(QObject):
    """Only what the window once had can be lost: with no window manager, it may never get focus."""

    changed = Signal()
    resized = Signal(int, int)  # In the screen's own pixels.

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._desk: QWidget | None = None
        self._note: QWidget | None = None
        self._had_focus = self._was_exposed = self._handing_back = False
        self._size = 0, 0
        self._settling = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settling.timeout.connect(self.tell_size)
        # From the event loop, so that no pause begins in the middle of a frame or a change of page.
        self._looking = QTimer(self, singleShot=True, interval=0)
        self._looking.timeout.connect(self._look)

    def start(self) -> None:
        """Once the window has been shown."""
        self._window.windowHandle().installEventFilter(self)
        self._window.windowHandle().windowStateChanged.connect(self._look_soon)
        if isinstance(app := QApplication.instance(), QApplication):
            app.focusChanged.connect(self._look_soon)
            app.focusWindowChanged.connect(self._look_soon)
        self._settling.start()
        self._look()

    def share_keyboard(self, desk: QWidget, note: QWidget) -> None:
        """The experimenter's window passes answers on, unless they are typed into its `note`."""
        self._desk, self._note = desk, note

    def hand_back(self) -> None:
        """From the experimenter's window, to the trainee's."""
        self._handing_back = QApplication.activeWindow() is self._desk
        self._window.raise_()
        self._window.activateWindow()

    def obstacle(self) -> Obstacle | None:
        window, active = self._window, QApplication.activeWindow()
        if window.isMinimized() or (self._was_exposed and not window.windowHandle().isExposed()):
            return "hidden"
        if active and active is self._desk:
            if QApplication.focusWidget() is self._note:
                return "note"
            return "hidden" if _covers(active, window) and not self._handing_back else None
        return "focus" if self._had_focus and active is not window else None

    def trust_keyboard(self) -> None:
        """Someone has asked to go on, so their input arrives, whatever the desktop says."""
        self._had_focus = self._has_focus()

    def tell_size(self) -> None:
        pixels = self._window.size() * self._window.devicePixelRatioF()
        if (size := (pixels.width(), pixels.height())) != self._size:
            self._size = size
            self.resized.emit(*size)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Expose:
            self._look_soon()
        elif event.type() in _RESIZES:
            self._settling.start()
        return False

    def _has_focus(self) -> bool:
        active = QApplication.activeWindow()
        return active is not None and active in (self._window, self._desk)

    def _look_soon(self) -> None:
        self._looking.start()

    def _look(self) -> None:
        if self._window.isVisible():
            self._handing_back &= QApplication.activeWindow() is self._desk
            self._had_focus |= self._has_focus()
            self._was_exposed |= self._window.windowHandle().isExposed()
            self.changed.emit()


def _covers(front: QWidget, back: QWidget) -> bool:
    placed = front.isMaximized() or front.isFullScreen() or not is_wayland()
    over = front.screen() is back.screen() and front.geometry().contains(back.geometry().center())
    return placed and over  # Wayland tells no window where it is.
