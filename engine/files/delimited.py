"""Rows of a CSV or TSV file, whatever its separator and whatever stands above its header."""

import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from engine import limits
from engine.errors import InputError, listed, quoted, suggest
from engine.files.text import TextFile
from engine.files.words import clean, fold
from engine.vocabulary import Progress, no_progress

_SEPARATORS = "\t;,|"
_LINES_TO_SEARCH = 100

csv.field_size_limit(limits.MAX_LINE_CHARACTERS)


# A line's number, the cells that were asked for, and the flaw of a row that cannot be trusted.
# A plain tuple, as a log may have millions.
InputRow = tuple[int, Sequence[str], str]


def no_such_column(name: str, columns: Sequence[str], source: object) -> InputError:
    mend = suggest(name, columns)
    if mend.endswith("?"):
        mend += f" The columns are: {listed(columns)}."
    return InputError(f"there is no column {quoted(name)}. {mend}", source=source)


class DelimitedFile:
    """The header is the line that has most of the `expected` names, or else the first full one."""

    def __init__(self, file: TextFile, expected: Sequence[str]) -> None:
        self._file = file
        head = list(islice(self._lines(no_progress), _LINES_TO_SEARCH))
        names = {_loosely(name) for name in expected}
        layouts = [_layout(head, separator, names) for separator in _SEPARATORS]
        best = max(layouts, key=lambda layout: layout.merit)
        if not any(best.header):
            raise InputError("the file is empty. Save or export it again.", source=file.path)
        self.separator, self._header, self._header_end = best.separator, best.header, best.end
        self.columns = [name for name in best.header if name]

    def has(self, column: str) -> bool:
        return bool(self._places(column))

    def rows(self, columns: Sequence[str], progress: Progress = no_progress) -> Iterator[InputRow]:
        places, width = [self._place(column) for column in columns], len(self._header)
        # A last, empty line comes out as a row of its own unless an open quote swallows it.
        lines = chain(islice(self._lines(progress), self._header_end, None), ["\n"])
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        line = following = self._header_end + 1
        cells: list[str] = []
        try:
            for cells in reader:
                line, following = following, self._header_end + reader.line_num + 1
                if len(cells) > width and "".join(cells[width:]).strip():
                    yield line, (), "more cells than the header"
                elif "".join(cells).strip(" \t\n\xa0\0\x1a") and not _is_fence(cells):
                    if len(cells) < width:
                        cells += [""] * (width - len(cells))
                    yield line, [cells[place] for place in places], ""
        except csv.Error as error:
            raise self._open_quote(following) from error
        if cells:
            raise self._open_quote(line)

    def _open_quote(self, line: int) -> InputError:
        cause = "a quotation mark opens a cell and is never closed. Close it or remove it."
        return InputError(cause, source=self._file.path, line=line)

    def _place(self, column: str) -> int:
        if not (places := self._places(column)):
            raise no_such_column(column, self.columns, self._file.path)
        if len(places) > 1:
            cause = f"{len(places)} columns are named {quoted(column)}. Rename all but one."
            raise InputError(cause, source=self._file.path, line=self._header_end)
        return places[0]

    def _places(self, column: str) -> list[int]:
        alike = [k for k, name in enumerate(self._header) if _loosely(name) == _loosely(column)]
        return [k for k in alike if fold(self._header[k]) == fold(column)] or alike

    def _lines(self, progress: Progress) -> Iterator[str]:
        for block in self._file.blocks(progress):
            yield from [f"{line}\n" for line in block]


def _loosely(name: str) -> str:
    """So that "Response Time" is response_time."""
    return fold(name).replace("_", " ")


def _is_fence(cells: list[str]) -> bool:
    """The end of a table that was copied from a chat or a README."""
    return len(cells) == 1 and cells[0].strip() == "```"


def _uncommented(cells: list[str]) -> list[str]:
    """Zeek and numpy write their headers as comments."""
    if cells[0] == "#fields":
        return cells[1:]
    return [cells[0].removeprefix("# "), *cells[1:]]


class _Layout(NamedTuple):
    merit: tuple[int, int, int]
    separator: str
    header: list[str]
    end: int


def _layout(head: list[str], separator: str, expected: set[str]) -> _Layout:
    """How the file's first lines read with this separator."""
    reader = csv.reader(head, delimiter=separator, skipinitialspace=True)
    try:
        rows = [([clean(cell[:200]) for cell in cells], reader.line_num) for cells in reader]
    except csv.Error:
        rows = []
    rows = [(_uncommented(cells), end) for cells, end in rows if any(cells)]
    if not rows:
        return _Layout((-1, 0, 0), separator, [], 0)
    widths = Counter(len(cells) for cells, _ in rows if len(cells) > 1)
    width, agreeing = max(widths.items(), key=lambda item: item[::-1], default=(1, 0))

    def likeness(cells: list[str]) -> tuple[int, bool]:
        full = len(cells) >= width and sum(map(bool, cells)) > width / 2
        return len(expected.intersection(map(_loosely, cells))), full

    header, end = max(rows, key=lambda row: likeness(row[0]))
    return _Layout((likeness(header)[0], agreeing, width), separator, header, end)
