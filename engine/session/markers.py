"""Short, repeatable names and byte codes for the events that a recording is cut around."""

from engine.session import events as ev

CODES = {
    "block/start": 1,
    "block/end": 2,
    "pause": 3,
    "resume": 4,
    "phase": 5,
    "highlighted/feint": 10,
    "highlighted/real": 11,
    "other/feint": 20,
    "other/real": 21,
    "answer/feint": 30,
    "answer/real": 31,
    "answer/unknown": 32,
    "opened": 40,
}
_NAMES: dict[type, str] = {
    ev.BlockStarted: "block/start",
    ev.BlockEnded: "block/end",
    ev.Paused: "pause",
    ev.Resumed: "resume",
    ev.PhaseStarted: "phase",
    ev.Opened: "opened",
}


def marker_of(event: ev.Event) -> str:
    """Empty for an event that has none."""
    if isinstance(event, ev.AlertShown):
        return f"{'highlighted' if event.highlighted else 'other'}/{event.type}"
    if isinstance(event, ev.Answered):
        return f"answer/{event.decision}"
    return _NAMES.get(type(event), "")
