"""The tables of a scenario file that say how alerts behave, and who the model operator is."""

from itertools import pairwise
from typing import Annotated, ClassVar, Self

from pydantic import AfterValidator, Field, model_validator

from engine import limits
from engine.scenario.fields import (
    Cost,
    Duration,
    Keyword,
    Numeric,
    Probability,
    Seconds,
    TomlTable,
)
from engine.scenario.gaps import GapField
from engine.vocabulary import View

EvidenceSeconds = Annotated[float, Field(gt=0, le=limits.MAX_EVIDENCE_SECONDS), Duration]
SetupSeconds = Annotated[float, Field(le=limits.MAX_SETUP_SECONDS), Duration]
FOR_ALERTS = ("next", "gap", "correct_cost", "incorrect_cost", "high_priority", "operator")
FOR_EVIDENCE = ("evidence_seconds", "setup_seconds", "view")
FOR_THE_CONDITION = ("highlight", "others", "choice", "lifetime_seconds", "feint_probability")
FOR_THE_TOP = (*FOR_THE_CONDITION, "discount", "period", "guard_seconds")


class OperatorStep(TomlTable):
    """The model operator's chances in a window of at least `after` seconds."""

    after: Seconds
    correct: Probability
    incorrect: Probability = 0.0

    @model_validator(mode="after")
    def _stay_a_probability(self) -> Self:
        if self.correct + self.incorrect > 1 + 1e-9:
            raise ValueError("'correct' and 'incorrect' add up to more than 1. Lower one of them.")
        return self


def _in_order(steps: tuple[OperatorStep, ...]) -> tuple[OperatorStep, ...]:
    if any(first.after >= second.after for first, second in pairwise(steps)):
        raise ValueError("each step's 'after' must be later than the one before. Reorder them.")
    return steps


Steps = Annotated[
    tuple[OperatorStep, ...],
    Field(min_length=1, max_length=limits.MAX_STEPS),
    AfterValidator(_in_order),
]


class Observer(TomlTable):
    """Who watches the cues, where a scenario gives no `operator` steps.

    `switching` holds for either kind of operator, under free choice.
    """

    noise: Annotated[float, Field(ge=0, le=limits.MAX_NOISE), Numeric] = 0.0
    delay_seconds: Annotated[float, Field(le=60), Duration] = 0.0
    sure: Annotated[Probability, Field(gt=0.5, le=limits.MAX_SURE)] = 0.9
    switching: Probability = 0.0


FOR_OBSERVER = dict.fromkeys(Observer.model_fields, "It belongs under [observer].")


class Settings(TomlTable):
    """What may depend on an alert's label and type."""

    misplaced: ClassVar = {
        **FOR_OBSERVER,
        **dict.fromkeys(FOR_THE_TOP, "It belongs at the top of the file, above every [table]."),
        **dict.fromkeys(FOR_EVIDENCE, "Set by type, it would give the type away. Set it by label."),
    }

    next: dict[str, Probability] | None = None
    gap: GapField | None = None
    correct_cost: Cost | None = None
    incorrect_cost: Cost | None = None
    unknown_cost: Cost | None = None
    high_priority: Probability | None = None
    operator: Steps | None = None


class Alerts(Settings):
    """The `[alerts]` table. The look of the evidence is never set by type: that would tell."""

    evidence_seconds: EvidenceSeconds | None = None
    setup_seconds: SetupSeconds | None = None
    view: Annotated[View, Keyword] | None = None
    feint: Settings | None = None
    real: Settings | None = None


class LabelTable(Alerts):
    title: str | None = None
