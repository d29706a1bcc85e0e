"""Choosing rows by a column's value."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import lru_cache

from engine.errors import InputError, listed, printable, quoted
from engine.files.flags import TRUTH_VALUES
from engine.files.numbers import without_zero_decimals
from engine.files.words import as_typed, fold

_VALUES_TO_LIST = 21


def value_key(value: str) -> str:
    """Values that people type into a log vary in case, and in a closing full stop."""
    return fold(as_typed(value.strip())).rstrip(". ")


def matches(value: str, patterns: Sequence[str]) -> bool:
    """Only * is special: real labels hold brackets and question marks."""
    literal = {ord("["): "[[]", ord("?"): "[?]"}
    key = value_key(value)
    return any(
        fnmatchcase(key, wanted.translate(literal)) or _meaning(key) == _meaning(wanted)
        for wanted in map(value_key, patterns)
    )


def _meaning(key: str) -> str | bool:
    """After a spreadsheet has saved them, 1.00 is still 1, and WAHR is still true."""
    return TRUTH_VALUES.get(key, without_zero_decimals(key))


class Filter:
    """A row may match any of the patterns. It remembers some values, to offer in place of one
    that no row has."""

    def __init__(self, column: str, patterns: list[str], keep: bool) -> None:
        self.column, self._patterns, self._keep = column, patterns, keep
        values = listed(pattern or "empty" for pattern in patterns)
        self.reason = f"{printable(column)} is {'not ' * keep}{values}"
        self.passes = lru_cache(maxsize=4096)(self._passes)
        self._unmatched, self._seen = set(patterns), dict[str, None]()

    def _passes(self, value: str) -> bool:
        if len(self._seen) < _VALUES_TO_LIST:
            self._seen[as_typed(value.strip()[:100]) or "(empty)"] = None
        if found := matches(value, self._patterns):
            self._unmatched = {each for each in self._unmatched if not matches(value, [each])}
        return found == self._keep

    def complaint(self) -> str:
        """If some pattern matched no row."""
        if not (self._unmatched and self._seen):
            return ""
        missed = quoted(next(each for each in self._patterns if each in self._unmatched))
        return (
            f"The filter found no {missed} in the column {quoted(self.column)}. "
            f"It saw: {listed(self._seen)}."
        )


def make_filters(rules: Sequence[str], *, keep: bool) -> list[Filter]:
    """One for each column."""
    patterns: dict[str, list[str]] = {}
    for rule in rules:
        column, equals, value = rule.partition("=")
        if not (equals and column.strip()):
            raise InputError(f"{quoted(rule)} is no filter. Write COLUMN=VALUE, as in type=alarm.")
        patterns.setdefault(fold(column), []).append(value.strip())
    return [Filter(column, values, keep) for column, values in patterns.items()]
