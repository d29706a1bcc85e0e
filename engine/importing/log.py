"""Reading a log, in one pass, into arrays: each alert's time, label, verdict and priority."""

from array import array
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from engine import limits
from engine.errors import InputError, listed, quoted
from engine.files.rows import no_such_column
from engine.files.words import as_typed, clean, fold
from engine.importing.filters import make_filters
from engine.importing.left_out import FAR_OFF, NO_LABEL, LeftOut
from engine.importing.options import Reading
from engine.importing.outline import first_cells, time_columns
from engine.importing.settling import Witness, settle
from engine.importing.source import LogSource
from engine.importing.stamps import DAY, SECOND, UNREADABLE, BadTime
from engine.importing.times import Times
from engine.importing.values import UNJUDGED, Values, judge_priorities, judge_verdicts
from engine.vocabulary import Floats, Ints, Progress, no_progress

# Such as the zero that a broken clock writes. It also keeps every gap within the limit.
_FAR_FROM_THE_REST = 15 * 365 * DAY
# A second column of times is looked at in the first rows, now and then, and at each new date.
_WITNESSED_ROWS = 500


@dataclass(frozen=True)
class AlertLog:
    """In order of time. `gaps[k]` is the seconds from alert k to the next, so it is one shorter.
    `high` is 1 for each alert of high priority, if a column told."""

    path: Path
    gaps: Floats
    labels: Ints
    label_names: list[str]
    verdicts: Ints
    left_out: list[LeftOut]
    notes: list[str]
    high: Ints | None = None


def read_log(path: Path, reading: Reading, progress: Progress = no_progress) -> AlertLog:
    source = LogSource(path, reading)
    try:
        return _Reader(source, _completed(reading, source)).read(progress)
    except InputError as error:
        raise InputError(error.cause, source=path, place=error.place, line=error.line) from error


def _completed(reading: Reading, source: LogSource) -> Reading:
    known = source.known
    own_choice = any(fold(rule.partition("=")[0]) == "event_type" for rule in reading.keep)
    is_known_priority = known.priority and f".{known.priority}".endswith(
        f".{fold(reading.priority)}"
    )
    reading = replace(
        reading,
        time=reading.time or known.time,
        label=reading.label or known.label,
        keep=(known.alerts, *reading.keep) if known.alerts and not own_choice else reading.keep,
        high=reading.high or (known.high if is_known_priority else ()),
    )
    if not (reading.time and reading.label):
        cells = first_cells(source.file)
        columns = [
            f"{name} ({cells[name][0][:24]})" if name.isdecimal() and cells.get(name) else name
            for name in source.file.columns
        ]
        raise InputError(
            "name the columns that hold each alert's time (--time) and its label (--label). "
            f"The columns are: {listed(columns)}."
        )
    return reading


