"""How a person's session is run on this computer.

A switch is declared here alone. From this come its flag of `idos run` and `idos resume`, its box
under Options, and its place in the start screen's memory.
"""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

USUAL_BAUD, LOWEST_BAUD, HIGHEST_BAUD = 115_200, 1200, 4_000_000


class Switch(NamedTuple):
    name: str
    title: str
    meaning: str


def _switch(title: str, meaning: str) -> Any:
    return field(default=False, metadata={"title": title, "meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class LaunchOptions:
    screen: int | None = None  # From 1.
    triggers: str = ""  # A serial port.
    baud: int = USUAL_BAUD
    fullscreen: bool = _switch("Full screen", "Nothing but the control room is in view.")
    mute: bool = _switch("No sound", "Highlighted alerts are silent.")
    experimenter: bool = _switch(
        "Experimenter's window", "The truth, progress and notes, on another screen."
    )
    photodiode: bool = _switch(
        "Photodiode patch", "The top-left corner flashes at each highlighted alert."
    )
    lsl: bool = _switch(
        "LSL markers", "Sends each event over Lab Streaming Layer, for EEG or eye tracking."
    )


SWITCHES = [Switch(each.name, **each.metadata) for each in fields(LaunchOptions) if each.metadata]
