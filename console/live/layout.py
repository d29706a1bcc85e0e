"""Records where the room's parts are on the screen, for eye trackers."""

from typing import Literal

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QTimer
from PySide6.QtWidgets import QWidget

from console.app import is_wayland
from console.live.presence import SETTLE_MS
from console.live.recording import Recording
from console.room.room import Room
from engine.session.events import Area, AreaKind, BlockStarted, Event, LaidOut

_MOVES = QEvent.Type.Move, QEvent.Type.WindowStateChange, QEvent.Type.ScreenChangeInternal


class LayoutWatch(QObject):
    """A layout is recorded once it has settled, with the time at which it last changed."""

    def __init__(self, window: QWidget, room: Room, recording: Recording) -> None:
        super().__init__(recording)
        self._window, self._room, self._recording = window, room, recording
        self._last: LaidOut | None = None
        self._changed = 0.0
        self._settling = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settling.timeout.connect(self._record)
        window.installEventFilter(self)
        room.laid_out.connect(self._note_change)
        recording.happened.connect(self._on_event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _MOVES:
            self._note_change()
        return False

    def _on_event(self, event: Event) -> None:
        if isinstance(event, BlockStarted):
            self._note_change()

    def _note_change(self) -> None:
        self._changed = self._recording.time()
        self._settling.start()

    def _record(self) -> None:
        block = self._recording.session.block
        if block and self._room.isVisible() and not self._recording.closed:
            layout = self._layout(block.index)
            if layout != self._last:
                self._last = layout
                self._recording.remark(replace(layout, t=self._changed))

    def _layout(self, block: int) -> LaidOut:
        room, screen = self._room, self._window.screen()
        is_placed = self._window.isFullScreen() or not is_wayland()
        corner = (
            QPoint() if is_wayland() else room.mapToGlobal(QPoint()) - screen.geometry().topLeft()
        )

        def area(kind: AreaKind, name: str, rect: QRect) -> Area:
            sides = rect.x() + corner.x(), rect.y() + corner.y(), rect.width(), rect.height()
            return Area(kind, name, *(round(side * room.devicePixelRatioF()) for side in sides))

        areas = [area("window", "", room.rect())]
        areas += (area(kind, "", rect) for kind, rect in room.areas.items())
        areas += (area("place", tag, rect) for tag, rect in room.places())
        size = screen.size() * room.devicePixelRatioF()
        origin: Literal["screen", "window"] = "screen" if is_placed else "window"
        return LaidOut(0.0, block, origin, size.width(), size.height(), tuple(areas))
