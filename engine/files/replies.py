"""The records inside an API's reply, such as {"hits": {"hits": [...]}}."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from engine.files.words import fold

Fields = dict[str, Any]
# The keys that lead from a reply to its records.
Route = tuple[str, ...]

_DEEPEST = 5
_RECORDS_TO_JUDGE, _MOST_KEYS = 20, 200
# Under these keys, Sentinel, Splunk, InfluxDB and pandas name the columns of a list of rows.
_COLUMN_KEYS = "columns", "fields"


def field_paths(record: Fields, prefix: str = "", depth: int = 1) -> Iterator[str]:
    for key, value in record.items():
        if not isinstance(value, dict):
            yield prefix + key
        elif depth < _DEEPEST:
            yield from field_paths(value, f"{prefix}{key}.", depth + 1)


def find_route(tops: Sequence[Fields], expected: Sequence[str]) -> Route:
    """To the records that have most of the `expected` fields. It is empty if the file's own do."""
    names = {fold(name) for name in expected}

    def merit(route: Route) -> tuple[int, int]:
        records = [each for top in tops for each in follow(top, route) if isinstance(each, dict)]
        paths = {fold(path) for each in records[:_RECORDS_TO_JUDGE] for path in field_paths(each)}
        prefix = "".join(f"{fold(key)}." for key in route)
        found = sum(any(f".{prefix}{p}".endswith(f".{name}") for p in paths) for name in names)
        # Of equals, several records stand for themselves, and one is a reply with a list in it.
        return found, len(records) if len(tops) == 1 else not route

    return max(dict.fromkeys([(), *islice(_routes(tops[0], ()), _MOST_KEYS)]), key=merit)


def follow(reply: object, route: Route) -> Iterator[object]:
    if not route:
        yield reply
    elif isinstance(reply, dict):
        for item in _items(reply, route[0], last=len(route) == 1):
            yield from follow(item, route[1:])


def _items(holder: Fields, key: str, last: bool) -> Sequence[object]:
    value = holder.get(key)
    if isinstance(value, dict):
        return list(value.values()) if last else [value]
    if not isinstance(value, list):
        return []
    if value and isinstance(value[0], list) and (names := _column_names(holder)):
        return [dict(zip(names, row, strict=False)) for row in value if isinstance(row, list)]
    return value


def _column_names(holder: Fields) -> list[str]:
    lists = (holder[key] for key in _COLUMN_KEYS if isinstance(holder.get(key), list))
    columns: list[object] = next(lists, [])
    return [str(each.get("name") if isinstance(each, dict) else each) for each in columns]


def _routes(holder: Fields, route: Route) -> Iterator[Route]:
    for key, value in islice(holder.items(), _MOST_KEYS):
        items = [] if key in _COLUMN_KEYS else _items(holder, key, last=True)
        if items and all(isinstance(item, dict) for item in items[:2]):
            yield (*route, key)
        inner = value[0] if isinstance(value, list) and value else value
        if isinstance(inner, dict) and len(route) + 1 < _DEEPEST:
            yield from _routes(inner, (*route, key))
