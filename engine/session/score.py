"""The plain score: what became of every alert, highlighted or not, and what that cost."""

import math
from collections import Counter
from dataclasses import dataclass, field

from engine.vocabulary import TYPES, AlertType, Outcome

_COUNTED: tuple[Outcome, ...] = ("correct", "incorrect", "unknown", "timeout", "dismissed")


@dataclass
class Score:
    """An interrupted alert may be among the `outcomes`, but is in no measure."""

    outcomes: Counter[tuple[AlertType, Outcome]] = field(default_factory=Counter)
    # How often each cost was booked. A scenario has few, and their sum then has no order.
    costs: Counter[float] = field(default_factory=Counter)
    seconds: float = 0.0

    def book(self, kind: AlertType, outcome: Outcome, cost: float | None, count: int = 1) -> None:
        self.outcomes[kind, outcome] += count
        if cost is not None:
            self.costs[cost] += count

    @property
    def cost(self) -> float:
        return math.fsum(cost * count for cost, count in self.costs.items())

    @property
    def inspections(self) -> int:
        return self.count("correct", "incorrect", "unknown", "timeout")

    def share(self, *outcomes: Outcome) -> float:
        """Of the inspections; 0 if there are none."""
        return self.count(*outcomes) / max(1, self.inspections)

    def count(self, *outcomes: Outcome) -> int:
        return sum(self.outcomes[kind, outcome] for kind in TYPES for outcome in outcomes)

    def alerts_of(self, kind: AlertType) -> int:
        return sum(self.outcomes[kind, outcome] for outcome in _COUNTED)

    @property
    def attacks(self) -> int:
        return self.alerts_of("real")

    @property
    def hits(self) -> int:
        return self.outcomes["real", "correct"]

    @property
    def false_alarms(self) -> int:
        return self.outcomes["feint", "incorrect"]

    @property
    def missed(self) -> dict[str, int]:
        """The real attacks that passed, by how."""
        return {
            "pale": self.outcomes["real", "dismissed"],
            "undecided": self.outcomes["real", "timeout"] + self.outcomes["real", "unknown"],
            "misjudged": self.outcomes["real", "incorrect"],
        }

    @property
    def caught(self) -> float | None:
        return self.hits / self.attacks if self.attacks else None

    @property
    def false_alarm_share(self) -> float | None:
        return self.false_alarms / feints if (feints := self.alerts_of("feint")) else None

    @property
    def cost_per_minute(self) -> float | None:
        return 60 * self.cost / self.seconds if self.seconds > 0 else None
