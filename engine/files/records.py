"""Rows of a JSON file: one record on each line, or a list of them. Columns are dotted paths."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

import msgspec

from engine import limits
from engine.errors import InputError
from engine.files.delimited import InputRow
from engine.files.text import TextFile
from engine.files.words import fold
from engine.vocabulary import Progress, no_progress

_RECORDS_TO_SEARCH = 1000
_DEEPEST_LISTED = 5
_BETWEEN_RECORDS = re.compile(r"[\s,\[\]]*")
_OPENING = re.compile(r'\s*(\[\s*)?\{\s*"')


def holds_json(file: TextFile) -> bool:
    head = _head(file)
    return bool(_OPENING.match("".join(head))) or _has_record_lines(head)


def _head(file: TextFile) -> list[str]:
    return next(file.chunks(), "").split("\n")[:100]


def _has_record_lines(lines: list[str]) -> bool:
    return any(line.startswith("{") and _parse(line) for line in lines)


def _parse(line: str) -> dict[str, Any] | None:
    try:
        record = msgspec.json.decode(line)
    except (ValueError, RecursionError, msgspec.DecodeError):
        try:  # Slower, but takes NaN, raw control characters and a list's comma.
            record = json.loads(line.strip().removesuffix(","), strict=False)
        except (ValueError, RecursionError):
            return None
    return record if isinstance(record, dict) else None


class RecordFile:
    """`columns` are those of the first records. Later ones may have more."""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        head = _head(file)
        by_line = _has_record_lines(head) and not "".join(head).lstrip().startswith("[{")
        self._records = self._by_line if by_line else self._run_together
        sample = islice(self._records(no_progress), _RECORDS_TO_SEARCH)
        self.columns = list({path: None for _, record in sample for path in _paths(record or {})})

    def has(self, column: str) -> bool:
        return fold(column) in map(fold, self.columns)

    def rows(self, columns: Sequence[str], progress: Progress = no_progress) -> Iterator[InputRow]:
        spelling = {fold(column): column for column in self.columns}
        paths = [spelling.get(fold(column), column.strip()).split(".") for column in columns]
        for line, record in self._records(progress):
            if record is None:
                yield line, (), "not a JSON record"
            else:
                yield line, [_cell(record, path) for path in paths], ""

    def _by_line(self, progress: Progress) -> Iterator[tuple[int, dict[str, Any] | None]]:
        for number, line in enumerate(chain.from_iterable(self._file.blocks(progress)), start=1):
            if line.strip(" \t[]\0"):
                yield number, _parse(line)

    def _run_together(self, progress: Progress) -> Iterator[tuple[int, dict[str, Any] | None]]:
        """Records in a list, or spread over lines."""
        decoder, text, line = json.JSONDecoder(strict=False), "", 1
        for chunk in self._file.chunks(progress):
            text, used = text + chunk, 0
            while between := _BETWEEN_RECORDS.match(text, used):
                line, used = line + between[0].count("\n"), between.end()
                try:
                    record, end = decoder.raw_decode(text, used)
                except (ValueError, RecursionError):
                    break  # The rest of the record may be in the next chunk.
                yield line, record if isinstance(record, dict) else None
                line, used = line + text.count("\n", used, end), end
            text = text[used:]
            if len(text) > limits.MAX_LINE_CHARACTERS:
                break
        if text.strip():
            cause = "the record that starts here is not valid JSON. Mend it or remove it."
            raise InputError(cause, source=self._file.path, line=line)


def _paths(record: dict[str, Any], prefix: str = "", depth: int = 1) -> Iterator[str]:
    for key, value in record.items():
        if not isinstance(value, dict):
            yield prefix + key
        elif depth < _DEEPEST_LISTED:
            yield from _paths(value, f"{prefix}{key}.", depth + 1)


def _cell(record: dict[str, Any], path: list[str]) -> str:
    value: Any = record
    try:
        for key in path:
            value = value[key]
    except (KeyError, TypeError):
        value = _search(record, fold(".".join(path)))
    return value if isinstance(value, str) else _as_text(value)


def _search(record: dict[str, Any], path: str) -> object:
    """The slow way, for keys in another letter case, and keys that hold a dot themselves."""
    for key, value in record.items():
        if path.startswith(name := fold(key)):
            if path == name:
                return value
            inside = path[len(name)] == "." and isinstance(value, dict)
            if inside and (found := _search(value, path[len(name) + 1 :])) is not None:
                return found
    return None


def _as_text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(_as_text(item) for item in value if not isinstance(item, list))
    if value is None or isinstance(value, dict):
        return ""
    return value if isinstance(value, str) else str(value).lower().removesuffix(".0")
