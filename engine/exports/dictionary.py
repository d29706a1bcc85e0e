"""The data dictionary, which also fixes each table's columns and their order."""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

Cell = str | int | float | None
OutputRow = dict[str, Cell]


@dataclass(frozen=True)
class Column:
    name: str
    meaning: str
    unit: str = ""
    levels: dict[str, str] = field(default_factory=dict)
    # Costs have no natural scale, so they are not rounded to six decimals as the rest is.
    exact: bool = False


@dataclass(frozen=True)
class TableSpec:
    name: str
    about: str
    columns: tuple[Column, ...]


DICTIONARY = TableSpec(
    "dictionary",
    "What every column of every table means.",
    tuple(Column(name, "") for name in ("table", "column", "unit", "meaning", "values")),
)


@cache
def data_tables() -> dict[str, TableSpec]:
    text = (files("assets") / "templates" / "dictionary.toml").read_text(encoding="utf-8")
    entries = tomllib.loads(text)
    columns = {name: Column(name, **entry) for name, entry in entries["columns"].items()}
    return {
        name: TableSpec(name, entry["about"], tuple(columns[key] for key in entry["columns"]))
        for name, entry in entries["tables"].items()
    }


def dictionary_rows() -> Iterator[OutputRow]:
    for table in data_tables().values():
        for column in table.columns:
            yield {
                "table": table.name,
                "column": column.name,
                "unit": column.unit,
                "meaning": column.meaning,
                "values": " ".join(f"{level}: {text}" for level, text in column.levels.items()),
            }


def is_release_of(header: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether some release gave a table this header. The first one's all end in "simulated"."""
    names = [column.name for column in columns]
    return list(header) == names or ("simulated" in header and list(header) == names[: len(header)])
