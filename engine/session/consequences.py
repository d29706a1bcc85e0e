"""What real attacks have done to each place of the plant, in one block.

As in the live score, an attack counts only once it can't be answered, and under forced choice the
pale ones only together, when their window closes.
"""

from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from engine.scenario.scenario import Scenario
from engine.session.desk import Desk
from engine.session.events import (
    AlertShown,
    Answered,
    BlockEnded,
    BlockStarted,
    Event,
    Expired,
    InspectionClosed,
    Paused,
)
from engine.task.places import place_among, place_names


class Attacks(NamedTuple):
    stopped: int = 0
    missed: int = 0


class Consequences(Struct, frozen=True, gc=False):
    """A value that each event turns into the next. `attacks` is by label and the place's index."""

    seed: int
    places: dict[str, tuple[str, ...]]
    attacks: dict[tuple[str, int], Attacks] = {}
    unsettled: tuple[AlertShown, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario, seed: int) -> "Consequences":
        return cls(seed, place_names(scenario))

    def after(self, event: Event, desk: Desk) -> "Consequences":
        """`desk` is as it was before the event."""
        match event:
            case BlockStarted():
                return Consequences(self.seed, self.places)
            case AlertShown(highlighted=False, type="real") if desk.lifetime is None:
                return replace(self, unsettled=(*self.unsettled, event))
            case Answered() if desk.open and desk.open.alert.type == "real":
                return self._settling([desk.open.alert], stopped=event.outcome == "correct")
            case Expired(type="real"):
                return self._settling([desk.pending[event.alert].alert])
            case InspectionClosed(outcome="timeout", type="real"):
                return replace(self._settling([*self.unsettled, event]), unsettled=())
            case InspectionClosed() | Paused() | BlockEnded() if self.unsettled:
                return replace(self._settling([*self.unsettled]), unsettled=())
        return self

    def _settling(
        self, alerts: list[AlertShown | InspectionClosed], stopped: bool = False
    ) -> "Consequences":
        attacks = self.attacks.copy()
        for alert in alerts:
            count = len(self.places[alert.label])
            place = alert.label, place_among(count, self.seed, alert.block, alert.alert)
            before = attacks.get(place, Attacks())
            attacks[place] = Attacks(before.stopped + stopped, before.missed + (not stopped))
        return replace(self, attacks=attacks)
