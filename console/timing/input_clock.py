"""When a key or a click happened, on the clock of `now`."""

import sys
from functools import cache

from PySide6.QtGui import QGuiApplication

from console.timing.windows_input import InputQueue, QueueWatch

_STAMP_WRAP = 2**32 / 1000
_WINDOWS_TICK, _USUAL_TICK = 0.016, 0.001
_DELIVERY_SECONDS = 0.0003  # From the window system to a handler that is not busy.


class InputClock:
    """Maps the stamp that the window system puts on a press onto `now`.

    On Linux and macOS the stamp is `now` itself, cut to whole milliseconds. Elsewhere the two
    clocks differ by an offset, and the quickest delivery so far is the best measure of that.
    Windows' stamps are coarse too, so there the `queue` narrows them down.
    """

    _DRIFT = 1e-4  # How fast two clocks can part, in seconds a second.

    def __init__(self, queue: InputQueue | None = None) -> None:
        self._queue = queue
        self._tick = _WINDOWS_TICK if queue else _USUAL_TICK
        self._offset: tuple[float, float] | None = None  # And when it was measured.

    def look(self) -> None:
        """Call this often during work that keeps input waiting."""
        if self._queue:
            self._queue.look()

    def time_of(self, stamp_ms: int, delivered: float) -> float:
        if not stamp_ms:
            return delivered  # A synthetic event.
        span = self._queue.span_of(stamp_ms) if self._queue else None
        latest = span[1] if span else delivered
        delay = self._delay(stamp_ms, latest)
        tick_began = latest - delay
        if span:
            earliest = max(span[0], tick_began - self._tick / 2)
            return (earliest + max(earliest, min(latest, tick_began + self._tick))) / 2
        # The press fell within its stamp's tick. A prompt delivery tells where.
        into_tick = min(max(delay - _DELIVERY_SECONDS, 0), self._tick - _DELIVERY_SECONDS / 2)
        return tick_began + (into_tick if delay < self._tick + 0.001 else self._tick / 2)

    def _delay(self, stamp_ms: int, seen: float) -> float:
        delay = (seen - stamp_ms / 1000) % _STAMP_WRAP
        if sys.platform != "win32" and delay <= 60:
            return delay
        offset, measured = self._offset or (delay, seen)
        offset = min(delay, offset + self._DRIFT * (seen - measured))
        offset = delay if delay - offset > 60 else offset  # One of the clocks has jumped.
        self._offset = offset, seen
        return delay - offset


@cache
def input_clock() -> InputClock:
    """One for the application, so that every press teaches it."""
    return InputClock(_watch().queue if QGuiApplication.platformName() == "windows" else None)


@cache
def _watch() -> QueueWatch:
    app = QGuiApplication.instance()
    assert app
    return QueueWatch(app)
