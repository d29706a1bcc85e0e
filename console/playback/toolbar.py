"""The controls that the demo and the replay put in the room's top bar."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QSlider, QWidget

from console.widgets.basics import Item, button, column, label, row


class Dial(QWidget):
    """A slider under a caption that says its value in words."""

    def __init__(self, steps: int, moved: Callable[[int], object]) -> None:
        super().__init__()
        self.caption = label(wrap=False)
        self.caption.setMinimumWidth(1)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(steps - 1)
        self.slider.setPageStep(max(1, steps // 10))
        self.slider.valueChanged.connect(moved)
        self.setLayout(column(None, self.caption, self.slider, None, spacing=0))

    def show_value(self, step: int, words: str) -> None:
        """Follow the value, without taking that for a move."""
        self.caption.setText(words)
        self.slider.setAccessibleName(words)
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(step)
            self.slider.blockSignals(False)


def toolbar(*items: Item) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "banner")
    frame.setLayout(row(*items, spacing=18))
    return frame


def tool(text: str, action: Callable[[], object], key: str) -> QPushButton:
    """A button that leaves the keyboard to its window, where `key` does the same."""
    widget = button(text, action)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    widget.setToolTip(f"Key: {key}")
    return widget
