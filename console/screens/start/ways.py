"""The start screen's ways in. Each shows what one kind of user needs, and folds the rest away."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from console.screens.start.scenarios import Offer
from engine.scenario.loading import DEFAULT_SCENARIO

Tool = Literal["explore", "adapt", "design", "size", "open", "import"]
Result = Literal["class", "correct", "export", "report"]
FIRST_DRILL = "drill-1-calm"
_TOO_FAST_TO_PLAY = "case-study"


class Way(NamedTuple):
    """`first` is the built-in that it starts on. With `steering`, it offers a second window."""

    title: str
    guidance: str
    choose: str
    first: str
    lists: Callable[[Offer], bool]
    tools: tuple[Tool, ...] = ()
    results: tuple[Result, ...] = ()
    steering: str = ""


TRAINEE = Way(
    "Train yourself",
    "Four drills of five minutes. A tutorial comes first, and each ends with what to do better.",
    "Choose a drill",
    FIRST_DRILL,
    lambda offer: offer.is_drill,
)
TRAINER = Way(
    "Train a class",
    "Each trainee plays under a code of their own. With several computers, give them all one data "
    "folder under Options.",
    "Choose a drill or a shift",
    FIRST_DRILL,
    lambda offer: not offer.is_study and offer.source != _TOO_FAST_TO_PLAY,
    ("adapt", "import"),
    ("class", "correct", "report"),
    "Play the attacker from a second window",
)
EXPERIMENTER = Way(
    "Run a study",
    "Take a study, or design your own. Find how many people it needs, run them, and report.",
    "Choose a study",
    "aid-study",
    lambda offer: offer.is_study or not offer.is_builtin,
    ("design", "size", "open"),
    ("correct", "export", "report"),
    "Follow it from a second window",
)
ANYTHING = Way(
    "Try anything",
    "Every scenario, with your own choice of highlighting and length. Or make one from your site's "
    "alert log.",
    "Choose a scenario",
    DEFAULT_SCENARIO,
    lambda offer: True,
    ("explore", "adapt", "open", "import"),
    ("correct", "export", "report"),
)
WAYS = (TRAINEE, TRAINER, EXPERIMENTER, ANYTHING)
