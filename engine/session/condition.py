"""A block's resolved settings: what its stream, its costs, the screen and the pooling all read."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from engine.scenario.scenario import Scenario
from engine.session.plan import Block
from engine.vocabulary import Period


@dataclass(frozen=True)
class Condition:
    """Blocks are pooled only if their conditions are equal. Name, length and rest don't count."""

    task_id: str
    period: Period
    pace: float
    feedback: bool
    practice: bool
    _written: Scenario = field(compare=False, repr=False)

    @classmethod
    def of(cls, scenario: Scenario, block: Block) -> Self:
        settings = block.period, block.pace, block.feedback, block.practice
        return cls(scenario.task_id, *settings, scenario)

    @cached_property
    def scenario(self) -> Scenario:
        """With all that the block changes."""
        return self._written.paced(self.pace)

    @property
    def highlighter(self) -> str:
        """Its name in `HIGHLIGHTERS`."""
        return "periodic" if isinstance(self.period, int) else self.period

    @property
    def fixed_period(self) -> int | None:
        """The m of the periodic model, or None where that model does not apply."""
        return self.period if isinstance(self.period, int) else None

    @property
    def periods(self) -> range:
        """Those that its windows may have."""
        return self._written.periods_for(self.period)

    def apart_from_period(self) -> Self:
        """Equal for the conditions that lie on one curve of risk against the period."""
        return replace(self, period=1)

    def apart_from_feedback(self) -> Self:
        """Equal for the conditions between whose blocks TD's estimates carry over."""
        return replace(self, feedback=True)
