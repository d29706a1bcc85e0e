"""The tables of a scenario file that turn it into a study."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from engine import limits
from engine.scenario.fields import (
    Duration,
    Keyword,
    Lifetime,
    Numeric,
    PeriodField,
    PositiveSeconds,
    Probability,
    Seconds,
    TomlTable,
    tidy,
)
from engine.scenario.settings import FOR_ALERTS, FOR_EVIDENCE, Alerts
from engine.vocabulary import AlertType, Choice, Highlight, Others

# Raw NASA-TLX, after Hart and Staveland (1988).
WORKLOAD_SCALES = (
    "tlx_mental",
    "tlx_physical",
    "tlx_temporal",
    "tlx_performance",
    "tlx_effort",
    "tlx_frustration",
)
_MOST_MINUTES = 100_000
RatingEnd = Annotated[int, Field(ge=-1_000_000, le=1_000_000), Numeric]


def _named_apart(groups: tuple[str, ...]) -> tuple[str, ...]:
    if not all(map(tidy, groups)):
        raise ValueError("a group has no name. Give it one.")
    if len(set(map(tidy, groups))) < len(groups):
        raise ValueError("a group is named twice. Keep one.")
    return groups


Groups = Annotated[
    tuple[str, ...], Field(max_length=limits.MAX_GROUPS), AfterValidator(_named_apart)
]


class PriorityTable(TomlTable):
    misplaced: ClassVar = dict.fromkeys(
        (*FOR_ALERTS, *FOR_EVIDENCE, "unknown_cost"),
        "Of the settings of alerts, a phase can change only high_priority.",
    )

    high_priority: Probability | None = None


class PhaseAlerts(PriorityTable):
    feint: PriorityTable | None = None
    real: PriorityTable | None = None

    def chance_for(self, kind: AlertType) -> float | None:
        own: PriorityTable | None = getattr(self, kind)
        return own.high_priority if own and own.high_priority is not None else self.high_priority


class PhaseTable(TomlTable):
    misplaced: ClassVar = {
        "high_priority": "It belongs under [blocks.phases.alerts].",
        "minutes": "Give a phase's length as 'seconds'.",
    }

    name: str = ""
    seconds: PositiveSeconds
    flood: Annotated[float, Field(ge=1, le=limits.MAX_FLOOD), Numeric] = 1.0
    period: Annotated[int, Field(ge=1, le=limits.MAX_PERIOD), Numeric] | None = None
    alerts: PhaseAlerts | None = None


class BlockTable(TomlTable):
    """What is None comes from the top of the file."""

    misplaced: ClassVar = dict.fromkeys(
        (*FOR_ALERTS, *FOR_EVIDENCE, "unknown_cost"), "It belongs under [blocks.alerts]."
    )

    name: str = ""
    groups: Groups = ()
    period: PeriodField | None = None
    highlight: Annotated[Highlight, Keyword] | None = None
    others: Annotated[Others, Keyword] | None = None
    choice: Annotated[Choice, Keyword] | None = None
    lifetime_seconds: Lifetime | None = None
    feint_probability: Probability | None = None
    inspections: Annotated[int, Field(ge=1, le=limits.MAX_INSPECTIONS), Numeric] | None = None
    minutes: Annotated[float, Field(gt=0, le=_MOST_MINUTES), Duration] | None = None
    pace: Annotated[float, Field(ge=0.001, le=1000), Numeric] = 1.0
    feedback: bool = True
    panel: bool = True
    practice: bool = False
    rest_seconds: Seconds = 0.0
    alerts: Alerts | None = None
    phases: Annotated[tuple[PhaseTable, ...], Field(max_length=limits.MAX_PHASES)] = ()

    def is_for(self, group: str) -> bool:
        return not self.groups or tidy(group) in map(tidy, self.groups)

    @model_validator(mode="after")
    def _have_one_length(self) -> Self:
        if self.phases:
            if self.inspections or self.minutes:
                raise ValueError("the phases give the block's length. Remove its own.")
            if sum(phase.seconds for phase in self.phases) > 60 * _MOST_MINUTES:
                raise ValueError(f"the phases last over {_MOST_MINUTES:,} minutes. Shorten them.")
        elif (self.inspections is None) == (self.minutes is None):
            raise ValueError("give the block's length as either 'inspections' or 'minutes'.")
        return self


class Study(TomlTable):
    order: Annotated[Literal["fixed", "shuffled", "latin"], Keyword] = "fixed"
    streams: Annotated[Literal["own", "same"], Keyword] = "own"
    seed: Annotated[int, Field(ge=0, le=limits.MAX_SEED), Numeric] = 1
    groups: Groups = ()
    consent: str = ""
    tutorial: bool = False
    workload: bool = False


class Question(TomlTable):
    """A rating from `low` to `high`, or, given `choices`, a choice of one."""

    id: Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")]
    text: str
    when: Annotated[Literal["block", "end"], Keyword] = "block"
    choices: Annotated[tuple[str, ...], Field(max_length=12)] = ()
    low: RatingEnd = 1
    high: RatingEnd = 7
    low_text: str = ""
    high_text: str = ""

    @model_validator(mode="after")
    def _offer_a_choice(self) -> Self:
        if len(self.choices) == 1 or len(set(self.choices)) < len(self.choices):
            raise ValueError("'choices' needs at least two, all different.")
        if not 1 <= self.high - self.low <= 20:
            raise ValueError("a rating has 2 to 21 points. Set 'high' 1 to 20 above 'low'.")
        return self


def _distinct(questions: tuple[Question, ...]) -> tuple[Question, ...]:
    taken = {*WORKLOAD_SCALES}
    for question in questions:
        if question.id.lower() in taken:
            raise ValueError(f"the id '{question.id}' is taken. Give each question its own.")
        taken.add(question.id.lower())
    return questions


Questions = Annotated[tuple[Question, ...], Field(max_length=100), AfterValidator(_distinct)]


class AdaptiveBounds(TomlTable):
    min_period: Annotated[int, Field(ge=1, le=limits.MAX_ADAPTIVE_PERIOD), Numeric] = 1
    max_period: Annotated[int, Field(ge=1, le=limits.MAX_ADAPTIVE_PERIOD), Numeric] = 10

    @model_validator(mode="after")
    def _rise(self) -> Self:
        if self.min_period > self.max_period:
            raise ValueError("'min_period' is above 'max_period'. Swap them.")
        return self

    @property
    def periods(self) -> range:
        return range(self.min_period, self.max_period + 1)
