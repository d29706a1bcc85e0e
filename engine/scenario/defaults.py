"""What a scenario leaves unsaid. A session stores it, so that no later default changes its task."""

from collections.abc import Mapping
from typing import Any

from engine.files.words import fold
from engine.scenario.loading import parse_scenario, scenario_tables
from engine.scenario.scenario import Scenario

# Blocks are stored as planned, and the wording of the screens is not part of the task.
_STORED_OTHERWISE = {"alerts", "labels", "blocks", "text", "description"}


def defaults_of(scenario: Scenario) -> dict[str, Any]:
    """In the shape of the scenario's own tables."""
    full = scenario.document.model_dump(mode="json", exclude=_STORED_OTHERWISE)
    full["labels"] = {
        name: {key: getattr(label, key) for key in ("view", "evidence_seconds", "setup_seconds")}
        for name, label in zip(scenario.document.labels, scenario.labels, strict=True)
    }
    unsaid: dict[str, Any] = _without(full, scenario_tables(scenario))
    return unsaid


def stored_scenario(tables: Mapping[str, Any], defaults: Mapping[str, Any] | None) -> Scenario:
    """The scenario as it was played. Sessions of format 1 stored no `defaults`."""
    scenario = parse_scenario(tables)
    typed, today = scenario_tables(scenario), defaults_of(scenario)
    played = _filled(_filled(typed, defaults), _first_defaults(typed))
    return scenario if _filled(played, today) == _filled(typed, today) else parse_scenario(played)


def _first_defaults(tables: dict[str, Any]) -> dict[str, Any]:
    """Those of release 1.0. This is a record, not a setting: nothing here ever changes."""
    hints = {
        "trend": ("physical", "plant", "process", "sensor", "temp", "pressure", "flow", "level"),
        "traffic": ("network", "traffic", "link", "scan", "packet", "firewall"),
        "log": ("application", "office", "server", "audit", "user", "privilege", "web"),
    }
    alerts, labels = tables.get("alerts", {}), {}
    for index, name in enumerate(tables["labels"]):
        hinted = (view for view, words in hints.items() if any(w in fold(name) for w in words))
        usual = {"view": next(hinted, list(hints)[index % 3]), "evidence_seconds": 6.0}
        usual["setup_seconds"] = 0.0
        labels[name] = {key: alerts.get(key, value) for key, value in usual.items()}
    return {
        "name": "Unnamed scenario",
        "period": 1,
        "highlight": "periodic",
        "others": "pale",
        "choice": "forced",
        "learning_constant": 6.0,
        "guard_seconds": 0.2,
        "observer": {"noise": 0.0, "delay_seconds": 0.0, "sure": 0.9, "switching": 0.0},
        "adaptive": {"min_period": 1, "max_period": 10},
        "keys": {"feint": "F", "real": "R", "unknown": "U"},
        "study": {"consent": "", "markdown": False, "tutorial": False, "workload": False},
        "questions": [{"when": "block", "low": 1, "high": 7}] * len(tables.get("questions", ())),
        "labels": labels,
    }


def _without(full: Any, typed: Any) -> Any:
    if isinstance(full, list):
        return [_without(*pair) for pair in zip(full, typed, strict=True)]
    nested = {k for k, v in typed.items() if isinstance(v, dict) or k == "questions"}
    return {
        key: _without(value, typed[key]) if key in nested else value
        for key, value in full.items()
        if key not in typed or key in nested
    }


def _filled(typed: Any, defaults: Any) -> Any:
    if isinstance(typed, dict) and isinstance(defaults, dict):
        return typed | {k: _filled(typed[k], v) if k in typed else v for k, v in defaults.items()}
    if isinstance(typed, list) and isinstance(defaults, list) and len(typed) == len(defaults):
        return list(map(_filled, typed, defaults))
    return typed
