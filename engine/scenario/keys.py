"""The `[keys]` table: the keys that answer, and under free choice, those that open alerts."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from engine.scenario.fields import TomlTable, described
from engine.vocabulary import DECISIONS, MOVES

ARROW_KEYS = ("Left", "Right", "Up", "Down")
NAMED_KEYS = (*ARROW_KEYS, "Space", "PageUp", "PageDown")
_SPARE = {"newer": "PageUp", "older": "PageDown"}


def _key_name(named: Sequence[str], typed: str) -> str:
    name = typed.strip().title()
    name = next((key for key in named if key.title() == name), name)
    if name in named or (len(name) == 1 and name.isprintable()):
        return name
    choices = ", ".join(named)
    raise ValueError(f"a key is one character, or one of {choices}; not {described(typed)}.")


AnswerKey = Annotated[str, AfterValidator(partial(_key_name, ARROW_KEYS))]
MoveKey = Annotated[str, AfterValidator(partial(_key_name, NAMED_KEYS))]


class Keys(TomlTable):
    feint: AnswerKey = "F"
    real: AnswerKey = "R"
    unknown: AnswerKey = "U"
    open: MoveKey = "Space"
    newer: MoveKey = "Up"
    older: MoveKey = "Down"

    @property
    def taken(self) -> set[str]:
        return {getattr(self, action) for action in (*DECISIONS, *MOVES)}

    @model_validator(mode="after")
    def _differ(self) -> Self:
        answers = {self.feint, self.real, self.unknown}
        if len(answers) < len(DECISIONS):
            raise ValueError("two answers share a key. Give each its own.")
        if answers & {"Up", "Down"}:  # The list's defaults give way, and stay defaults.
            vars(self).update(
                {k: key for k, key in _SPARE.items() if k not in self.model_fields_set}
            )
        if len(self.taken) < len(DECISIONS) + len(MOVES):
            raise ValueError("'open', 'newer' or 'older' shares its key. Give each its own.")
        return self
