"""An experimenter's text with bold, italics, lists and headings. It can load or link nothing."""

import unicodedata
from functools import cache

from markdown_it import MarkdownIt
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from console.widgets.basics import label

_STYLE = (
    "<style>h1 { font-size: x-large } h2, h3 { font-size: large } li { margin-top: 3px }</style>"
)


def prose(markdown: str) -> QLabel:
    widget = label("", "lead")
    widget.setTextFormat(Qt.TextFormat.RichText)
    widget.setText(as_html(markdown))
    return widget


def as_html(markdown: str) -> str:
    """All else, such as HTML, a link or an image, stays as it was typed."""
    parser = _parser()
    tokens = parser.parse(markdown)
    for place, token in enumerate(tokens):
        if token.nesting == 1:
            words = next((each.content for each in tokens[place : place + 9] if each.content), "")
            token.attrSet("dir", "rtl" if is_right_to_left(words) else "ltr")
    return _STYLE + str(parser.renderer.render(tokens, parser.options, {}))


def is_right_to_left(text: str) -> bool:
    """By its first letter, as Unicode has it."""
    kinds = (unicodedata.bidirectional(character) for character in text)
    return next((kind != "L" for kind in kinds if kind in ("L", "R", "AL")), False)


@cache
def _parser() -> MarkdownIt:
    rules = ["heading", "list", "emphasis", "newline", "escape"]
    return MarkdownIt("zero", {"breaks": True}).enable(rules)
