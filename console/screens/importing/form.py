"""The choices of an import, as a form."""

import re
from dataclasses import replace
from typing import TypeVar, cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from console.screens.importing.fields import SEVERAL, ChoiceField, TextField
from console.screens.importing.filters import FilterList
from console.widgets.basics import check_box, label, row
from engine.errors import printable
from engine.importing import options
from engine.importing.options import DateOrder, Reading, RowOrder, Shaping
from engine.importing.outline import Outline

_PACES = {"Playable by people": "playable", "The log's own": "own"}
_ORDERS = {"Detect": "", "Day first": "day-first", "Month first": "month-first"}
_ORDERS |= {"Year first": "year-first"}
_ROW_ORDERS = {"Detect": "", "Oldest first": "oldest-first", "Newest first": "newest-first"}
_ROW_ORDERS |= {"Unsorted": "unsorted"}
_UNITS = {"Detect": "", "Seconds": "s", "Milliseconds": "ms", "Microseconds": "us"}
_UNITS |= {"Nanoseconds": "ns", "Minutes": "min", "Hours": "h", "Spreadsheet days": "days"}
_UNITS |= {"Days × 1,000,000": "microdays", "Ticks of 100 ns": "ticks", "Another": "other"}
_FLAG = re.compile(r"(?<![\w-])--([a-z-]+)(?: (%\S*\w|[\w.-]*\w))?")

Field = TypeVar("Field", ChoiceField, TextField, QCheckBox)


