"""Lab Streaming Layer: each event as its journal's JSON, and as a short name to epoch on."""

import time
from typing import Any

import msgspec

from console.outputs.output import Output
from console.timing.clocks import now
from engine.errors import InputError
from engine.session.events import Event
from engine.session.markers import CODES, marker_of

JSON_STREAM, NAMES_STREAM = "IDoS Console", "IDoS Console events"


class LslMarkers(Output):
    device = "lsl"

    def __init__(self, session: str) -> None:
        try:
            import pylsl
        except (ImportError, RuntimeError) as error:
            raise InputError(
                "LSL markers need pylsl, which did not load. Install IDoS Console again with its "
                'extra: in its folder, pip install ".[lsl]", or the same with uv tool or pipx.'
            ) from error
        # Programs find the JSON stream by its type, so the other has a type of its own.
        whole = pylsl.StreamInfo(JSON_STREAM, "Markers", 1, 0, "string", f"idos-{session}")
        short = pylsl.StreamInfo(NAMES_STREAM, "Events", 1, 0, "string", f"idos-{session}-events")
        _describe(whole, session, "json")
        _describe(short, session, "event")
        listing = short.desc().append_child("markers")
        for name, code in CODES.items():
            entry = listing.append_child("marker")
            entry.append_child_value("name", name).append_child_value("code", str(code))
        self._outlets = {each.name(): pylsl.StreamOutlet(each) for each in (whole, short)}
        readings = [(now(), pylsl.local_clock(), now()) for _ in range(20)]
        before, theirs, after = min(readings, key=lambda reading: reading[2] - reading[0])
        self._offset = theirs - (before + after) / 2

    def recorded(self) -> dict[str, bool]:
        """By stream, whether any program takes it."""
        return {name: bool(outlet.have_consumers()) for name, outlet in self._outlets.items()}

    def is_connected(self) -> bool:
        return any(self.recorded().values())

    def give_time_to_connect(self, seconds: float = 2.0) -> None:
        """For a recorder that is already looking, which would miss the first markers."""
        deadline = now() + seconds
        while not all(self.recorded().values()) and now() < deadline:
            time.sleep(0.02)

    def event(self, event: Event, origin: float) -> None:
        stamp = origin + event.t + self._offset
        self._outlets[JSON_STREAM].push_sample([msgspec.json.encode(event).decode()], stamp)
        if name := marker_of(event):
            self._outlets[NAMES_STREAM].push_sample([name], stamp)

    def close(self) -> None:
        if self.is_connected():
            time.sleep(0.3)  # LSL drops what it has not sent yet, and can't say when it has.
        self._outlets.clear()


def _describe(stream: Any, session: str, channel: str) -> None:
    """As XDF's conventions have it. The session's identifier joins a recording to its file."""
    about = stream.desc()
    about.append_child("channels").append_child("channel").append_child_value("label", channel)
    about.append_child("acquisition").append_child_value("model", "IDoS Console")
    about.append_child_value("session", session)
