"""A column with few different values, such as labels, and what its values mean."""

import hashlib
import operator
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from engine import limits
from engine.errors import InputError, listed, quoted
from engine.files.numbers import parse_number
from engine.files.words import as_typed, clean
from engine.importing.filters import matches, value_key
from engine.importing.options import Reading
from engine.vocabulary import Ints

FEINT, REAL, UNJUDGED = range(3)
_LONGEST_LABEL, _LONGEST_KEPT = 80, 600
_HIGH_WORDS = "high", "very*high", "highest", "critical", "urgent", "emergency", "severe", "fatal"
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}


class Values:
    """Kept as a small number for each row."""

    def __init__(self, column: str) -> None:
        self._column = column
        self._codes: dict[str, int] = {}
        self._rows = array("i")

    def add(self, text: str) -> None:
        if len(text) > _LONGEST_KEPT:
            text = _abridged(text)
        self._rows.append(code := self._codes.setdefault(text, len(self._codes)))
        if code >= limits.MAX_LOG_VALUES:
            raise InputError(
                f"the column {quoted(self._column)} is past the limit of "
                f"{limits.MAX_LOG_VALUES:,} different values. Choose one that holds a category."
            )

    def merged(self) -> tuple[Ints, list[str]]:
        """Values that differ only in how they were typed are one, in their commonest spelling."""
        rows = np.array(self._rows, dtype=np.intp)
        spellings: dict[str, Counter[str]] = {}
        keys = []
        for text, count in zip(self._codes, np.bincount(rows).tolist(), strict=True):
            name = as_typed(clean(text)).strip()
            keys.append(value_key(name))
            spellings.setdefault(keys[-1], Counter())[name] += count
        index = {key: place for place, key in enumerate(spellings)}
        names = [counts.most_common(1)[0][0] for counts in spellings.values()]
        return np.array([index[key] for key in keys], dtype=np.intp)[rows], names


def _abridged(text: str) -> str:
    """To bound the memory. The digest keeps apart values that differ only in the middle."""
    if len(text := clean(text)) <= _LONGEST_KEPT:
        return text
    digest = hashlib.blake2s(text.casefold().encode(), digest_size=4).hexdigest()
    return f"{text[: _LONGEST_KEPT // 2]}…{text[-_LONGEST_KEPT // 3 :]} {digest}"


def short_names(names: Sequence[str]) -> list[str]:
    """Labels that fit a screen. Those that start alike are shown from where they differ."""
    alike = defaultdict(list)
    for name in names:
        alike[value_key(name[:_LONGEST_LABEL])].append(name)
    taken = {value_key(name) for name in names if len(name) <= _LONGEST_LABEL}
    short = []
    for name in names:
        cut, group = name[:_LONGEST_LABEL].strip(), alike[value_key(name[:_LONGEST_LABEL])]
        if len(name) > _LONGEST_LABEL:
            if len(group) > 1:
                shared = max(_shared_length(name, each) for each in group if each != name)
                cut = f"…{name[_word_before(name, shared) :]}"[:_LONGEST_LABEL].strip()
            stem, count = cut[: _LONGEST_LABEL - 6], 1
            while value_key(cut) in taken:
                cut = f"{stem} ({(count := count + 1)})"
            taken.add(value_key(cut))
        short.append(cut)
    return short


def _shared_length(one: str, other: str) -> int:
    differences = (k for k, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, min(len(one), len(other)))


def _word_before(text: str, place: int) -> int:
    """Where the word before the one at this place starts, so that "Pump 2" keeps its pump."""
    starts = [word.start() for word in re.finditer(r"\w+", text[: place + 1])]
    return max(starts[-2] if len(starts) > 1 else 0, place - 30)


def judge_verdicts(names: list[str], reading: Reading) -> tuple[list[int], str]:
    """FEINT, REAL or UNJUDGED for each, and a note."""

    def judge(name: str) -> int:
        if matches(name, reading.feint):
            return FEINT
        return REAL if (matches(name, reading.real) if reading.real else name) else UNJUDGED

    kinds = [judge(name) for name in names]
    for kind, option, wanted in ((FEINT, "--feint", reading.feint), (REAL, "--real", reading.real)):
        if wanted and kind not in kinds:
            cause = f"no alert has the verdict {quoted(wanted[0])} in the column"
            mend = f"{quoted(reading.type)}. Give {option} one of: {listed(filter(None, names))}."
            if kind == REAL:
                return kinds, f"N{cause[1:]} {mend}"
            raise InputError(f"{cause} {mend}")
    real = sorted(name for name, kind in zip(names, kinds, strict=True) if kind == REAL)
    note = f"Counted as real: {listed(real, 8)}. To choose, give --real."
    return kinds, note if len(real) > 1 and not reading.real else ""


def judge_priorities(names: list[str], reading: Reading) -> tuple[list[bool], str]:
    """Whether each is high, and a note. Numbers are never guessed at: 1 may be first or least."""
    high = [_is_high(name, reading.high or _HIGH_WORDS) for name in names]
    column, seen = quoted(reading.priority), listed(sorted(filter(None, names), key=_by_size))
    if not any(high):
        cause = f"no alert has the priority {quoted(reading.high[0])}" if reading.high else ""
        raise InputError(
            f"{cause or 'nothing tells which priorities are high'} in the column {column}. "
            f"Give --high one of: {seen}."
        )
    chosen = sorted((name for name, yes in zip(names, high, strict=True) if yes), key=_by_size)
    return high, f"High priority is where {column} is: {listed(chosen, 8)} (--high)."


def _by_size(name: str) -> tuple[int, str]:
    return len(name) * name.isdecimal(), name


def _is_high(value: str, patterns: Sequence[str]) -> bool:
    """A pattern may also be a bound, such as >=7."""
    for pattern in patterns:
        if bound := re.fullmatch(r"\s*([<>]=?)(.+)", pattern):
            try:
                if _COMPARISONS[bound[1]](parse_number(value), parse_number(bound[2])):
                    return True
            except ValueError:
                continue
    return matches(value, patterns)
