"""Tabs whose titles are plain text, and shrink where there is no room."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from console.widgets.basics import literal


class CardTabs(QTabWidget):
    """Several cards in the room of one."""

    def __init__(self, cards: Iterable[tuple[str, QWidget]]) -> None:
        super().__init__()
        self.setElideMode(Qt.TextElideMode.ElideRight)
        self.setUsesScrollButtons(False)
        for title, widget in cards:
            self.addTab(widget, literal(title))
