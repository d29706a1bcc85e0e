"""Which outputs a session has."""

from console.options import LaunchOptions
from console.outputs.lsl import LslMarkers
from console.outputs.output import Output
from console.outputs.sound import Chime


def open_outputs(options: LaunchOptions, session: str, chime: Chime) -> list[Output]:
    """In the order in which they hear."""
    outputs: list[Output] = [chime]
    if options.lsl:
        outputs.append(LslMarkers(session))
    return outputs
