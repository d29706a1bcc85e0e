"""Choosing a trigger box's port and speed, and trying them out."""

from PySide6.QtGui import QIntValidator
from PySide6.QtWidgets import QComboBox, QWidget

from console.options import HIGHEST_BAUD, LOWEST_BAUD, USUAL_BAUD, LaunchOptions
from console.outputs.triggers import Triggers, ports
from console.widgets.background import in_background
from console.widgets.basics import button, column, label, restyle, row
from engine.errors import InputError
from engine.session.markers import CODES
from engine.session.plan import require_within

_NONE = "None"
_ABOUT = "For a USB trigger box. Choose its port, or type its name."


class _Ports(QComboBox):
    def showPopup(self) -> None:
        """A box may have been plugged in since."""
        self.offer(self.currentText())
        super().showPopup()

    def offer(self, chosen: str) -> None:
        self.clear()
        self.addItem(_NONE, "")
        for name, description in ports().items():
            self.addItem(f"{name}   {description}".strip(), name)
        self.setEditText(chosen)


class TriggerOptions(QWidget):
    def __init__(self, options: LaunchOptions) -> None:
        super().__init__()
        self.port, self.baud = _Ports(editable=True), QComboBox(editable=True)
        self.port.setAccessibleName("Trigger port")
        self.port.offer(options.triggers or _NONE)
        self.baud.setAccessibleName("Baud rate")
        self.baud.addItems([str(rate) for rate in (9600, 19_200, 57_600, USUAL_BAUD, 2_000_000)])
        self.baud.setValidator(QIntValidator(0, HIGHEST_BAUD, self))
        self.baud.setEditText(str(options.baud))
        self.test_button, self.verdict = button("Test", self._test), label(_ABOUT, "note")
        line = row((self.port, 3), label("Baud", wrap=False), (self.baud, 1), self.test_button)
        self.setLayout(column(label("Trigger port", "strong"), line, self.verdict, spacing=5))

    def chosen(self) -> tuple[str, int]:
        place, digits = (
            self.port.findText(typed := self.port.currentText()),
            self.baud.currentText(),
        )
        baud = int("".join(filter(str.isdecimal, digits)) or 0)
        require_within("the baud rate", baud, LOWEST_BAUD, HIGHEST_BAUD)
        return (self.port.itemData(place) or "") if place >= 0 else typed.strip(), baud

    def _test(self) -> None:
        try:
            name, baud = self.chosen()
            if not name:
                raise InputError("choose a port first.")
        except InputError as error:
            self._refuse(error)
        else:
            in_background(
                self, "Testing…", lambda _: _send_all(name, baud), self._pass, self._refuse
            )

    def _pass(self, _: None) -> None:
        self.verdict.setText(
            f"✓ Sent each of the {len(CODES)} codes. Look for them in your recorder."
        )
        restyle(self.verdict, role="good")

    def _refuse(self, error: InputError) -> None:
        self.verdict.setText(f"✕ {error.cause[0].upper()}{error.cause[1:]}")
        restyle(self.verdict, role="warning")


def _send_all(name: str, baud: int) -> None:
    triggers = Triggers(name, baud)
    for code in CODES.values():
        triggers.send(code)
    triggers.close()
    if not triggers.is_connected():
        raise InputError("the port opened, but did not take the codes. Check its cable.")
