"""Triggers for a USB trigger box: one byte on a serial port for each marker, and then a 0."""

import os
import threading
from collections import deque
from contextlib import suppress

import serial

from console.outputs.output import Output
from console.timing.clocks import now
from engine.errors import InputError, listed, quoted
from engine.session.condition import Condition
from engine.session.events import AlertShown, Event
from engine.session.markers import CODES, marker_of

PULSE_SECONDS = 0.010
GAP_SECONDS = 0.005  # At 0 between two pulses, so that a recorder at 250 Hz sees both.
_WRITE_SECONDS = 0.02  # A port that takes longer counts as lost.
_RETRY_SECONDS = 1.0
_LONGEST_RESERVATION = 0.1
_LONGEST_DRAIN = 3.0


def ports() -> dict[str, str]:
    """Each serial port's name, and what is plugged into it."""
    try:
        from serial.tools.list_ports import comports

        return {port.device: port.description.removeprefix("n/a") for port in sorted(comports())}
    except (OSError, ImportError, AttributeError):
        return {}  # A system that can't list its ports may still open one by its name.


class Triggers(Output):
    """A pulse begins on the caller's thread if the line is free. Another thread does the rest."""

    device = "triggers"

    def __init__(self, name: str, baud: int) -> None:
        self._name, self._baud = name, baud
        try:
            self._port: serial.Serial | None = self._open()
        except (OSError, ValueError, OverflowError) as error:
            raise _unopened(name, error) from error
        self._queue: deque[int] = deque()
        self._is_high = self._closed = False
        self._busy_until, self._reserved_until = now() + GAP_SECONDS, 0.0
        self._line = threading.Condition()
        self._worker = threading.Thread(target=self._work, args=[self._port], daemon=True)
        self._worker.start()

    def is_connected(self) -> bool:
        return self._port is not None

    def expect(self, alert: AlertShown) -> None:
        """A pulse that began now might be cut too short to be seen, so it waits."""
        if alert.highlighted:
            self._reserved_until = now() + _LONGEST_RESERVATION

    def onset(self, alert: AlertShown, condition: Condition) -> None:
        self.send(CODES[marker_of(alert)], at_once=alert.highlighted)

    def event(self, event: Event, origin: float) -> None:
        if not isinstance(event, AlertShown) and (name := marker_of(event)):
            self.send(CODES[name])

    def send(self, code: int, at_once: bool = False) -> None:
        with self._line:
            if at_once:
                self._reserved_until = 0.0
                self._begin_pulse(code)
            elif self._port:
                self._queue.append(code)
                self._step()
            self._line.notify_all()

    def close(self) -> None:
        with self._line:
            self._line.wait_for(lambda: not (self._queue or self._is_high), _LONGEST_DRAIN)
            self._closed = True
            self._line.notify_all()
        self._worker.join()

    def _open(self) -> serial.Serial:
        port = serial.Serial(self._name, self._baud, write_timeout=_WRITE_SECONDS, exclusive=True)
        try:
            port.write(b"\0")
        except OSError:
            port.close()
            raise
        return port

    def _begin_pulse(self, code: int) -> None:
        self._write(bytes([0, code] if self._is_high else [code]))
        self._is_high, self._busy_until = self.is_connected(), now() + PULSE_SECONDS

    def _step(self) -> float | None:
        """Do what is due, and return the seconds until more is."""
        if self._is_high and now() >= self._busy_until:
            self._write(b"\0")
            self._is_high, self._busy_until = False, now() + GAP_SECONDS
        free_at = max(self._busy_until, self._reserved_until)
        if self._queue and not self._is_high and now() >= free_at:
            self._begin_pulse(self._queue.popleft())
        if self._is_high:
            return max(0.0, self._busy_until - now())
        return max(0.0, free_at - now()) if self._queue else None

    def _write(self, data: bytes) -> None:
        try:
            if self._port:
                self._port.write(data)
        except OSError:
            # What is missed stays missed: sent later, it would mark a wrong moment.
            self._port = None
            self._queue.clear()

    def _work(self, port: serial.Serial | None) -> None:
        """Closing and opening a port can be slow, so neither holds the line."""
        while port:
            with self._line:
                while self._port and not self._closed:
                    rest = self._step()
                    self._line.notify_all()
                    if self._port:
                        self._line.wait(rest)
                if self._is_high:
                    self._write(b"\0")
            with suppress(OSError):
                port.close()
            port = self._reconnect()

    def _reconnect(self) -> serial.Serial | None:
        while True:
            with self._line:
                if self._line.wait_for(lambda: self._closed, _RETRY_SECONDS):
                    return None
            with suppress(OSError):
                self._port = port = self._open()
                return port


def _unopened(name: str, error: Exception) -> InputError:
    number = getattr(error, "errno", None)
    cause = os.strerror(number) if isinstance(number, int) else str(error)
    found = ports()
    if "Permission" in cause and os.name == "posix":
        mend = "Add yourself to the port's group, usually dialout, and log in again."
    elif name in found or "temporarily unavailable" in cause:
        mend = "Check the baud rate, and close any other program that uses it."
    else:
        mend = (
            f"Choose from: {listed(found)}." if found else "No serial port was found. Plug it in."
        )
    return InputError(f"the trigger port {quoted(name)} can't be opened ({cause}). {mend}")
