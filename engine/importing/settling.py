"""Choosing among the readings of a log's times, or asking where nothing tells them apart."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.errors import InputError, quoted
from engine.importing.options import MICROSECONDS_IN
from engine.importing.stamps import DAY, HOUR, SECOND
from engine.importing.times import Timeline, Times
from engine.phrasing import duration, either
from engine.vocabulary import Floats, Ints


class Witness(NamedTuple):
    """A second column of times: each reading of it, at some of the log's `rows`."""

    column: str
    rows: Ints
    readings: list[Floats]


def settle(times: Times, witnesses: Sequence[Witness]) -> tuple[Floats, list[str]]:
    """Microseconds for each row, or NaN, and the notes on how they were read."""
    timelines, doubted, reason = _distinct(times.timelines()), False, ""
    for witness in witnesses:
        if agreeing := [each for each in timelines if _agrees(each, witness)]:
            if len(agreeing) < len(timelines):
                doubted, reason = True, f"the column {quoted(witness.column)} shows"
            timelines = agreeing
            break
    else:
        for witness in witnesses:
            _refuse_if_belied(timelines, witness)
    tests: list[tuple[Callable[[list[Timeline]], list[Timeline]], str]] = [
        (_without_odd_years, "otherwise the log would last for years"),
        (_those_in_order, "only then are the rows in order"),
    ]
    for test, because in tests:
        if 0 < len(left := test(timelines)) < len(timelines):
            timelines, doubted, reason = left, True, because
    notes, chosen = times.notes(), timelines[0]
    if [each.date_order for each in timelines] == ["day-first", "month-first"] and times.is_dotted:
        notes.append("Dates with dots were read day first. If not, give --month-first.")
    elif len(timelines) > 1:
        raise _question(timelines, *times.example())
    elif doubted:
        words = ", ".join(choice.words for choice in chosen.choices if choice.words)
        notes.append(f"The times could be read in two ways. They are {words}: {reason}.")
    return chosen.times, [choice.note for choice in chosen.choices if choice.note] + notes


def _steps(timeline: Timeline) -> Floats:
    return np.diff(timeline.times[~np.isnan(timeline.times)])


def _span(timeline: Timeline) -> float:
    times = timeline.times[~np.isnan(timeline.times)]
    return float(np.ptp(times)) if len(times) else 0.0


def _distinct(timelines: list[Timeline]) -> list[Timeline]:
    """Readings that give the same gaps give the same scenario."""
    kept: list[Timeline] = []
    for each in timelines:
        if not any(np.array_equal(_steps(each), _steps(other)) for other in kept):
            kept.append(each)
    return kept


def _pairs(timeline: Timeline, witness: Witness) -> Iterator[tuple[Floats, Floats]]:
    for theirs in witness.readings:
        ours = timeline.times[witness.rows]
        both = ~np.isnan(ours + theirs)
        if both.sum() > 1 and np.ptp(theirs[both]) > 0:
            yield ours[both] - ours[both][0], theirs[both] - theirs[both][0]


def _agrees(timeline: Timeline, witness: Witness) -> bool:
    """Loosely, since the second column may tell when an alert was acknowledged."""
    return any(
        np.ptp(ours - theirs) <= 0.1 * np.ptp(theirs) + SECOND
        for ours, theirs in _pairs(timeline, witness)
    )


def _refuse_if_belied(timelines: list[Timeline], witness: Witness) -> None:
    """A guess is wrong if the second column keeps step with it, but in other units or days."""
    column = quoted(witness.column)
    for timeline in (each for each in timelines if each.is_guess):
        for ours, theirs in _pairs(timeline, witness):
            if len(np.unique(ours)) < 3:
                continue
            if np.abs((theirs - ours + SECOND) % DAY).max() <= 2 * SECOND:
                cause = f"the column {column} shows that whole days pass which the times don't."
                raise InputError(f"{cause} Choose that column with --time.")
            rate = np.ptp(theirs) / np.ptp(ours)
            if np.ptp(rate * ours - theirs) <= 0.001 * np.ptp(theirs) + SECOND:
                raise InputError(
                    f"the times are ambiguous: read as {timeline.choices[0].words}, they last "
                    f"{duration(np.ptp(ours) / SECOND)} where the column {column} lasts "
                    f"{duration(np.ptp(theirs) / SECOND)}. Choose that column with --time, or "
                    f"give --time-unit: {either(list(MICROSECONDS_IN))}."
                )


def _without_odd_years(timelines: list[Timeline]) -> list[Timeline]:
    """Taking days for years makes a log last years. The rare year first needs firmer ground."""

    def outdoes(one: Timeline, other: Timeline) -> bool:
        orders = one.date_order, other.date_order
        if orders.count("year-first") != 1 or _span(other) < 300 * DAY:
            return False
        if orders[1] == "year-first":
            return 3 * _span(one) < _span(other)
        longest_gap = np.diff(np.sort(one.times[~np.isnan(one.times)])).max(initial=0)
        return bool(10 * _span(one) < _span(other) and longest_gap < 7 * DAY)

    return [each for each in timelines if not any(outdoes(other, each) for other in timelines)]


def _those_in_order(timelines: list[Timeline]) -> list[Timeline]:
    def is_in_order(timeline: Timeline) -> bool:
        steps = _steps(timeline)
        onward = steps if np.sign(steps).sum() >= 0 else -steps
        return timeline.assumes_order or not (onward < -2 * HOUR).any()

    return list(filter(is_in_order, timelines))


def _question(timelines: list[Timeline], line: int, text: str) -> InputError:
    """About the first choice on which the readings part."""
    columns = zip(*(each.choices for each in timelines), strict=False)
    choices = next(column for column in columns if len(set(column)) > 1)
    spans = {choice: _span(each) for choice, each in zip(choices, timelines, strict=True)}
    ways = [f"{choice.words} ({duration(spans[choice] / SECOND)} in all)" for choice in spans]
    return InputError(
        f"{quoted(text)} is ambiguous: the times could be {either(ways)}. "
        f"Give {either([choice.option for choice in spans])}.",
        line=line,
    )
