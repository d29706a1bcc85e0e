"""A table that a user saved, read whole, by the names of its columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine import limits
from engine.errors import InputError
from engine.files.delimited import DelimitedFile
from engine.files.numbers import could_be_thousands, either_way, parse_number
from engine.files.text import TextFile
from engine.files.words import clean
from engine.vocabulary import Floats

# How R, BIDS and MATLAB write an empty cell.
_EMPTY = ("", "na", "n/a", "nan")


@dataclass(frozen=True)
class CsvTable:
    """Rows count from 0, without the empty ones. `notes` are for the user to see."""

    path: Path
    notes: tuple[str, ...]
    _cells: dict[str, list[str]]
    _lines: list[int]
    _separator: str

    def __len__(self) -> int:
        return len(self._lines)

    def has(self, column: str) -> bool:
        return column in self._cells

    def line(self, row: int) -> int:
        return self._lines[row]

    def texts(self, column: str) -> list[str]:
        """Without stray spaces. Compare keywords by `engine.files.words.fold`."""
        cleaned = {cell: clean(cell) for cell in set(self._cells[column])}
        return [cleaned[cell] for cell in self._cells[column]]

    def numbers(self, column: str) -> Floats:
        """NaN where a cell is empty."""
        texts = self.texts(column)
        doubtful_mark = "." if self._has_decimal_commas(texts) else ","
        numbers = np.full(len(texts), math.nan)
        for row, text in enumerate(texts):
            try:
                if doubtful_mark in text and could_be_thousands(text):
                    raise ValueError(f"{either_way(text)} Write it like the rest, or with a point.")
                if text.lower() not in _EMPTY:
                    numbers[row] = parse_number(text)
            except ValueError as error:
                raise self.error(row, column, str(error)) from error
        return numbers

    def error(self, row: int, column: str, cause: str) -> InputError:
        if self.has(column) and clean(self._cells[column][row]).lower() == "nan":
            cause = f"NaN is no number, so the cell {cause}"
        return InputError(cause, source=self.path, line=self.line(row), place=f"column {column}")

    def _has_decimal_commas(self, texts: list[str]) -> bool:
        commas = [text for text in texts if text.rfind(",") > text.rfind(".")]
        if commas and self._separator == ";":
            return True
        return any(text.count(",") == 1 and not could_be_thousands(text) for text in commas)


def read_table(path: Path, wanted: Sequence[str], optional: Sequence[str] = ()) -> CsvTable:
    """Read the `wanted` columns, and those of `optional` that the file has."""
    text = TextFile(path, limits.MAX_TABLE_BYTES)
    file = DelimitedFile(text, [*wanted, *optional])
    names = [*wanted, *filter(file.has, optional)]
    columns: list[list[str]] = [[] for _ in names]
    lines = []
    for line, cells, flaw in file.rows(names):
        if flaw:
            mend = f"Put quotation marks around any cell that holds a {file.separator!r}."
            raise InputError(f"the row has {flaw}. {mend}", source=path, line=line)
        lines.append(line)
        for column, cell in zip(columns, cells, strict=True):
            column.append(cell)
    return CsvTable(path, text.notes, dict(zip(names, columns, strict=True)), lines, file.separator)
