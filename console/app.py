"""The one QApplication, and how a top-level window is put on a screen."""

import sys

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QCursor, QScreen
from PySide6.QtWidgets import QApplication, QWidget

from console.garbage import GarbageCollector
from console.theme import apply_theme, scale_for, style_sheet
from console.timing.input_gate import input_gate
from console.widgets.held_keys import HeldKeys
from engine.errors import InputError

_open_windows: set[QWidget] = set()


def application() -> QApplication:
    if isinstance(app := QApplication.instance(), QApplication):
        return app
    app = QApplication(sys.argv[:1])
    app.setApplicationName("IDoS Console")
    apply_theme(app)
    HeldKeys(app)
    GarbageCollector(app)
    return app


def open_windows() -> list[QWidget]:
    return list(_open_windows)


def find_screen(number: int | None) -> QScreen:
    """The screen of that number, from 1. By default, the one that the user is working on.

    Keep the number, not the result: PySide gives up a screen with any window that was asked for it.
    """
    screens = QApplication.screens()
    if number is None:
        active = QApplication.activeWindow()
        return active.screen() if active else QApplication.screenAt(QCursor.pos()) or screens[0]
    if not 1 <= number <= len(screens):
        known = ", ".join(f"{k} ({screen.name()})" for k, screen in enumerate(screens, start=1))
        raise InputError(f"there is no screen {number}. Choose from: {known}.")
    return screens[number - 1]


def show_window(window: QWidget, screen: QScreen | None = None, fullscreen: bool = False) -> None:
    """Fill the screen, scale the type with the window, and keep it alive until it is closed."""
    screen = screen or find_screen(None)
    _open_windows.add(window)
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    window.destroyed.connect(lambda: _open_windows.discard(window))
    window.installEventFilter(_TypeScaler(window))
    window.setScreen(screen)
    window.winId()  # Makes the native window, which sees input before any widget does.
    input_gate().guard(window.windowHandle())
    # Set by hand too, for where no window manager acts on the request.
    window.setGeometry(screen.geometry() if fullscreen else screen.availableGeometry())
    window.showFullScreen() if fullscreen else window.showMaximized()
    if not window.testAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating):
        window.activateWindow()


class _TypeScaler(QObject):
    _scale = 1.0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            scale = scale_for(watched)
            if scale != self._scale:
                self._scale = scale
                watched.setStyleSheet(style_sheet(scale))
        return False
