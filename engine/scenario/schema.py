"""A scenario file as it is typed: every table, key, default and range."""

from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from engine import limits
from engine.scenario.fields import (
    Cost,
    Duration,
    Keyword,
    Numeric,
    PeriodField,
    Probability,
    Seconds,
    TomlTable,
)
from engine.scenario.gaps import GapField
from engine.scenario.study import AdaptiveBounds, AnswerKeys, BlockTable, Questions, Study
from engine.scenario.texts import check_replacements
from engine.vocabulary import View

SCENARIO_FORMAT = 1
UNNAMED = "Unnamed scenario"
EvidenceSeconds = Annotated[float, Field(gt=0, le=limits.MAX_EVIDENCE_SECONDS), Duration]
SetupSeconds = Annotated[float, Field(le=limits.MAX_SETUP_SECONDS), Duration]
_FOR_ALERTS = ("next", "gap", "correct_cost", "incorrect_cost", "operator")
_FOR_EVIDENCE = ("evidence_seconds", "setup_seconds", "view")
_FOR_THE_TOP = ("feint_probability", "discount", "period", "guard_seconds")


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
    """Who watches the cues, where a scenario gives no `operator` steps."""

    noise: Annotated[float, Field(ge=0, le=limits.MAX_NOISE), Numeric] = 0.0
    delay_seconds: Annotated[float, Field(le=60), Duration] = 0.0
    sure: Annotated[Probability, Field(gt=0.5, le=limits.MAX_SURE)] = 0.9


_FOR_OBSERVER = dict.fromkeys(Observer.model_fields, "It belongs under [observer].")


class Settings(TomlTable):
    """What may depend on an alert's label and type."""

    misplaced: ClassVar = {
        **_FOR_OBSERVER,
        **dict.fromkeys(_FOR_THE_TOP, "It belongs at the top of the file, above every [table]."),
        **dict.fromkeys(
            _FOR_EVIDENCE, "Set by type, it would give the type away. Set it by label."
        ),
    }

    next: dict[str, Probability] | None = None
    gap: GapField | None = None
    correct_cost: Cost | None = None
    incorrect_cost: Cost | None = None
    unknown_cost: Cost | None = None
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


class Document(TomlTable):
    misplaced: ClassVar = _FOR_OBSERVER | dict.fromkeys(
        _FOR_ALERTS + _FOR_EVIDENCE, "It belongs under [alerts], or under a label."
    )

    format: Annotated[int, Numeric] = SCENARIO_FORMAT
    name: str = UNNAMED
    description: str = ""
    feint_probability: Probability
    discount: Annotated[float, Field(ge=0, lt=1), Numeric]
    period: PeriodField = 1
    unknown_cost: Cost
    learning_constant: Annotated[float, Field(gt=0, le=1e6), Numeric] = 6.0
    guard_seconds: Annotated[float, Field(le=60), Duration] = 0.2
    audience: Annotated[Literal["people", "model"], Keyword] = "people"
    alerts: Alerts | None = None
    labels: Annotated[dict[str, LabelTable], Field(min_length=1, max_length=limits.MAX_LABELS)]
    observer: Observer = Field(default_factory=Observer)
    adaptive: AdaptiveBounds = Field(default_factory=AdaptiveBounds)
    keys: AnswerKeys = Field(default_factory=AnswerKeys)
    study: Study = Field(default_factory=Study)
    blocks: Annotated[tuple[BlockTable, ...], Field(max_length=limits.MAX_BLOCKS)] = ()
    questions: Questions = ()
    text: Annotated[dict[str, str], AfterValidator(check_replacements)] = Field(
        default_factory=dict
    )

    def typed(self) -> dict[str, Any]:
        """As plain data, without what was left to a default."""
        tables = self.model_dump(mode="json", exclude_unset=True, exclude_none=True)
        return {"format": SCENARIO_FORMAT} | tables
