"""What was counted in some blocks, and the measures that follow from it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from engine.journal.alerts import AlertRow
from engine.journal.record import Record
from engine.measures.load import Load
from engine.scenario.scenario import Scenario
from engine.statistics import (
    Estimate,
    ObservedRisk,
    detection_of,
    mean_of,
    median_of,
    ratio_of,
    share_of,
)
from engine.vocabulary import TYPES, AlertType, Outcome


@dataclass
class Tally:
    """An interrupted inspection is among the `outcomes`, and in no measure."""

    outcomes: Counter[tuple[AlertType, Outcome]] = field(default_factory=Counter)
    stage_costs: list[float] = field(default_factory=list)
    periods: list[int] = field(default_factory=list)
    response_times: list[float] = field(default_factory=list)
    workloads: list[float] = field(default_factory=list)
    late_presses: int = 0
    load: Load = field(default_factory=Load)
    highlighted_load: Load = field(default_factory=Load)

    def absorb(self, other: "Tally") -> None:
        self.outcomes += other.outcomes
        self.stage_costs += other.stage_costs
        self.periods += other.periods
        self.response_times += other.response_times
        self.workloads += other.workloads
        self.late_presses += other.late_presses
        self.load += other.load
        self.highlighted_load += other.highlighted_load

    @classmethod
    def of(cls, inspected: Iterable[tuple[Record, AlertRow]]) -> Self:
        tally = cls()
        for record, row in inspected:
            tally.add(row, record.conditions[row.block].scenario)
        return tally

    def add(self, row: AlertRow, scenario: Scenario) -> None:
        self.outcomes[row.type, row.outcome] += 1
        if row.cost is not None:
            self.stage_costs.append(scenario.stage_cost(row.cost, row.period))
            self.periods.append(row.period)
        if row.response_time_s is not None and row.outcome != "unknown":
            self.response_times.append(row.response_time_s)

    @property
    def inspections(self) -> int:
        return len(self.stage_costs)

    def count(self, *outcomes: Outcome) -> int:
        return sum(self.outcomes[kind, outcome] for kind in TYPES for outcome in outcomes)

    def share(self, *outcomes: Outcome) -> float:
        """Of the inspections; 0 if there are none."""
        return self.count(*outcomes) / max(1, self.inspections)

    def detections(self) -> dict[str, int]:
        """A real attack is the signal."""
        return {
            "hits": self.outcomes["real", "correct"],
            "misses": self.outcomes["real", "incorrect"],
            "false_alarms": self.outcomes["feint", "incorrect"],
            "correct_rejections": self.outcomes["feint", "correct"],
        }

    def measures(self, discount: float) -> dict[str, Estimate | None]:
        """By the names of the block table's columns. Intervals are across inspections."""
        correct = self.count("correct")
        d_prime, criterion = detection_of(*self.detections().values())
        return {
            "accuracy": share_of(correct, correct + self.count("incorrect")),
            "timeout_share": share_of(self.count("timeout"), self.inspections),
            "unknown_share": share_of(self.count("unknown"), self.inspections),
            "severity": share_of(self.inspections - correct, self.inspections),
            "d_prime": d_prime,
            "criterion": criterion,
            "response_time_median_s": median_of(self.response_times),
            "response_time_mean_s": mean_of(self.response_times),
            "risk": ObservedRisk(discount, self.stage_costs).estimate(),
            "cost_per_alert": ratio_of(self.stage_costs, self.periods),
            "workload": _bare(
                sum(self.workloads) / len(self.workloads) if self.workloads else None
            ),
            "alerts_per_10_min": _bare(self.load.per_10_minutes),
            "flood_share": _bare(self.load.flood_share),
            "highlighted_per_10_min": _bare(self.highlighted_load.per_10_minutes),
            "highlighted_flood_share": _bare(self.highlighted_load.flood_share),
        }


def _bare(value: float | None) -> Estimate | None:
    return None if value is None else Estimate(value)
