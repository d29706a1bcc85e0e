"""What every reader of rows offers, whatever the file's form."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from engine.errors import InputError, listed, quoted, suggest
from engine.vocabulary import Progress, no_progress

# A line's number, the cells that were asked for, and the flaw of a row that cannot be trusted.
# A plain tuple, as a log may have millions.
InputRow = tuple[int, Sequence[str], str]


class RowFile(Protocol):
    """`notes` tell the user of any judgement about the file's layout."""

    columns: list[str]
    notes: list[str]

    def has(self, column: str) -> bool: ...

    def rows(
        self, columns: Sequence[str], progress: Progress = no_progress
    ) -> Iterator[InputRow]: ...


def no_such_column(
    name: str, columns: Sequence[str], source: object, because: str = ""
) -> InputError:
    mend = suggest(name, columns)
    if columns and columns[0] == "1" and all(map(str.isdecimal, columns)):
        mend = f"The table has no header, so name a column by its number: 1 to {columns[-1]}."
    elif mend.endswith("?"):
        mend += f" The columns are: {listed(columns)}."
    return InputError(f"there is no column {quoted(name)}{because}. {mend}", source=source)
