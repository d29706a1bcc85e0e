"""The rows of a log that gave no alert, and what would have kept them."""

from dataclasses import dataclass

from engine.errors import quoted
from engine.files.delimited import RAGGED
from engine.importing.stamps import MISFIT, UNREADABLE

NO_LABEL, FAR_OFF = "no label", "a time over 15 years from the rest"
_SPELL_IT_OUT = "give their layout with --time-format"
_MENDS = {
    NO_LABEL: "name them with --empty-label, or choose another --label",
    RAGGED: "give --ragged, if the extra cells belong to the last column",
    UNREADABLE: _SPELL_IT_OUT,
    FAR_OFF: _SPELL_IT_OUT,
    MISFIT: "change --time-format",
    "no time": "choose another --time",
    "a negative time": "choose another --time",
    "a time that is NaN": "choose another --time",
    "an infinite time": "choose another --time",
}


@dataclass
class LeftOut:
    """It was `asked` for if a filter did it."""

    reason: str
    first_line: int
    example: str = ""
    rows: int = 0
    asked: bool = False

    def __str__(self) -> str:
        example = f": {quoted(self.example, 40)}" if self.example.strip() else ""
        return f"{self.rows:,} × {self.reason} (first on line {self.first_line}{example})"

    @property
    def mend(self) -> str:
        if self.reason not in _MENDS:
            return "No option keeps them: if they are alerts, export the log again."
        return f"To keep them, {_MENDS[self.reason]}."
