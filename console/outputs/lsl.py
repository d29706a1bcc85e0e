"""Lab Streaming Layer markers: each event as its journal's JSON, stamped with its own time."""

import time

import msgspec

from console.outputs.output import Output
from console.timing.clocks import now
from engine.errors import InputError
from engine.session.events import Event

STREAM_NAME = "IDoS Console"


class LslMarkers(Output):
    def __init__(self, session: str) -> None:
        try:
            import pylsl
        except (ImportError, RuntimeError) as error:
            raise InputError(
                "LSL markers need pylsl, which did not load. In IDoS Console's folder, run: "
                'pip install ".[lsl]"'
            ) from error
        stream = pylsl.StreamInfo(STREAM_NAME, "Markers", 1, 0, "string", f"idos-{session}")
        self._outlet = pylsl.StreamOutlet(stream)
        # A recorder that is already looking needs a moment, or it would miss the first markers.
        self._outlet.wait_for_consumers(2.0)
        readings = [(now(), pylsl.local_clock(), now()) for _ in range(20)]
        before, theirs, after = min(readings, key=lambda reading: reading[2] - reading[0])
        self._offset = theirs - (before + after) / 2

    def event(self, event: Event, origin: float) -> None:
        stamp = origin + event.t + self._offset
        self._outlet.push_sample([msgspec.json.encode(event).decode()], stamp)

    def close(self) -> None:
        if self._outlet.have_consumers():
            time.sleep(0.3)  # LSL drops what it has not sent yet, and can't say when it has.
        del self._outlet
