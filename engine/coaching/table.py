"""Inspections from a CSV: the alert table, or the same columns from other software."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, get_args

from engine import limits
from engine.coaching.inspections import (
    MIXED,
    ONLY_PERIODIC,
    FitData,
    pooling_notes,
    require_periodic,
)
from engine.errors import InputError, quoted, suggest
from engine.files.table import CsvTable, read_table
from engine.files.words import fold
from engine.journal.alerts import AlertRow
from engine.scenario.scenario import Scenario
from engine.session.naming import INSTRUCTED
from engine.vocabulary import TYPES, Others, Outcome

COLUMNS = "label", "type", "outcome", "response_time_s", "window_s"
_OPTIONAL = "period", "participant", "session", "block", "practice", "simulated"
_CONDITION = "highlight", "choice_mode", "others", "condition", "phase", "flood"
_OUTCOMES: dict[str, Outcome] = {outcome: outcome for outcome in get_args(Outcome)}
_YES = "1", "1.0", "1,0", "true", "yes"
# Other software may round a response time past its window by this much.
_ROUNDING_SECONDS = 0.05
# Windows this many times too long or short for their periods point to another scenario or unit.
_SUSPICIOUS, _GAPS_TO_JUDGE = 1.5, 50

Word = TypeVar("Word")


def from_table(
    path: Path, scenario: Scenario, participant: str | None = None, include_simulated: bool = False
) -> FitData:
    require_periodic(scenario)
    table = read_table(path, COLUMNS, (*_OPTIONAL, *_CONDITION))
    outcomes = _words(table, "outcome", _OUTCOMES, range(len(table)))
    rows = [row for row, outcome in outcomes.items() if outcome != "dismissed"]
    notes = list(table.notes)

    people = _optional(table, "participant")
    if participant is not None:
        known = {people[row] for row in rows} - {""}
        if not (rows := [row for row in rows if _as_typed(people[row]) == participant]):
            mend = suggest(participant, sorted(known)) if known else "It names no participants."
            raise InputError(f"has no inspections by {quoted(participant)}. {mend}", source=path)
    if not include_simulated and len(real := _without(table, "simulated", rows)) < len(rows):
        notes.append("Simulated rows are left out. --include-simulated pools them with people's.")
        rows = real
    measured = _without(table, "practice", rows)
    if not (rows := _periodic(table, measured)) and measured:
        raise InputError(ONLY_PERIODIC.format(what="no row is like that"), source=path)
    if left_out := len(measured) - len(rows):
        notes.append(scenario.texts("advice_other_condition", inspections=left_out))

    notes += pooling_notes(scenario, {people[row] for row in rows})
    alerts = list(_alerts(table, scenario, rows, outcomes))
    if not alerts:
        raise InputError("has no inspections. Give a row for each highlighted alert.", source=path)
    notes += _misfit(table, scenario, rows)
    flags = _optional(table, "simulated")
    simulated = any(fold(flags[row]) in _YES for row in rows)
    periods = [alert.period or MIXED for alert in alerts]
    return replace(FitData.of(scenario, alerts, periods, notes=notes), simulated=simulated)


def _periodic(table: CsvTable, rows: list[int]) -> list[int]:
    """Those of the paper's task, with the other alerts shown as they mostly were."""
    highlights, choices, others, names, phases, floods = (_optional(table, c) for c in _CONDITION)
    # Other software may use these names for something else, so only our own words count,
    # and a phase only beside a flood.
    fit = [
        row
        for row in rows
        if fold(highlights[row]) not in ("random", "priority")
        and fold(choices[row]) != "free"
        and not (phases[row] and floods[row])
        and not names[row].endswith(INSTRUCTED)
    ]
    shown = [word if word in get_args(Others) else "pale" for word in map(fold, others)]
    commonest = Counter(shown[row] for row in fit).most_common(1)
    return [row for row in fit if shown[row] == commonest[0][0]]


