"""What many tests need."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from engine.journal.record import Record
from engine.journal.writer import Journal
from engine.scenario.loading import load_scenario, parse_scenario, scenario_tables
from engine.session.plan import plan_session
from engine.simulation.runs import simulated_events

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
_SAMPLES = "1 1-adaptive 2 2-setup 2-conditions 2-amended 2-equipment 2-phases"
SAMPLES = [DATA / "sessions" / f"format-{name}.jsonl" for name in _SAMPLES.split()]
NO_SETUP = DATA / "no-setup.toml"
IDOS = [sys.executable, "-W", "error", "-m", "console"]


def idos(*arguments, **options):
    """Run the real command."""
    options = {"cwd": ROOT, "env": os.environ | {"PYTHONUTF8": "1"}, "timeout": 120} | options
    command = [*IDOS, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)


def require(program):
    """Skip without this program, except in CI, where its absence is a failure."""
    beside_python = shutil.which(program, path=Path(sys.executable).parent)
    found = beside_python or shutil.which(program)
    if not found:
        unavailable(program)
    return found


def unavailable(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def variant(name="case-study", **changes):
    """A built-in scenario with some top-level keys replaced."""
    return parse_scenario(scenario_tables(load_scenario(name)) | changes)


def record_session(folder, scenario, **plan):
    """Write a session that the model operator played, and return its path."""
    plan = {"participant": "P01", "seed": 1, "simulated": True} | plan
    header = plan_session(scenario, **{"started": "2026-01-05T09:00:00+00:00"} | plan)
    with Journal.create(folder, header, rescuable=False) as journal:
        journal.append(simulated_events(header, scenario))
    return journal.path


def simulated_record(scenario, **plan):
    """The same, in memory."""
    header = plan_session(scenario, **{"participant": "P01", "seed": 1, "simulated": True} | plan)
    return Record(Path(), header, scenario, list(simulated_events(header, scenario)))


def steady(gap, **changes):
    """A scenario without set-up, with this gap: a fixed number of seconds, or a law's table."""
    tables = scenario_tables(load_scenario(NO_SETUP))
    tables["alerts"]["gap"] = (
        gap if isinstance(gap, dict) else {"distribution": "fixed", "seconds": gap}
    )
    return parse_scenario(tables | changes)


def link(path, target):
    """Windows lets only some users make links."""
    try:
        path.symlink_to(target, target_is_directory=not target.is_file())
    except (OSError, NotImplementedError):
        pytest.skip("needs the right to make links")
    if not path.is_symlink():
        pytest.skip("needs links")


def contents(folder):
    """Every file in a folder, by its path there."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def stored_task(sample):
    """What a sample's release showed, or would have shown, by block and alert."""
    entries = json.loads(sample.with_suffix(".task.json").read_bytes())
    return {(entry["block"], entry["alert"]): entry for entry in entries}
