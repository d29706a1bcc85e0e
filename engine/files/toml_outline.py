"""Where each table and each setting stands in a TOML text."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.files.toml import PROSE
from engine.files.words import fold

KeyPath = tuple[str | int, ...]

_KEY = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')"""
_GAP = r"[^\S\n]*+"
_STATEMENT = re.compile(
    rf"^{_GAP}(\[*+){_GAP}({_KEY}(?:{_GAP}\.{_GAP}{_KEY})*+){_GAP}(?:=|\]++){_GAP}", re.MULTILINE
)
_TOKENS = re.compile(PROSE + r"| [\[\]{}\n] | \Z", re.VERBOSE | re.DOTALL)


class Statement(NamedTuple):
    """From `start` to `end` are its whole lines. `path` has folded keys, and items' places."""

    path: KeyPath
    is_header: bool
    start: int
    value_start: int
    value_end: int
    end: int

    def is_within(self, path: KeyPath) -> bool:
        return self.path[: len(path)] == path


def folded(keys: Sequence[str | int]) -> KeyPath:
    return tuple(fold(key) if isinstance(key, str) else key for key in keys)


def statements(text: str) -> Iterator[Statement]:
    table: KeyPath = ()
    items, end = Counter[KeyPath](), 0
    while match := _STATEMENT.search(text, end):
        keys = folded([key.strip("\"'") for key in re.findall(_KEY, match[2])])
        if match[1]:
            table = ()
            for depth, key in enumerate(keys, start=1):
                table += (key,)
                items[table] += match[1] == "[[" and depth == len(keys)
                table += (items[table] - 1,) if items[table] else ()
        value_end, end = _ends(text, match.end())
        path = table if match[1] else table + keys
        yield Statement(path, bool(match[1]), match.start(), match.end(), value_end, end)


def comments_in(text: str) -> list[str]:
    return [token[0] for token in _TOKENS.finditer(text) if token[0].startswith("#")]


def line_of(text: str, keys: Sequence[str | int], *, exact: bool = False) -> int:
    """The line that sets these keys or, unless `exact`, comes nearest to it. 0 if none does."""
    wanted, best, depth = folded(keys), None, 0
    for statement in statements(text):
        shared = min(len(statement.path), len(wanted))
        nearer = not exact and shared > depth and statement.is_within(wanted[:shared])
        if nearer or statement.path == wanted:
            best, depth = statement, shared
    return text.count("\n", 0, best.start) + 1 if best else 0


def _ends(text: str, start: int) -> tuple[int, int]:
    """Of a value, and of its last line."""
    depth = 0
    for token in _TOKENS.finditer(text, start):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if not token[0] or (depth <= 0 and token[0][0] in "#\n"):
            break
    value_end = start + len(text[start : token.start()].rstrip())
    return value_end, text.find("\n", token.start()) + 1 or len(text)
