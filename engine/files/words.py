"""When two typed words are the same word."""

import re
import unicodedata
from functools import lru_cache

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_QUOTATION = re.compile(r"'[^']+'\W")
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b\ufeff\ud800-\udfff]")


def clean(text: str) -> str:
    """The text as it looks: without stray spaces or control codes, and with accents composed."""
    if not text.isprintable():
        text = _INVISIBLE.sub(" ", _COLOUR_CODE.sub("", text))
    return " ".join(unicodedata.normalize("NFC", text).split())


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """What headers, keys and keywords are compared by: no letter case, no full-width forms."""
    return clean(unicodedata.normalize("NFKC", text)).casefold()


def as_typed(cell: str) -> str:
    """Without what tells a spreadsheet that a cell is text: '007 or ="007"."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    if cell.startswith("'") and not _QUOTATION.match(cell):
        return cell[1:].removesuffix("'")
    return cell
