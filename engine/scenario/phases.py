"""A phase: what the attacker does for a while. Its names and fields are a stored format.

Under a flood of k, the stream's clock runs k times as fast, and the feint probability b becomes
1 − (1 − b)/k. So real attacks keep their rate, and all that is added is feints.
"""

from dataclasses import replace

from msgspec import Struct

from engine.files.words import clean
from engine.scenario.scenario import Scenario
from engine.scenario.study import PhaseAlerts, PhaseTable
from engine.vocabulary import TYPES, Floats


class Phase(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """What is None is as in its block. An instructor's has no `seconds`.

    With `mimic`, a feint has the same chance of high priority as a real attack of its label.
    """

    name: str = ""
    seconds: float | None = None
    flood: float = 1.0
    period: int | None = None
    feint_priority: float | None = None
    real_priority: float | None = None
    mimic: bool = False

    def feint_probability(self, usual: float) -> float:
        return usual if self.flood == 1 else 1 - (1 - usual) / self.flood

    def priorities(self, usual: Floats) -> Floats:
        """Indexed [label, type]."""
        chances = usual.copy()
        for column, chance in enumerate((self.feint_priority, self.real_priority)):
            if chance is not None:
                chances[:, column] = chance
        return chances[:, [1, 1]] if self.mimic else chances


def phases_of(tables: tuple[PhaseTable, ...]) -> tuple[Phase, ...]:
    def phase(number: int, table: PhaseTable) -> Phase:
        feint, real = map((table.alerts or PhaseAlerts()).chance_for, TYPES)
        name = clean(table.name) or f"phase {number}"
        return Phase(name, table.seconds, table.flood, table.period, feint, real)

    return tuple(phase(number, table) for number, table in enumerate(tables, start=1))


def during(scenario: Scenario, phase: Phase) -> Scenario:
    """As if the phase went on for ever. The model operator still starts from the usual odds."""
    if phase == Phase():
        return scenario
    chances, index = phase.priorities(scenario.priorities), scenario.label_index
    marked = scenario.with_profiles(
        lambda label, kind, profile: replace(
            profile, high_priority=float(chances[index[label.name], TYPES.index(kind)])
        )
    )
    odds = phase.feint_probability(scenario.feint_probability)
    return replace(marked, feint_probability=odds).paced(phase.flood)
