"""A participant's debrief, laid out for the report."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from engine.charts.chart import Chart
from engine.coaching.charts import debrief_charts
from engine.coaching.debrief import Debrief, Mistake, debrief
from engine.journal.record import Record


@dataclass(frozen=True)
class DebriefSection:
    debrief: Debrief
    sessions: int
    charts: list[Chart]
    # What happened, its grade and cost, and the command that replays it.
    mistakes: list[tuple[str, str, str]]


def debrief_section(records: Sequence[Record]) -> DebriefSection:
    found = debrief(records)
    texts = found.scenario.texts
    mistakes = [
        (m.text, m.price_and_grade(texts, found.simulated), replay_command(m))
        for m in found.mistakes
    ]
    return DebriefSection(found, len(records), debrief_charts(found), mistakes)


def replay_command(mistake: Mistake) -> str:
    """By the file's name alone: its folder may hold a user's name."""
    name = mistake.path.name
    name = f"./{name}" if name.startswith("-") else name
    if not re.fullmatch(r"[\w.+/-]+", name):
        # Every system's shell reads double quotes, but only single ones keep $ and ` plain.
        name = shlex.quote(name) if re.search(r'["$`\\!]', name) else f'"{name}"'
    return f"idos replay {name} --block {mistake.row.block} --alert {mistake.row.alert}"
