"""Controls that each show and change one setting of a draft."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QPlainTextEdit, QWidget

from console.screens.editor.draft import Changes, ScenarioDraft
from console.widgets.basics import check_box, column, label, restyle
from engine.files.numbers import could_be_thousands, parse_number
from engine.files.toml_outline import KeyPath
from engine.scenario.fields import tidy

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\u2028\u2029\ud800-\udfff]")


@dataclass(frozen=True)
class Setting:
    """`usual` holds where the key is left out. `read` and `write` replace its plain handling."""

    draft: ScenarioDraft
    path: KeyPath
    usual: Callable[[], Any] = lambda: None
    read: Callable[[], Any] | None = None
    write: Callable[[Any], Changes] | None = None

    def value(self) -> Any:
        return self.read() if self.read else self.draft.get(*self.path)

    def in_effect(self) -> Any:
        return tidy(self.usual() if self.value() is None else self.value())

    def changes(self, value: Any) -> Changes:
        return self.write(value) if self.write else {self.path: value}


class Field(QWidget):
    """A control under its caption. It is in view only while `applies`."""

    mend = ""  # Said in place of the file's own message, where the field has other units.

    def __init__(self, caption: str, setting: Setting, control: QWidget, hint: str = "") -> None:
        super().__init__()
        self.caption, self.setting, self.control = caption, setting, control
        self.applies: Callable[[], object] = lambda: True
        self._is_writing = False
        control.setAccessibleName(caption)
        above = [] if isinstance(self, Flag) else [label(caption, "strong")]
        below = [label(hint, "note")] if hint else []
        self.setLayout(column(*above, control, *below, None, spacing=3))
        self.setFocusProxy(control)

    def only_if(self, applies: Callable[[], object]) -> "Field":
        self.applies = applies
        return self

    def refresh(self) -> None:
        self.setHidden(not self.applies())
        if not self._is_writing:
            with QSignalBlocker(self.control):
                self.show_value(self.setting.value())

    def mark(self, mistaken: bool) -> None:
        if bool(self.control.property("mistaken")) != mistaken:
            restyle(self.control, mistaken=mistaken)

    def show_value(self, value: Any) -> None:
        raise NotImplementedError

    def write(self, value: Any) -> None:
        self._is_writing = True
        self.setting.draft.change(lambda: self.setting.changes(value), by=self)
        self._is_writing = False


class Line(Field):
    """Emptied, it leaves its key out, unless that is `required`."""

    def __init__(
        self, caption: str, setting: Setting, hint: str = "", required: bool = False
    ) -> None:
        self._box, self._required = QLineEdit(), required
        super().__init__(caption, setting, self._box, hint)
        self._box.setMinimumWidth(40)
        self._box.textEdited.connect(lambda typed: self.write(self.parsed(_printable(typed))))
        self._box.editingFinished.connect(setting.draft.end_run)

    def parsed(self, typed: str) -> Any:
        return typed if typed.strip() or self._required else None

    def shown(self, value: Any) -> str:
        return "" if value is None else str(value)

    def show_value(self, value: Any) -> None:
        self._box.setPlaceholderText(self.shown(self.setting.usual()))
        if self._box.text() != self.shown(value):
            self._box.setText(self.shown(value))
            self._box.setCursorPosition(0)


class Number(Line):
    """What is no number goes in as it was typed, so that the check can say what is wrong."""

    scale = 1

    def parsed(self, typed: str) -> Any:
        with suppress(ValueError):
            if not ("," in typed and could_be_thousands(typed)):
                return tidy_number(parse_number(typed.strip().removesuffix("%")) / self.scale)
        return typed.strip() or None

    def shown(self, value: Any) -> str:
        is_number = isinstance(value, int | float) and abs(value) < 1e300
        return f"{value * self.scale:.12g}" if is_number else super().shown(value)


class Percent(Number):
    scale, mend = 100, "Type a percentage within its range, such as 60."


class Paragraphs(Field):
    def __init__(self, caption: str, setting: Setting, hint: str = "", lines: int = 5) -> None:
        self._box = QPlainTextEdit(tabChangesFocus=True)
        super().__init__(caption, setting, self._box, hint)
        self._box.setFixedHeight(round(lines * 1.25 * self._box.fontMetrics().height()) + 12)
        self._box.textChanged.connect(lambda: self.write(self.parsed(self._typed())))

    def parsed(self, typed: str) -> Any:
        return typed if typed.strip() else None

    def shown(self, value: Any) -> str:
        return "" if value is None else str(value)

    def show_value(self, value: Any) -> None:
        if self._typed() != self.shown(value):
            self._box.setPlainText(self.shown(value))

    def _typed(self) -> str:
        return _printable(re.sub("[\u2028\u2029]", "\n", self._box.document().toRawText()))


class LineList(Paragraphs):
    """A list, with one entry on each line."""

    def parsed(self, typed: str) -> Any:
        return [line.strip() for line in typed.split("\n") if line.strip()] or None

    def shown(self, value: Any) -> str:
        return "\n".join(map(str, value)) if isinstance(value, list) else super().shown(value)


class Flag(Field):
    def __init__(self, caption: str, setting: Setting, hint: str = "") -> None:
        self._box = check_box(caption)
        super().__init__(caption, setting, self._box, hint)
        self._box.toggled.connect(self.write)

    def show_value(self, value: Any) -> None:
        self._box.setChecked(self.setting.in_effect() in (True, "true"))


class Menu(QComboBox):
    """It takes little room, and scrolling a form past it changes nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Choice(Field):
    """`options` are by value. With `inherits`, one more leaves the key out."""

    def __init__(
        self, caption: str, setting: Setting, options: Mapping[str, str], inherits: bool = False
    ) -> None:
        self._box, self._options, self._inherits = Menu(), options, inherits
        super().__init__(caption, setting, self._box)
        self._box.currentIndexChanged.connect(lambda: self.write(self._box.currentData()))

    def show_value(self, value: Any) -> None:
        options: dict[Any, str] = dict(self._options)
        if self._inherits:
            usual = options.get(str(tidy(self.setting.usual())))
            options = {None: f"As usual: {usual.lower()}" if usual else "As usual"} | options
        current = tidy(value) if self._inherits else self.setting.in_effect()
        current = None if current is None else str(current)
        options.setdefault(current, str(current or ""))
        self._box.clear()
        for key, words in options.items():
            self._box.addItem(words, key)
        self._box.setCurrentIndex(list(options).index(current))


def tidy_number(number: float) -> float:
    """As a person would type it: without a last digit that arithmetic left, or a needless .0."""
    rounded = float(f"{number:.12g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def _printable(typed: str) -> str:
    return _UNPRINTABLE.sub(" ", typed)
