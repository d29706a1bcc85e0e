"""Changing a scenario's text in place, so that its comments, layout and other keys stay.

tomlkit files a comment under the table above it, so moving a block would leave its comment behind.
Hence these work on the text. Each result is parsed again, and must hold just what was asked for.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from engine.errors import InputError
from engine.files.toml import mended, parse_toml
from engine.files.toml_outline import KeyPath, Statement, comments_in, folded, statements
from engine.files.words import fold
from engine.scenario.writing import toml_key, toml_setting, toml_text, toml_value

Item = int | dict[str, Any]  # The place of one that is there, or a new one.


def value_at(tables: Any, path: KeyPath) -> Any:
    """None where there is none. Keys match in any letter case."""
    for key in path:
        if isinstance(tables, dict) and isinstance(key, str):
            tables = tables.get(_spelling(tables, key))
        elif isinstance(tables, list) and isinstance(key, int) and 0 <= key < len(tables):
            tables = tables[key]
        else:
            return None
    return tables


def with_value(text: str, path: KeyPath, value: Any) -> str:
    """A `value` of None removes the key."""
    tables = parse_toml(text)
    if value_at(tables, path) == value:
        return text
    plain, wanted = _plain(text), _changed(tables, path, value)
    return _checked(plain, _set(plain, path, wanted), wanted)


def with_items(text: str, path: KeyPath, items: Sequence[Item]) -> str:
    """Add, copy, move or remove tables of a list, such as the blocks."""
    tables, plain = parse_toml(text), _plain(text)
    old = value_at(tables, path)
    new = [old[item] if isinstance(item, int) else item for item in items]
    wanted = _changed(tables, path, new or None)
    if _holder([*statements(plain)], folded(path)):
        return _checked(plain, _set(plain, path, wanted), wanted)
    return _checked(plain, _arranged(plain, folded(path), items), wanted)


def _plain(text: str) -> str:
    return mended(text if text.endswith("\n") or not text else f"{text}\n")


def _spelling(table: dict[str, Any], key: str) -> str:
    return key if key in table else next((own for own in table if fold(own) == fold(key)), key)


def _changed(tables: Any, path: KeyPath, value: Any) -> Any:
    if not path:
        return value
    key, rest = path[0], path[1:]
    if isinstance(key, int):
        return [*tables[:key], _changed(tables[key], rest, value), *tables[key + 1 :]]
    table = dict(tables) if isinstance(tables, dict) else {}
    key = _spelling(table, key)
    table[key] = _changed(table.get(key), rest, value)
    return {name: each for name, each in table.items() if each is not None}


def _holder(found: list[Statement], path: KeyPath) -> Statement | None:
    """The setting whose value is that of `path`, or has it inside."""
    return next((s for s in found if not s.is_header and path[: len(s.path)] == s.path), None)


def _set(text: str, path: KeyPath, wanted: dict[str, Any]) -> str:
    found, place = [*statements(text)], folded(path)
    holder = _holder(found, place)
    if holder and (value := value_at(wanted, holder.path)) is not None:
        return _replaced(text, holder, toml_value(value))
    for each in reversed([each for each in found if each.is_within(place)]):
        text = text[: each.start] + _only_comments(text[each.start : each.end]) + text[each.end :]
    value = value_at(wanted, path)
    return text if value is None else _added(text, path, value)


def _replaced(text: str, setting: Statement, value: str) -> str:
    """A comment beside it keeps its column."""
    old, rest = text[setting.value_start : setting.value_end], text[setting.value_end :]
    if rest.lstrip(" ").startswith("#") and "\n" not in old + value:
        room = len(old) + len(rest) - len(rest.lstrip(" "))
        value, rest = f"{value}  ".ljust(room), rest.lstrip(" ")
    opening = text[setting.start : setting.value_start]
    return text[: setting.start] + _only_comments(old) + opening + value + rest


def _only_comments(text: str) -> str:
    return "".join(f"{comment}\n" for comment in comments_in(text))


def _added(text: str, path: KeyPath, value: Any) -> str:
    """At the end of the innermost table that leads to it."""
    found, place = [*statements(text)], folded(path)
    headers = [s for s in found if s.is_header and place[: len(s.path)] == s.path]
    header = max(headers, key=lambda each: len(each.path), default=None)
    own: list[Statement] = [header] if header else []
    for each in found[found.index(header) + 1 :] if header else found:
        if each.is_header:
            break
        own.append(each)
    keys = [str(key) for key in path[len(header.path) if header else 0 :]]
    if not header and keys[1:] and not any(each.is_within(place[:1]) for each in own):
        return f"{text.rstrip()}\n\n[{toml_key(keys[:-1])}]\n{toml_setting(keys[-1], value)}\n"
    at = own[-1].end if own else 0
    return f"{text[:at]}{toml_key(keys)} = {toml_value(value)}\n{text[at:]}"


def _arranged(text: str, path: KeyPath, items: Sequence[Item]) -> str:
    """The comment above a table moves with it, is not copied, and stays if the table goes."""
    headers = [each for each in statements(text) if each.is_header]
    starts = [_start_of_comment(text, header.start) for header in headers]
    outside, at = [text[: starts[0]] if starts else text], None
    above: dict[object, str] = {}
    bodies: dict[object, str] = {}
    for header, start, end in zip(headers, starts, [*starts[1:], len(text)], strict=False):
        if not (header.is_within(path) and header.path[len(path) :]):
            outside.append(text[start:end])
            at = len(outside) if not bodies and path[1:] and header.is_within(path[:-1]) else at
        elif (place := header.path[len(path)]) in bodies:
            bodies[place] += text[start:end]
        else:
            at = at if bodies else len(outside)
            above[place], bodies[place] = text[start : header.start], text[header.start : end]
    name, tables = toml_key([key for key in path if isinstance(key, str)]), []
    for item in items:
        if isinstance(item, int):
            skipped = [k for k in above if isinstance(k, int) and k < item and k not in items]
            comments = [above.pop(place, "") for place in (*skipped, item)]
            tables.append("".join(comments) + bodies[item])
        else:
            tables.append(
                "\n".join([f"[[{name}]]", *(toml_setting(*pair) for pair in item.items())])
            )
    at = len(outside) if at is None else at
    parts = ["".join(outside[:at]), *tables, *above.values(), "".join(outside[at:])]
    return "\n\n".join(part.strip("\n") for part in parts if part.strip()) + "\n"


def _start_of_comment(text: str, at: int) -> int:
    while at and text[(before := text.rfind("\n", 0, at - 1) + 1) : at].lstrip().startswith("#"):
        if '"""' in text[before:at]:  # The last line of a long text, and no comment.
            break
        at = before
    return at


def _checked(old: str, new: str, wanted: dict[str, Any]) -> str:
    """A layout too odd to change in place is written afresh, with its comments at the top."""
    with suppress(InputError):
        if _pruned(parse_toml(new)) == _pruned(wanted):
            return new
    return _only_comments(old) + toml_text(wanted)


def _pruned(value: Any, keeps_empty: bool = False) -> Any:
    """Without empty tables, which mean nothing unless they are labels."""
    if isinstance(value, list):
        return [_pruned(each) for each in value]
    if not isinstance(value, dict):
        return value
    inner = {key: _pruned(each, fold(key) == "labels") for key, each in value.items()}
    return {key: each for key, each in inner.items() if each != {} or keeps_empty}
