"""Numbers as people type them: decimal commas, grouped thousands, typographic signs."""

import math
import re
import unicodedata

from engine.errors import quoted

_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?\d{1,3}([.,' ’])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"\s*[-+]?[1-9]\d{0,2}[.,]\d{3}\s*")
_ZERO_DECIMALS = re.compile(r"(-?\d+)[.,]0+", re.ASCII)
NOT_A_NUMBER = "NaN is not a usable number. Put a number in its place."
INFINITE = "an infinite value cannot be used. Put a finite number in its place."


def parse_number(text: str) -> float:
    """A lone comma or point is the decimal mark. Raises ValueError, with the cause and mend."""
    typed = text.strip()
    if not typed.isascii():
        typed = unicodedata.normalize("NFKC", typed).replace("−", "-")
    if len(typed) < 400 and _PLAIN.fullmatch(typed):
        return finite(float(typed.replace(",", ".")))
    if grouped := _GROUPED.fullmatch(typed):
        return finite(float(typed.replace(grouped[1], "").replace(",", ".")))
    if (word := typed.lower().lstrip("+-")) in ("nan", "inf", "infinity", "∞"):
        raise ValueError(NOT_A_NUMBER if word == "nan" else INFINITE)
    raise ValueError(f"{quoted(text)} is not a number. Write one such as 2 or 0.5.")


def finite(number: float) -> float:
    if not math.isfinite(number):
        raise ValueError(NOT_A_NUMBER if math.isnan(number) else INFINITE)
    return number


def could_be_thousands(text: str) -> bool:
    """1,234 is a little over one in Berlin, and over a thousand in Boston."""
    return bool(_EITHER_WAY.fullmatch(text))


def either_way(text: str) -> str:
    whole, part = re.split("[.,]", text.strip())
    return f"{quoted(text)} could mean {whole}.{part} or {whole}{part}."


def without_zero_decimals(text: str) -> str:
    """A spreadsheet may save the whole number 4 as 4.00 or 4,0."""
    return whole[1] if (whole := _ZERO_DECIMALS.fullmatch(text)) else text
