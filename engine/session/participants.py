"""Who has taken part so far, and who is next."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.scenario.scenario import Scenario
from engine.scenario.schema import Document
from engine.session.plan import Header

_UNNAMED = Document.model_fields["name"].default
_NUMBERED_CODE = re.compile(r"(.*?)([0-9]{1,7})")


class Participant(NamedTuple):
    code: str
    number: int


def next_participant(sessions: Sequence[Header], scenario: Scenario) -> Participant:
    """The number after this scenario's highest, and a code that nobody has, in the same style.

    Gaps are left alone, since they may be numbers that another computer is running.
    """
    last = max(people_in(sessions, scenario), key=lambda person: person.number, default=None)
    number = last.number + 1 if last else 1
    prefix, digits, count = "P", 2, number
    if last and (style := _NUMBERED_CODE.fullmatch(last.code)):
        prefix, digits, count = style[1], len(style[2]), int(style[2]) + 1
    taken = {header.participant.casefold() for header in sessions if not header.simulated}
    while (code := f"{prefix}{count:0{digits}d}").casefold() in taken:
        count += 1
    return Participant(code, number)


def people_in(sessions: Iterable[Header], scenario: Scenario) -> list[Participant]:
    """Everyone with a session of the scenario of this name. Simulations are nobody."""
    people = (
        Participant(header.participant, header.number)
        for header in sessions
        if not header.simulated and scenario_name(header) == scenario.name
    )
    return list(dict.fromkeys(people))


def repeat_notice(sessions: Iterable[Header], scenario: Scenario, code: str) -> str:
    """Words for a code that has taken part in this study before. Otherwise nothing."""
    return repeat_of(sessions, scenario.name, code) if scenario.document.is_study else ""


def repeat_of(sessions: Iterable[Header], name: str, typed: str) -> str:
    code = unicodedata.normalize("NFC", typed).strip()
    codes = {h.participant for h in sessions if not h.simulated and scenario_name(h) == name}
    if code in codes:
        return f"{code} has already taken part in {name}. A report counts one code as one person."
    alike = (known for known in sorted(codes) if known.casefold() == code.casefold())
    return next(
        (f"{k} has already taken part in {name}. {code} is another code." for k in alike), ""
    )


def scenario_name(header: Header) -> str:
    return str(header.scenario.get("name", _UNNAMED))
