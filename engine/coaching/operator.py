"""A person's fitted curves as a scenario's model operator, to solve, simulate or demonstrate."""

from pathlib import Path
from typing import Any

import numpy as np

from engine.coaching.advice import Advice
from engine.files.output import FileKind
from engine.scenario.loading import parse_scenario, scenario_tables
from engine.scenario.scenario import Scenario
from engine.scenario.writing import save_scenario
from engine.vocabulary import TYPES, Floats

_DIGITS = 6
FITTED_SCENARIO = FileKind(
    "a scenario that was fitted earlier",
    lambda text: text.startswith(b"# The operator is fitted to "),
)


def fitted_scenario(advice: Advice) -> Scenario:
    """The scenario at the best period, with the curves that were fitted for that period."""
    fit, scenario = advice.fit, advice.fit.inspections.scenario
    curves = fit.jumps(fit.source(advice.best_period)).cumsum(axis=-2)
    tables = scenario_tables(scenario)
    tables |= {"name": f"{scenario.name}, fitted", "period": advice.best_period}
    paced = scenario.paced(advice.pace)
    for table, label, by_type in zip(tables["labels"].values(), paced.labels, curves, strict=True):
        for kind, profile, curve in zip(TYPES, label.profiles, by_type, strict=True):
            table.setdefault(kind, {})["operator"] = _steps(fit.times, curve)
            if advice.pace != 1:
                table[kind]["gap"] = profile.gap.model_dump(mode="json")
    if advice.pace != 1:
        for block in tables.get("blocks", ()):
            block["pace"] = float(np.clip(block.get("pace", 1) / advice.pace, 0.001, 1000))
    return parse_scenario(tables)


def save_fitted_scenario(advice: Advice, path: Path, force: bool = False) -> None:
    origin = (
        f"The operator is fitted to {advice.inspections} {'simulated ' * advice.simulated}"
        f"inspections, for period {advice.best_period}."
    )
    comment = "\n".join([origin, *advice.notes])
    save_scenario(fitted_scenario(advice), path, comment, FITTED_SCENARIO, force)


def _steps(times: Floats, curve: Floats) -> list[dict[str, Any]]:
    steps, last = [], (0.0, 0.0)
    for time, (correct, incorrect, _) in zip(times.tolist(), curve.tolist(), strict=True):
        correct = min(1.0, round(correct, _DIGITS))
        incorrect = round(min(incorrect, 1 - correct), _DIGITS)
        if (correct, incorrect) != last:
            steps.append({"after": time, "correct": correct, "incorrect": incorrect})
            last = correct, incorrect
    return steps or [{"after": 0.0, "correct": 0.0}]
