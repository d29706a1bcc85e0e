"""Scenarios are told apart by their names, in a list and in the numbering of participants."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from engine.errors import InputError
from engine.files.toml import parse_toml
from engine.files.words import fold
from engine.scenario.editing import value_at
from engine.scenario.loading import (
    builtin_names,
    builtin_text,
    parse_scenario,
    scenario_tables,
    source_text,
)
from engine.scenario.scenario import Scenario
from engine.scenario.schema import UNNAMED
from engine.scenario.writing import save_scenario


def scenario_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*.toml") if not path.name.startswith("."))


def own_name(name: str, path: Path, others: Iterable[Path]) -> str:
    """For a scenario to be saved at `path`: its name, with a number if another has that."""
    texts = [builtin_text(builtin) for builtin in builtin_names()]
    for other in {each.resolve() for each in others} - {path.resolve()}:
        with suppress(InputError):
            texts.append(source_text(other)[0])
    taken = set()
    for text in texts:
        with suppress(InputError):
            taken.add(fold(str(value_at(parse_toml(text), ("name",)) or UNNAMED)))
    stem = re.sub(r" \(\d+\)$", "", name)
    names = (f"{stem} ({number})" if number > 1 else name for number in count(1))
    return next(each for each in names if fold(each) not in taken)


def save_copy(scenario: Scenario, path: Path, folder: Path, force: bool = False) -> None:
    """Under a name that no scenario in `folder` has."""
    name = own_name(scenario.name, path, scenario_files(folder))
    save_scenario(parse_scenario(scenario_tables(scenario) | {"name": name}), path, force=force)
