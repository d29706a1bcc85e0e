"""A text box for TOML: coloured, with numbered lines, and able to point at one."""

import re

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit, QWidget

from assets import palette
from console.theme import MONO, families

_TOKENS = re.compile(
    r"""(?P<table>^\s*\[[^=#]*\]\s*$) | (?P<comment>\#.*) | (?P<opening>"{3}(?!.*"{3}).*)
      | (?P<text>"(?:[^"\\]|\\.)*+"?) | (?P<number>(?<![\w.])(?:-?\d[\d.e_-]*+|true|false)\b)""",
    re.VERBOSE,
)
_COLOURS = {
    "table": palette.INK,
    "comment": palette.MUTED,
    "opening": palette.GOOD,
    "text": palette.GOOD,
    "number": palette.ACCENT,
}
_IN_LONG_TEXT = 1


class TomlEdit(QPlainTextEdit):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.setAccessibleName("The scenario's text")
        self.setTabChangesFocus(True)
        self.setStyleSheet(f"QPlainTextEdit {{ font-family: {families(MONO)}; }}")
        self._margin = _LineNumbers(self)
        self._colours = _Colours(self.document())
        self.setPlainText(text)
        self.updateRequest.connect(self._fit_margin)

    def text(self) -> str:
        """As typed: `toPlainText` would turn no-break spaces into plain ones."""
        return self.document().toRawText().replace("\u2029", "\n").replace("\u2028", "\n")

    def go_to(self, line: int) -> None:
        cursor = self._cursor_at(line)
        cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock)
        self.setTextCursor(cursor)
        self.centerCursor()
        self.setFocus()

    def insert_after(self, line: int, text: str) -> None:
        """As one step that can be undone."""
        self.go_to(line)
        self.insertPlainText(f"\n{text}")
        self.centerCursor()

    def become(self, text: str, joined: bool) -> None:
        """As one step that can be undone, or as part of the last."""
        old = self.text()
        if text == old:
            return
        same = _shared_start(old, text)
        tail = _shared_start(old[same:][::-1], text[same:][::-1])
        cursor = QTextCursor(self.document())
        cursor.joinPreviousEditBlock() if joined else cursor.beginEditBlock()
        cursor.setPosition(_in_utf16(old[:same]))
        cursor.setPosition(_in_utf16(old[: len(old) - tail]), QTextCursor.MoveMode.KeepAnchor)
        cursor.insertText(text[same : len(text) - tail])
        cursor.endEditBlock()

    def mark(self, line: int) -> None:
        """Tint a line that holds a mistake; 0 for none."""
        mark, tint = QTextEdit.ExtraSelection(), QColor(palette.ALERT)
        tint.setAlpha(90)
        mark.cursor = self._cursor_at(line)
        mark.format.setBackground(tint)
        mark.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
        self.setExtraSelections([mark] if line else [])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_margin()

    def _cursor_at(self, line: int) -> QTextCursor:
        number = min(max(line, 1), self.blockCount()) - 1
        return QTextCursor(self.document().findBlockByNumber(number))

    def _fit_margin(self) -> None:
        width = self.fontMetrics().horizontalAdvance(f"00{max(100, self.blockCount())}")
        if width != self.viewportMargins().left():
            self.setViewportMargins(width, 0, 0, 0)
        inside = self.contentsRect()
        self._margin.setGeometry(inside.left(), inside.top(), width, inside.height())
        self._margin.update()


class _LineNumbers(QWidget):
    def __init__(self, edit: TomlEdit) -> None:
        super().__init__(edit)
        self._edit = edit

    def paintEvent(self, event: QPaintEvent) -> None:
        edit, block = self._edit, self._edit.firstVisibleBlock()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(palette.PANEL))
            painter.setFont(edit.font())
            painter.setPen(QColor(palette.MUTED))
            while block.isValid():
                top = round(edit.blockBoundingGeometry(block).top() + edit.contentOffset().y())
                if top > self.height():
                    break
                box = QRect(0, top, self.width() - 8, edit.fontMetrics().height())
                painter.drawText(box, Qt.AlignmentFlag.AlignRight, str(block.blockNumber() + 1))
                block = block.next()


class _Colours(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        if self.previousBlockState() == _IN_LONG_TEXT:
            self._colour(text, 0, len(text), "text")
            self.setCurrentBlockState(0 if '"""' in text else _IN_LONG_TEXT)
            return
        self.setCurrentBlockState(0)
        for token in _TOKENS.finditer(text[:2000]):
            self._colour(text, *token.span(), token.lastgroup or "")
            if token["opening"]:
                self.setCurrentBlockState(_IN_LONG_TEXT)

    def _colour(self, text: str, start: int, end: int, kind: str) -> None:
        style = QTextCharFormat()
        style.setForeground(QColor(_COLOURS[kind]))
        style.setFontWeight(QFont.Weight.Bold if kind == "table" else QFont.Weight.Normal)
        style.setFontItalic(kind == "comment")
        start, end = _in_utf16(text[:start]), _in_utf16(text[:end])
        self.setFormat(start, end - start, style)


def _shared_start(first: str, second: str) -> int:
    differing = (k for k, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differing, min(len(first), len(second)))


def _in_utf16(text: str) -> int:
    """A length as Qt counts it, where an emoji is two."""
    return len(text.encode("utf-16-le", "replace")) // 2
