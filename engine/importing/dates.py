"""The date of a timestamp, in each order in which it could be read."""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import NamedTuple

ORDERS = "day-first", "month-first", "year-first"
# A date with no year is put in this one, which has a 29 February.
NO_YEAR = 1904

_EPOCH = date(1970, 1, 1)
_SERIAL_OF_THE_EPOCH = 25_569
# How the names start in English, German, French, Spanish, Italian, Portuguese and Dutch.
MONTHS = (
    "jan ene gen", "feb fev", "mar mrz maa mrt", "apr avr abr", "may mai mag mei", "jun juin giu",
    "jul juil lug", "aug aou ago", "sep set", "oct okt ott out", "nov", "dec dez dic",
)  # fmt: skip
_MONTH_OF = {start: k + 1 for k, starts in enumerate(MONTHS) for start in starts.split()}
_FILLERS = (
    *("mon", "tue", "wed", "thu", "fri", "sat", "sun", "t", "at", "st", "nd", "rd", "th"),
    *("utc", "gmt", "z", "de", "um", "uhr", "kl", "klo", "г", "年", "月", "日", "년", "월", "일"),
)


class Date(NamedTuple):
    """`days` since 1970 in each of the `ORDERS`; None where that reading is no date."""

    days: tuple[int | None, ...]
    yearless: bool = False
    dotted: bool = False

    @property
    def is_readable(self) -> bool:
        return self.days != _NO_DATE.days


_NO_DATE = Date((None,) * len(ORDERS))


@lru_cache(maxsize=4096)
def parse_date(text: str) -> Date:
    """`text` is in lower case, and holds no time of day."""
    if serial := re.fullmatch(r"([3-6]\d{4})(?:[.,]\d*)?", text, re.ASCII):
        return _certain(int(serial[1]) - _SERIAL_OF_THE_EPOCH)
    digits = re.findall(r"[0-9]+", text)
    words = re.findall(r"[^\W\d_]+", text)
    words = [word for word in words if word[:3] not in _FILLERS]
    if len(words) == 1 and len(digits) in (1, 2):
        return _named(words[0], digits, day_leads=text[0].isdigit())
    if not words and len(digits) == 1:
        return _compact(digits[0])
    if words or len(digits) not in (2, 3):
        return _NO_DATE
    first, second, *rest = digits
    if not rest:
        by_month = _days("", first, second)
        return Date((_days("", second, first), by_month, by_month), True, "." in text)
    if len(first) == 4:
        return _certain(_days(*digits))
    readings = _days(rest[0], second, first), _days(rest[0], first, second), _days(*digits)
    return Date(readings, dotted="." in text)


def _certain(days: int | None, yearless: bool = False) -> Date:
    return Date((days,) * len(ORDERS), yearless)


def _named(word: str, digits: list[str], day_leads: bool) -> Date:
    plain = unicodedata.normalize("NFD", word).encode("ascii", "ignore").decode()
    month = str(_MONTH_OF.get(plain[:3]) or _MONTH_OF.get(plain[:4], 0))
    day, *year = digits[::-1] if len(digits[0]) == 4 else digits
    days = _days("".join(year), month, day)
    if day_leads and year and len(year[0]) == 2:
        return Date((days, days, _days(day, month, year[0])))
    return _certain(days, not year)


def _compact(digits: str) -> Date:
    """A spreadsheet drops the leading zero of 04032025."""
    if len(digits) not in (6, 7, 8):
        return _NO_DATE
    if len(digits) == 6:
        return parse_date(f"{digits[:2]}/{digits[2:4]}/{digits[4:]}")
    digits = digits.zfill(8)
    if digits[:2] in ("19", "20") and (days := _days(digits[:4], digits[4:6], digits[6:])):
        return _certain(days)
    if digits[4:6] not in ("19", "20"):
        return _NO_DATE
    return parse_date(f"{digits[:2]}/{digits[2:4]}/{digits[4:]}")


def _days(year: str, month: str, day: str) -> int | None:
    if len(year) not in (0, 2, 4) or len(day) > 2:
        return None
    number = int(year) if year else NO_YEAR
    if len(year) == 2:
        number += 2000 if number < 70 else 1900
    try:
        return (date(number, int(month), int(day)) - _EPOCH).days
    except (ValueError, OverflowError):
        return None
