"""The tutorial's tour: the real room with example alerts, and a spotlight on one part of it."""

from PySide6.QtCore import QRect, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QSizePolicy, QWidget

from assets import palette
from console.room import mimic
from console.room.part import RoomSetup
from console.room.room import HEIGHT, WIDTH, Room
from console.room.scene import Scene
from console.widgets.basics import column, label
from engine.evidence import CUE_SECONDS
from engine.scenario.scenario import Scenario
from engine.session.events import AlertShown
from engine.vocabulary import Period

_SEED = 0  # Of the example's places and cues, which are none of the session's.
_NO_BLOCK = 1000
_GAP_SECONDS = 0.4
_PERIODS_SHOWN, _USUAL_PERIOD = range(2, 11), 4
_SHOWN_HEIGHT = mimic.AREA.bottom() + 6  # The strip below is left out.
_LOOP_SECONDS = 7.0


class TourStop(QWidget):
    def __init__(self, scenario: Scenario, area: str, period: Period) -> None:
        super().__init__()
        shown = period if isinstance(period, int) and period in _PERIODS_SHOWN else _USUAL_PERIOD
        heading = label(scenario.texts(f"tour_{area}"), "title")
        words = label(scenario.texts(f"tour_{area}_text", period=shown), "lead")
        self.setLayout(column(heading, words, (_Picture(scenario, area, shown), 1)))


class _Picture(QWidget):
    def __init__(self, scenario: Scenario, area: str, period: int) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(200)
        self._frame = QWidget(self)
        self._room = Room(RoomSetup(scenario, _SEED), QWidget())
        self._room.setParent(self._frame)
        self._room.setMinimumSize(0, 0)
        self._spotlight = _Spotlight(self._frame, self._room, area)
        # The pane is seen from an alert's onset; the rest, with pale alerts just after one.
        names, self._scene, self._ticks = scenario.label_names, Scene(), 0
        for number in range(2 * period + (1 if area == "pane" else min(period, 3))):
            t, name, bright = number * _GAP_SECONDS, names[number % len(names)], not number % period
            alert = AlertShown(t, _NO_BLOCK, number, name, "real", bright, period, t)
            self._scene = self._scene.after(alert)
        self._start = self._scene.recent[0].t + 0.3
        self._loop = _LOOP_SECONDS + max(kind.setup_seconds for kind in scenario.labels)
        if area == "pane":
            timer = QTimer(self, interval=round(1000 * CUE_SECONDS))
            timer.timeout.connect(self._tick)
            timer.start()

    def resizeEvent(self, event: object) -> None:
        scale = min(self.width() / WIDTH, self.height() / _SHOWN_HEIGHT)
        width, height = round(WIDTH * scale), round(_SHOWN_HEIGHT * scale)
        self._frame.setGeometry((self.width() - width) // 2, 0, width, height)
        self._spotlight.resize(width, height)
        self._room.resize(max(1, width), max(1, round(HEIGHT * scale)))
        self._room.show_scene(self._scene, self._start)

    def _tick(self) -> None:
        self._ticks += 1
        self._room.show_scene(self._scene, self._start + self._ticks * CUE_SECONDS % self._loop)


class _Spotlight(QWidget):
    def __init__(self, parent: QWidget, room: Room, area: str) -> None:
        super().__init__(parent)
        self._room, self._area = room, area

    def paintEvent(self, event: QPaintEvent) -> None:
        lit: QRect = self._room.areas[self._area]
        shade = QColor(palette.SLATE)
        shade.setAlphaF(0.55)
        with QPainter(self) as painter:
            painter.setPen(QPen(QColor(palette.ACCENT), 4))
            painter.drawRect(lit)
            painter.setClipRegion(QRegion(self.rect()) - lit.adjusted(-2, -2, 3, 3))
            painter.fillRect(self.rect(), shade)