def _alerts(
    table: CsvTable, scenario: Scenario, rows: list[int], outcomes: Mapping[int, Outcome]
) -> Iterator[AlertRow]:
    labels = _words(table, "label", {fold(name): name for name in scenario.label_names}, rows)
    types = _words(table, "type", {kind: kind for kind in TYPES}, rows)
    responses, windows = (_seconds(table, column, rows) for column in COLUMNS[-2:])
    periods = _steady_periods(table, rows)
    for row in rows:
        outcome, response, window = outcomes[row], responses[row], windows[row]
        if outcome == "unknown" and math.isnan(response):
            outcome = "timeout"  # Nobody said so: the window ran out.
        answered = outcome not in ("timeout", "interrupted")
        if math.isnan(seconds := response if answered else window):
            if outcome == "interrupted":
                continue
            column = "response_time_s" if answered else "window_s"
            raise table.error(row, column, f"is empty, but '{outcome}' needs it. Fill it in.")
        if answered and response > window + _ROUNDING_SECONDS:
            raise table.error(
                row,
                "response_time_s",
                f"{response:g} is past the window of {window:g} s. Give both in seconds, and "
                "call an answer that came too late a timeout.",
            )
        # Who and when play no part in the fit.
        alert = AlertRow("", "", 0, periods[row], row, labels[row], types[row], True, False, 0, 0)
        alert.outcome = outcome
        alert.response_time_s, alert.window_s = (seconds, None) if answered else (None, seconds)
        yield alert


def _words(
    table: CsvTable, column: str, known: Mapping[str, Word], rows: range | list[int]
) -> dict[int, Word]:
    cells, words = table.texts(column), {}
    for row in rows:
        word = fold(cells[row])
        if (meant := known.get(word, known.get(_as_typed(word)))) is None:
            cause = f"{quoted(cells[row])} is no known {column}. {suggest(word, known)}"
            raise table.error(row, column, cause)
        words[row] = meant
    return words


def _seconds(table: CsvTable, column: str, rows: list[int]) -> list[float]:
    seconds: list[float] = table.numbers(column).tolist()
    for row in rows:
        if seconds[row] < 0 or seconds[row] > limits.MAX_SECONDS:
            cause = f"{seconds[row]:g} is no duration. Give 0 to {limits.MAX_SECONDS:,.0f} seconds."
            raise table.error(row, column, cause)
    return seconds


def _periods(table: CsvTable, rows: list[int]) -> dict[int, int]:
    cells, periods = _optional(table, "period"), {}
    for row in rows:
        digits = fold(cells[row]).removesuffix(".0").removesuffix(",0")
        if digits in ("", "na", "n/a", "adaptive"):
            periods[row] = MIXED
        elif digits.isdecimal() and len(digits) < 9 and 1 <= int(digits) <= limits.MAX_PERIOD:
            periods[row] = int(digits)
        else:
            mend = f"Give a whole number from 1 to {limits.MAX_PERIOD}, or leave it empty."
            raise table.error(row, "period", f"{quoted(cells[row])} is no period. {mend}")
    return periods


def _steady_periods(table: CsvTable, rows: list[int]) -> dict[int, int]:
    """A block whose period varies was adaptive, and speaks for no one period."""
    periods = _periods(table, rows)
    if not (table.has("session") and table.has("block")):
        return periods
    columns = (_optional(table, column) for column in ("participant", "session", "block"))
    blocks, seen = list(zip(*columns, strict=True)), defaultdict(set)
    for row in rows:
        seen[blocks[row]].add(periods[row])
    return {row: periods[row] if len(seen[blocks[row]]) == 1 else MIXED for row in rows}


def _misfit(table: CsvTable, scenario: Scenario, rows: list[int]) -> Iterator[str]:
    windows, periods = table.numbers("window_s"), _periods(table, rows)
    timed = [row for row in rows if periods[row] != MIXED and not math.isnan(windows[row])]
    if (gaps := sum(periods[row] for row in timed)) >= _GAPS_TO_JUDGE:
        gap = windows[timed].sum() / gaps
        if not 1 / _SUSPICIOUS < gap / scenario.mean_gap < _SUSPICIOUS:
            yield (
                f"The windows mean an alert every {gap:.3g} s, but the advice is for the "
                f"scenario's {scenario.mean_gap:.3g} s. Check the scenario, and the unit."
            )


def _without(table: CsvTable, flag: str, rows: list[int]) -> list[int]:
    """The rows that don't have this flag, or if all have it, all."""
    cells = _optional(table, flag)
    return [row for row in rows if fold(cells[row]) not in _YES] or rows


def _optional(table: CsvTable, column: str) -> list[str]:
    return table.texts(column) if table.has(column) else [""] * len(table)


def _as_typed(cell: str) -> str:
    """An export puts an apostrophe before text that a spreadsheet would take for a formula."""
    return cell.removeprefix("'")
