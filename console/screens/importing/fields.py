"""The two kinds of field of the import form."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QSizePolicy

from engine.errors import InputError
from engine.files.numbers import parse_number

SEVERAL = "Several: part them with ;"


class ChoiceField(QComboBox):
    """`choices` map what is shown to what it means."""

    def __init__(self, name: str, choices: dict[str, str] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.offer(choices or {})

    @property
    def value(self) -> str:
        return self.currentData() or ""

    def offer(self, choices: dict[str, str], likely: str = "") -> None:
        """A choice that was made is kept, if it is still on offer."""
        before = self.value
        self.clear()
        for text, value in choices.items():
            self.addItem(text, value)
        wanted = before if before and before in choices.values() else likely
        self.setCurrentIndex(max(0, self.findData(wanted)))


class TextField(QLineEdit):
    def __init__(self, name: str, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder)
        self.setAccessibleName(name)

    @property
    def value(self) -> str:
        return self.text().strip()

    def several(self) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, self.text().split(";"))))

    def number(self) -> float | None:
        try:
            return parse_number(self.text()) if self.value else None
        except ValueError as error:
            raise InputError(str(error), place=self.accessibleName()) from error

    def whole_number(self) -> int | None:
        if (number := self.number()) is not None and not number.is_integer():
            raise InputError(f"{number:g} is not a whole number.", place=self.accessibleName())
        return None if number is None else int(number)
