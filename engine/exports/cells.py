"""Values as the cells of a text table."""

import re
from collections.abc import Sequence
from functools import lru_cache

from engine.exports.dictionary import Cell, Column, OutputRow

_NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?")
# Where a formula could begin: at the start, or after a mark that a spreadsheet set up for another
# country would split the cell at.
_FORMULA = re.compile(r"^(?=\s*[=+\-@＝＋－＠]|[\t\r])|(?<=[,;\t\r\n])(?==|[+\-@][\w(]+[(|+])")


def cells(row: OutputRow, columns: Sequence[Column], decimal_mark: str = ".") -> list[str]:
    return [_cell(row.get(column.name), column.exact, decimal_mark) for column in columns]


def _cell(value: Cell, exact: bool, decimal_mark: str) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return inert(value)
    if isinstance(value, float):
        rounded = (value if exact else round(value, 6)) + 0.0  # Adding 0 turns -0 into 0.
        return f"{rounded:.14g}".replace(".", decimal_mark)
    return str(int(value))


@lru_cache(maxsize=1024)
def inert(text: str) -> str:
    """Text that no spreadsheet will run: an apostrophe goes before what looks like a formula."""
    return text if _NUMBER.fullmatch(text) else _FORMULA.sub("'", text)
