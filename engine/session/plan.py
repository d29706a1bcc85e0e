"""What a session is going to be: who, which seed, and which blocks in which order."""

import secrets
import unicodedata
from collections.abc import Sequence
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from engine import limits
from engine.errors import InputError
from engine.scenario.defaults import defaults_of
from engine.scenario.fields import parse_period
from engine.scenario.loading import scenario_tables
from engine.scenario.scenario import Scenario, task_id_of
from engine.task.stream import Purpose, generator
from engine.vocabulary import Period

SESSION_FORMAT = 2
DEFAULT_MINUTES = 5.0
MAX_NUMBER = 1_000_000
_SHOWN_SECONDS = 3600.0  # The screen's limit is on the mean rate of a sitting this long.
_ALERTS_SOON_PLAYED = 1_000_000  # A block with fewer ends soon, at any rate.


class Block(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """With neither `inspections` nor `minutes`, a block runs until it is ended."""

    period: Period
    inspections: int | None = None
    minutes: float | None = None
    pace: float = 1.0
    feedback: bool = True
    practice: bool = False
    rest_seconds: float = 0.0
    name: str = ""


class Header(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A journal's first line, which makes the file enough on its own."""

    kind: str = "idos-session"
    format: int = SESSION_FORMAT
    session: str
    participant: str
    number: int
    simulated: bool
    started: str
    seed: int
    direct: bool = False
    tutorial: bool | None = None  # None leaves it to the scenario.
    blocks: tuple[Block, ...]
    environment: dict[str, Any]
    scenario: dict[str, Any]
    defaults: dict[str, Any] | None = None  # What `scenario` left unsaid. Format 1 has none.

    @property
    def scenario_id(self) -> str:
        return task_id_of(self.scenario)


def plan_session(
    scenario: Scenario,
    *,
    participant: str,
    number: int = 1,
    period: Period | None = None,
    inspections: int | None = None,
    feedback: bool = True,
    seed: int | None = None,
    simulated: bool = False,
    direct: bool = False,
    tutorial: bool | None = None,
    started: str = "",
    environment: dict[str, Any] | None = None,
) -> Header:
    """`period` puts one block in the place of a study's; `inspections` sets every block's length.

    `number` is the participant's row in a Latin square, from 1. `started` is an ISO 8601 time.
    """
    study = scenario.document.study
    if seed is None:
        seed = study.seed if study.streams == "same" else secrets.randbelow(2**32)
    _require_within("the seed", seed, 0, limits.MAX_SEED)
    _require_within("the participant's number", number, 1, MAX_NUMBER)
    if period is None and scenario.document.blocks:
        blocks = study_blocks(scenario, number)
    else:
        period = scenario.period if period is None else checked_period(period)
        blocks = [Block(period=period, inspections=usual_inspections(scenario, period))]
    if inspections is not None:
        _require_within("the number of inspections", inspections, 1, limits.MAX_INSPECTIONS)
        blocks = [replace(block, inspections=inspections, minutes=None) for block in blocks]
    if not feedback:
        blocks = [replace(block, feedback=False) for block in blocks]
    require_playable(scenario, blocks, on_screen=not simulated)
    return Header(
        session=secrets.token_hex(6),
        participant=participant_code(participant),
        number=number,
        simulated=simulated,
        started=started,
        seed=seed,
        direct=direct,
        tutorial=tutorial,
        blocks=tuple(blocks),
        environment=environment or {},
        scenario=scenario_tables(scenario),
        defaults=defaults_of(scenario),
    )


def checked_period(typed: object) -> Period:
    try:
        return parse_period(typed)
    except ValueError as error:
        raise InputError(str(error)) from error


def participant_code(typed: str) -> str:
    code = unicodedata.normalize("NFC", typed).strip()
    if not code:
        raise InputError("the participant code is empty. Type one, such as P01.")
    if len(code) > limits.MAX_PARTICIPANT_CHARACTERS:
        most = limits.MAX_PARTICIPANT_CHARACTERS
        raise InputError(f"the participant code is longer than {most} characters. Shorten it.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in code):
        raise InputError("the participant code holds a control character. Type it again.")
    return code


def require_playable(scenario: Scenario, blocks: Sequence[Block], on_screen: bool) -> None:
    """The one check of the alerts' rate: for starting, for resuming and for `idos check`."""
    if on_screen:
        pace = max(block.pace for block in blocks)
        rate = scenario.alerts_within(_SHOWN_SECONDS * pace) / _SHOWN_SECONDS
        _require_rate(scenario, rate, limits.MAX_SHOWN_ALERTS_PER_SECOND, "the screen's limit")
    for seconds, pace in {(60 * block.minutes, block.pace) for block in blocks if block.minutes}:
        alerts = scenario.alerts_within(seconds * pace)
        if alerts > _ALERTS_SOON_PLAYED:
            most = min(limits.MAX_ALERTS_PER_SECOND, limits.MAX_BLOCK_ALERTS / seconds)
            _require_rate(scenario, alerts / seconds, most, "this block's limit")


def _require_rate(scenario: Scenario, rate: float, most: float, limit: str) -> None:
    if rate > most * 1.001:
        hidden = rate * scenario.mean_gap > 1000
        why = " The mean gap hides this: it comes from very rare, very long gaps." * hidden
        raise InputError(
            f"{rate:,.0f} alerts a second are past {limit} of {most:,.0f}.{why} "
            "Lengthen the gaps or lower the pace.",
            source=scenario.name,
        )


def mean_window(scenario: Scenario, period: Period, pace: float = 1.0) -> float:
    """Seconds from one highlighted alert to the next; for adaptive periods, a rough middle."""
    periods = scenario.periods_for(period)
    return (periods[0] + periods[-1]) / 2 * scenario.mean_gap / pace


def usual_inspections(scenario: Scenario, period: Period) -> int:
    """As many as take about five minutes, but at least ten."""
    return max(10, round(DEFAULT_MINUTES * 60 / mean_window(scenario, period)))


def expected_minutes(scenario: Scenario, block: Block) -> float:
    window = mean_window(scenario, block.period, block.pace)
    return block.minutes or (block.inspections or 0) * window / 60


def latin_row(size: int, number: int) -> list[int]:
    """A row of Williams's square, in which each condition follows each other equally often.

    An odd size needs every row mirrored as well, so its balance takes twice as many participants.
    """
    first = [(place + 1) // 2 if place % 2 else (size - place // 2) % size for place in range(size)]
    row = [(condition + number - 1) % size for condition in first]
    return row[::-1] if size % 2 and (number - 1) // size % 2 else row


def written_blocks(scenario: Scenario) -> list[Block]:
    return [
        Block(period=table.period or scenario.period, **table.model_dump(exclude={"period"}))
        for table in scenario.document.blocks
    ]


def study_blocks(scenario: Scenario, number: int) -> list[Block]:
    """Practice blocks keep their places, and the others are ordered around them.

    The order follows from the scenario and the number alone, so it can be known beforehand.
    """
    study, blocks = scenario.document.study, written_blocks(scenario)
    measured = [block for block in blocks if not block.practice]
    order = list(range(len(measured)))
    if study.order == "latin" and measured:
        order = latin_row(len(measured), number)
    elif study.order == "shuffled":
        draws = generator(study.seed, Purpose.BLOCK_ORDER, number).random(len(order))
        order = draws.argsort().tolist()
    ordered = (measured[index] for index in order)
    return [block if block.practice else next(ordered) for block in blocks]


def _require_within(what: str, value: int, low: int, high: int) -> None:
    if not low <= value <= high:
        raise InputError(f"{what} must be from {low:,} to {high:,}, not {value:,}.")
