"""What stands beside a scenario's text: its summary, and the texts that it may replace."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from console.widgets.basics import button, column, label, restyle, scrolling
from console.widgets.entries import Entry, EntryList
from engine.errors import InputError
from engine.files.words import fold
from engine.review.suitability import Review
from engine.review.summary import summarise
from engine.scenario.scenario import Scenario
from engine.scenario.texts import default_texts


class SummaryPane(QWidget):
    """While the text has a mistake, the last good summary stays, greyed."""

    def __init__(self) -> None:
        super().__init__()
        self.verdict, self.findings = label("Checking…", "verdict"), label()
        self._parts = {
            name: (label(name, "strong"), label()) for name in ("Blocks", "Study", "Alerts")
        }
        parts = (column(*part, spacing=3) for part in self._parts.values())
        area = scrolling(column(self.verdict, self.findings, *parts, None))
        area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setLayout(column(area))

    def show_review(self, scenario: Scenario, review: Review) -> None:
        count = len(review.warnings)
        warned = f"! Valid, with {count} {'warning' if count == 1 else 'warnings'}"
        self._judge(warned if count else "✓ Valid, with no warnings", passed=not count)
        findings = [f"Warning: {text}" for text in review.warnings]
        findings += [f"Note: {text}" for text in review.notes]
        self.findings.setText("\n\n".join([*findings, review.verdict]))
        summary = summarise(scenario)
        for name, (heading, lines) in self._parts.items():
            lines.setText("\n".join(summary.get(name, [])))
            for widget in (heading, lines):
                widget.setEnabled(True)
                widget.setVisible(name in summary)

    def show_mistake(self, error: InputError) -> None:
        self._judge("✗ Not valid yet", passed=False)
        self.findings.setText(str(error))
        for heading, lines in self._parts.values():
            heading.setVisible(bool(lines.text()))
            heading.setEnabled(False)
            lines.setEnabled(False)

    def _judge(self, words: str, *, passed: bool) -> None:
        self.verdict.setText(words)
        restyle(self.verdict, passed=passed)


class TextsPane(QWidget):
    """`chosen` carries the key of a text to replace."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.search = QLineEdit(placeholderText="Search for any words that a participant sees")
        self.search.setAccessibleName("Search the texts")
        self.list = EntryList("Texts", wrap=True)
        self.replace_button = button("Replace this text", self._choose)
        hint = label("It is added to the [text] table. Keep any {names} in braces.", "note")
        self.setLayout(column(self.search, (self.list, 1), hint, self.replace_button, spacing=8))
        self.search.textChanged.connect(self._fill)
        self.search.returnPressed.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        self.setFocusProxy(self.search)
        self._fill()

    def _fill(self) -> None:
        words = fold(self.search.text()).split()
        found = [
            Entry(key, key, text)
            for key, text in default_texts().items()
            if all(word in fold(f"{key} {text}") for word in words)
        ]
        self.list.fill(found)
        self.replace_button.setEnabled(bool(found))

    def _choose(self) -> None:
        for key in self.list.selected():
            self.chosen.emit(key)