class ImportForm(QWidget):
    """`fields` has one for each flag of `idos import` that shapes the result."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, QWidget] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 6, 0)
        self._form.setVerticalSpacing(6)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        add = self._add
        self._heading("Columns")
        self.sheet = add(ChoiceField("Sheet"), "sheet")
        self.time, self.label = add(ChoiceField("Time"), "time"), add(ChoiceField("Label"), "label")
        self.type = add(ChoiceField("Verdict"), "type")
        self.feint = add(TextField("A feint's verdict", SEVERAL), "feint")
        self.real = add(TextField("A real one's", "Any other"), "real")
        self.priority = add(ChoiceField("Priority"), "priority")
        self.high = add(TextField("High priority is", "Such as High, 1 or >=7"), "high")
        self.filters = FilterList()
        self.filters.setAccessibleName("Filter")
        self.filters.changed.connect(self._change)
        self._form.addRow(self.filters)
        self.fields |= {"keep": self.filters, "drop": self.filters}
        self._heading("Scenario")
        self.name = add(TextField("Name", "The log's"), "name")
        self.chance = add(TextField("Feint probability"), "feint-probability")
        self.max_labels = add(
            TextField("Labels at most", f"{options.USUAL_MAX_LABELS}"), "max-labels"
        )
        self.period = add(TextField("Period", "To suit the pace"), "period")
        self.pace = add(ChoiceField("Pace", _PACES), "playable")
        self.factor = add(TextField("Times as fast"), "pace")
        self.mean_gap = add(TextField("Mean gap (s)"), "mean-gap")
        self.min_gap = add(TextField("Shortest gap (s)"), "min-gap")
        self.max_gap = add(TextField("Longest gap (s)"), "max-gap")
        self.clues = add(check_box("Fit feints and real attacks apart", checked=True), "no-clues")
        self._heading("If the log is misread")
        self.date = add(ChoiceField("Date column"), "date")
        self.date_order = add(ChoiceField("Date order", _ORDERS), *filter(None, _ORDERS.values()))
        self.row_order = add(ChoiceField("Order of rows", _ROW_ORDERS), "row-order")
        self.time_unit = add(ChoiceField("Time unit", _UNITS), "time-unit")
        self.unit_length = add(TextField("Its length (s)", "Such as 0.01"))
        self.time_format = add(TextField("Time format", "%d/%m/%Y %H:%M:%S"), "time-format")
        self.empty_label = add(TextField("Label if empty", "Leave the row out"), "empty-label")
        self.encoding = add(TextField("Encoding", "Detect"), "encoding")
        self.ragged = add(check_box("Keep rows with extra cells"), "ragged")
        self._adapt()

    def offer(self, outline: Outline) -> None:
        """Fill the lists with a log's columns."""
        columns = {printable(column): column for column in outline.columns}
        self.time.offer({"Choose…": ""} | columns, outline.time)
        self.label.offer({"Choose…": ""} | columns, outline.label)
        for box in (self.type, self.priority, self.date):
            box.offer({"(none)": ""} | columns)
        self.filters.offer({"Choose…": ""} | columns)
        self.sheet.offer({"Detect": ""} | {printable(name): name for name in outline.sheets})
        self._adapt()

    def reading(self) -> Reading:
        judged, unit = bool(self.type.value), self.time_unit.value
        return Reading(
            time=self.time.value,
            label=self.label.value,
            type=self.type.value,
            feint=self.feint.several() if judged else (),
            real=self.real.several() if judged else (),
            priority=self.priority.value,
            high=self.high.several() if self.priority.value else (),
            keep=self.filters.rules("keep"),
            drop=self.filters.rules("drop"),
            date=self.date.value,
            date_order=cast(DateOrder, self.date_order.value),
            row_order=cast(RowOrder, self.row_order.value),
            time_unit=self.unit_length.value if unit == "other" else unit,
            time_format=self.time_format.value,
            empty_label=self.empty_label.value,
            encoding=self.encoding.value,
            ragged=self.ragged.isChecked(),
            sheet=self.sheet.value,
        )

    def shaping(self) -> Shaping:
        most = self.max_labels.whole_number()
        shaping = Shaping(
            name=self.name.text(),
            feint_probability=self.chance.number(),
            period=self.period.whole_number(),
            pace=self.factor.number(),
            mean_gap=self.mean_gap.number(),
            min_gap=self.min_gap.number(),
            max_gap=self.max_gap.number(),
            clues=self.clues.isChecked(),
        )
        shaping = shaping if most is None else replace(shaping, max_labels=most)
        return shaping.playable() if self.pace.value == "playable" else shaping

    def in_its_words(self, message: object) -> str:
        """The engine speaks of flags. Here each is the name of a field, with any value for it."""

        def field_name(found: re.Match[str]) -> str:
            flag, value = found[1], found[2] or ""
            if not (field := self.fields.get(flag)):
                return found[0]
            name = field.text() if isinstance(field, QCheckBox) else field.accessibleName()
            if isinstance(field, ChoiceField) and field in (
                self.date_order,
                self.row_order,
                self.time_unit,
            ):
                if (at := field.findData(flag)) > 0:
                    return f"“{name}: {field.itemText(at)}”{found[0].removeprefix(f'--{flag}')}"
                if (at := field.findData(value)) > 0:
                    return f"“{name}: {field.itemText(at)}”"
            return f"“{name}”{found[0].removeprefix(f'--{flag}')}"

        return _FLAG.sub(field_name, re.sub(r" \(--[a-z, -]+\)", "", str(message)))

    def field_named_in(self, message: object) -> QWidget | None:
        named = (self.fields.get(flag) for flag, _ in _FLAG.findall(str(message)))
        return next(filter(None, named), None)

    def _change(self) -> None:
        self._adapt()
        self.changed.emit()

    def _adapt(self) -> None:
        """Show only what applies, and what each empty field stands for."""
        judged = bool(self.type.value)
        for field, shown in (
            *((field, judged) for field in (self.feint, self.real, self.clues)),
            (self.sheet, self.sheet.count() > 2),
            (self.high, bool(self.priority.value)),
            (self.unit_length, self.time_unit.value == "other"),
        ):
            self._form.setRowVisible(field, shown)
        assumed = f"{options.USUAL_FEINT_PROBABILITY}, assumed"
        self.chance.setPlaceholderText("From the verdicts" if judged else assumed)
        playable, usual = self.pace.value == "playable", Shaping().playable()
        self.factor.setPlaceholderText("To suit the mean gap" if playable else "1")
        for gap, seconds in (
            (self.mean_gap, usual.mean_gap),
            (self.min_gap, usual.min_gap),
            (self.max_gap, usual.max_gap),
        ):
            gap.setPlaceholderText(f"{seconds:g}" if playable else "The log's")

    def _heading(self, text: str) -> None:
        heading = row(label(text, "strong"))
        heading.setContentsMargins(0, 8 if self._form.rowCount() else 0, 0, 0)
        self._form.addRow(heading)

    def _add(self, field: Field, *flags: str) -> Field:
        self.fields |= dict.fromkeys(flags, field)
        if isinstance(field, QCheckBox):
            field.toggled.connect(self._change)
            self._form.addRow(field)
            return field
        signal = field.activated if isinstance(field, ChoiceField) else field.editingFinished
        signal.connect(self._change)
        self._form.addRow(field.accessibleName(), field)
        return field