class _Reader:
    def __init__(self, source: LogSource, reading: Reading) -> None:
        self._source, known = source, source.known
        self._notes = [note[0].upper() + note[1:] for note in source.notes]
        if known.name:
            self._notes.append(f"Recognised {known.name}. Labels are {reading.label}.")
        helpers = time_columns(source.file, reading)
        if helpers.date != reading.date:
            self._notes.append(
                f"The dates are those of the column {quoted(helpers.date)} (--date)."
            )
        self._reading = reading = replace(reading, date=helpers.date)
        self._stand_in = known.stand_in if fold(reading.label) == known.label else ""
        self._filters = make_filters(reading.keep, keep=True) + make_filters(
            reading.drop, keep=False
        )
        self._times = Times(reading, known.date_orders, helpers.dots_are_clocks)
        self._witnessed: dict[str, list[tuple[int, str]]] = {name: [] for name in helpers.witnesses}
        self._labels, self._verdicts = Values(reading.label), Values(reading.type)
        self._priorities = Values(reading.priority)
        self._lines, self._stood_in = array("q"), 0
        self._left_out: dict[str, LeftOut] = {}

    def read(self, progress: Progress) -> AlertLog:
        self._read_rows(progress)
        self._require_alerts(len(self._lines))
        times, notes = settle(self._times, self._witnesses())
        order = self._in_order(times)
        self._require_alerts(len(order))
        reading, verdicts, high = self._reading, np.full(len(order), UNJUDGED), None
        if reading.type:
            codes, names = self._verdicts.merged()
            kinds, note = judge_verdicts(names, reading)
            verdicts, notes = np.array(kinds, dtype=np.intp)[codes][order], [*notes, note]
        if reading.priority:
            codes, names = self._priorities.merged()
            marks, note = judge_priorities(names, reading)
            high, notes = np.array(marks, dtype=np.intp)[codes][order], [*notes, note]
        if self._stood_in:
            lack = f"{self._stood_in:,} alerts have no {reading.label}"
            notes.append(f"{lack}, and are labelled by their {self._stand_in}.")
        labels, names = self._labels.merged()
        return AlertLog(
            path=self._source.path,
            gaps=np.diff(times[order]) / SECOND,
            labels=labels[order],
            label_names=names,
            verdicts=verdicts,
            left_out=self._losses(),
            notes=[*self._notes, *filter(None, notes), *self._complaints()],
            high=high,
        )

    def _read_rows(self, progress: Progress) -> None:
        reading, file, times = self._reading, self._source.file, self._times
        optional = [reading.date, reading.type, reading.priority, self._stand_in]
        filtered = [each.column for each in self._filters]
        named = [reading.time, reading.label, *filtered, *optional, *self._witnessed]
        columns = list(dict.fromkeys(filter(None, named)))
        time, label = map(columns.index, named[:2])
        date, verdict, priority, stand_in = (columns.index(c) if c else None for c in optional)
        tests = [(columns.index(each.column), each.passes, each.reason) for each in self._filters]
        # A JSON log may not show a field until late, so it is only missing if it never does.
        unseen = [place for place, column in enumerate(columns) if not file.has(column)]
        lines, dates = self._lines, 0
        for line, cells, flaw in file.rows(columns, progress):
            if flaw:
                self._leave_out(flaw, line)
                continue
            if unseen:
                unseen = [place for place in unseen if not cells[place]]
            for place, passes, reason in tests:
                if not passes(cells[place]):
                    self._leave_out(reason, line).asked = True
                    break
            else:
                name = cells[label]
                if not name[:1].isalnum() and not (name := self._odd_label(cells, label, stand_in)):
                    self._leave_out(NO_LABEL, line)
                    continue
                try:
                    times.add(cells[time], line, "" if date is None else cells[date])
                except BadTime as reason:
                    example = cells[time] if date is None else f"{cells[date]} {cells[time]}"
                    self._leave_out(str(reason), line, example)
                    continue
                self._labels.add(name)
                if verdict is not None:
                    self._verdicts.add(cells[verdict])
                if priority is not None:
                    self._priorities.add(cells[priority])
                row = len(lines)
                if (
                    row < _WITNESSED_ROWS
                    or not row % _WITNESSED_ROWS
                    or dates < len(times.date_codes)
                ):
                    dates = len(times.date_codes)
                    for column, seen in self._witnessed.items():
                        seen.append((row, cells[columns.index(column)][:200]))
                lines.append(line)
                if row >= limits.MAX_LOG_ALERTS:
                    most = f"{limits.MAX_LOG_ALERTS:,} alerts"
                    raise InputError(f"the log is past the limit of {most}. Use a part of it.")
        excused = self._source.known.label, self._stand_in
        if missing := [columns[place] for place in unseen if columns[place] not in excused]:
            raise no_such_column(missing[0], file.columns, "")

    def _odd_label(self, cells: Sequence[str], label: int, stand_in: int | None) -> str:
        """For a label that does not start with a letter or a digit, and so may be empty."""
        if as_typed(clean(cells[label].strip()[:300])).strip():
            return cells[label]
        if stand_in is not None and clean(cells[stand_in][:300]):
            self._stood_in += 1
            return cells[stand_in]
        return as_typed(clean(self._reading.empty_label))

    def _witnesses(self) -> list[Witness]:
        found = []
        for column, seen in self._witnessed.items():
            times = Times(Reading())
            rows = [seen[place][0] for place in times.add_readable(text for _, text in seen)]
            with suppress(InputError):
                readings = [each.times for each in times.interpretations()] if rows else []
                found.append(Witness(column, np.array(rows, dtype=np.intp), readings))
        return found

    def _leave_out(self, reason: str, line: int, example: str = "", rows: int = 1) -> LeftOut:
        if reason not in self._left_out:
            self._left_out[reason] = LeftOut(reason, line, example[:200])
        self._left_out[reason].rows += rows
        return self._left_out[reason]

    def _losses(self) -> list[LeftOut]:
        return sorted(self._left_out.values(), key=lambda group: -group.rows)

    def _complaints(self) -> list[str]:
        return list(filter(None, (each.complaint() for each in self._filters)))

    def _require_alerts(self, count: int) -> None:
        if count >= 2:
            return
        groups = self._losses()
        mends = self._complaints() + [group.mend for group in groups if not group.asked][:1]
        raise InputError(
            f"a rhythm takes at least two alerts, and the log has {count}. "
            + (f"Left out: {'; '.join(map(str, groups))}. " if groups else "")
            + (" ".join(mends) or "Check the file, the columns and the filters.")
        )

    def _in_order(self, times: Floats) -> Ints:
        """Alerts that share a time keep the order in which they were logged."""
        unread = np.isnan(times)
        middle = 0 if unread.all() else np.median(times[~unread])
        far = np.abs(times - middle) > _FAR_FROM_THE_REST
        for reason, lost in ((UNREADABLE, unread), (FAR_OFF, far)):
            if lost.any():
                self._leave_out(reason, self._lines[int(lost.argmax())], rows=int(lost.sum()))
        rows = np.flatnonzero(~(far | unread))
        steps = np.diff(times[rows])
        if (steps < 0).any():
            self._notes.append("The rows were not in order of time, and were sorted.")
            if not (steps > 0).any():
                rows = rows[::-1]
        return rows[np.argsort(times[rows], kind="stable")]
