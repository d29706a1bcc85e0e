"""When a key or a click really came, on Windows, whose own stamps tick only every 16 ms.

The thread's input queue is looked at whenever the event loop wakes or rests, between the parts of a
frame, and all through the wait for an onset. A press came between two of those looks.
"""

import ctypes
from collections import deque
from collections.abc import Callable
from ctypes import wintypes
from time import perf_counter as now
from typing import Any

from PySide6.QtCore import QAbstractEventDispatcher, QAbstractNativeEventFilter, QCoreApplication

Span = tuple[float, float]

_QS_KEY, _QS_MOUSEBUTTON = 0x1, 0x4
# WM_KEYDOWN, WM_SYSKEYDOWN, WM_LBUTTONDOWN and WM_LBUTTONDBLCLK; and the matching releases.
_PRESSES, _RELEASES = (0x100, 0x104, 0x201, 0x203), (0x101, 0x105, 0x202)


class InputQueue:
    """`status` is GetQueueStatus: what waits in its high word, and what is new in its low one."""

    def __init__(self, status: Callable[[], int], clock: Callable[[], float] = now) -> None:
        self._status, self._clock = status, clock
        self._looked = self._empty = clock()
        self._resting = False
        self._waiting: deque[Span] = deque()
        self._presses: deque[tuple[int, Span]] = deque(maxlen=32)

    def look(self) -> None:
        began = self._clock()
        anything, new = divmod(self._status(), 0x10000)
        if not anything:
            self._waiting.clear()
            self._empty = began
        elif new:
            self._waiting.append((self._looked, self._clock()))
        self._looked = began

    def rest(self) -> None:
        self.look()
        self._resting = not self._waiting

    def wake(self) -> None:
        if self._resting:  # Input that had come earlier would have ended the rest earlier.
            self._looked = self._empty = self._clock()
        self._resting = False
        self.look()

    def take(self, stamp_ms: int, is_press: bool) -> None:
        """A message has left the queue."""
        span = self._waiting.popleft() if self._waiting else (self._empty, self._clock())
        if is_press:
            self._presses.append((stamp_ms, span))

    def span_of(self, stamp_ms: int) -> Span | None:
        return next((span for stamp, span in reversed(self._presses) if stamp == stamp_ms), None)


class QueueWatch(QAbstractNativeEventFilter):
    def __init__(self, app: QCoreApplication) -> None:
        super().__init__()
        # Held without letting go of Python's lock, which another thread might keep for 5 ms.
        status = ctypes.PyDLL("user32").GetQueueStatus
        self.queue: InputQueue = InputQueue(lambda: int(status(_QS_KEY | _QS_MOUSEBUTTON)))
        dispatcher = QAbstractEventDispatcher.instance()
        dispatcher.aboutToBlock.connect(self.queue.rest)
        dispatcher.awake.connect(self.queue.wake)
        app.installNativeEventFilter(self)

    def nativeEventFilter(self, kind: Any, address: Any) -> Any:
        message = wintypes.MSG.from_address(int(address))
        if message.message in _PRESSES + _RELEASES:
            self.queue.take(message.time, message.message in _PRESSES)
        return False, 0
