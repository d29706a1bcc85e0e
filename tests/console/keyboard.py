"""Key presses that go where a real one would: to the widget that has the keyboard."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QMessageBox

PATIENCE = 20_000


def bring_up(qtbot, window, size=(1280, 720)):
    qtbot.addWidget(window, before_close_func=lambda _: window)  # Which also keeps it alive.
    window.resize(*size)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    return window


def press(*names):
    for name in names:
        QTest.keyClick(QApplication.focusWidget(), getattr(Qt.Key, f"Key_{name}"))
        QApplication.processEvents()


def keep_holding(name):
    """The repeats of a key that went down earlier."""
    key, text = getattr(Qt.Key, f"Key_{name}"), name if len(name) == 1 else ""
    for kind in (QEvent.Type.KeyRelease, QEvent.Type.KeyPress) * 5:
        event = QKeyEvent(kind, key, Qt.KeyboardModifier.NoModifier, text, autorep=True)
        QApplication.sendEvent(QApplication.focusWidget(), event)


def dialog(qtbot, window, kind):
    """The one that opens over a window."""

    def shown():
        return [child for child in window.findChildren(kind) if child.isVisible()]

    qtbot.waitUntil(lambda: bool(shown()), timeout=PATIENCE)
    return shown()[0]


def agree(window):
    """To the question that is open over a window."""
    [box] = (box for box in window.findChildren(QMessageBox) if box.isVisible())
    [yes] = (button for button in box.buttons() if button is not box.defaultButton())
    yes.click()


def heard(signal):
    """A list that gathers the signal's arguments."""
    calls = []
    signal.connect(lambda *arguments: calls.append(arguments))
    return calls


def words_on(window):
    widgets = window.findChildren(QLabel) + window.findChildren(QAbstractButton)
    return [widget.text() for widget in widgets if widget.isVisible() and widget.text()]
