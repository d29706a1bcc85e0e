"""An output hears an onset, an event and the close. It must never keep the session waiting."""

from engine.session.condition import Condition
from engine.session.events import AlertShown, Event


class Output:
    """Override what is needed. To fail, raise InputError when made: that is before the start."""

    def onset(self, alert: AlertShown, condition: Condition) -> None:
        """The alert has just reached the screen. For what can't be back-dated, such as a sound."""

    def event(self, event: Event, origin: float) -> None:
        """The journal has taken the event. `origin` is `now()` at session time 0."""

    def close(self) -> None:
        """The session is over, and on the disk."""
