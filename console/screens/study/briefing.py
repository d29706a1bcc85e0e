"""What a trainee must know before the first alert: the task, the odds, the costs and the keys."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QProgressBar

from console.screens.study.page import StudyPage
from console.widgets.basics import button, card, label, row
from console.widgets.flood import FloodStrip
from console.widgets.keys import key_cap, pause_key
from engine.scenario.scenario import Label, Scenario
from engine.scenario.texts import Texts
from engine.session.plan import Header, expected_minutes
from engine.session.protocol import offers_tutorial
from engine.session.tutorial import views_in
from engine.vocabulary import DECISIONS

_MAX_COST_COLUMNS = 3


class BriefingPage(StudyPage):
    tutorial_asked = Signal()

    def __init__(self, scenario: Scenario, header: Header) -> None:
        texts = scenario.texts
        minutes = sum(expected_minutes(scenario, block) for block in header.blocks)
        length = texts("briefing_length", minutes=max(1, round(minutes))) if minutes else ""
        super().__init__(texts, texts("briefing_title"), length)
        first = header.blocks[0].period
        task = card(
            label(texts("briefing_task"), "heading"),
            FloodStrip(first if len(header.blocks) == 1 and isinstance(first, int) else 4),
            label(" ".join([texts("briefing_flood"), *_setup(scenario)])),
        )
        facts = row((_odds(scenario), 3), (_costs(scenario), 4), (_keys(scenario), 3))
        self.content.addStretch(1)
        self.content.addWidget(task)
        self.content.addLayout(facts)
        self.content.addWidget(_views(scenario))
        self.content.addStretch(1)
        if offers_tutorial(header, scenario):
            self.tutorial_button = button(texts("briefing_tutorial"), self._ask_for_tutorial)
            self.buttons.insertWidget(1, self.tutorial_button)

    def _ask_for_tutorial(self) -> None:
        self.tutorial_asked.emit()
        self.finish()


def _setup(scenario: Scenario) -> list[str]:
    longest = max(kind.setup_seconds for kind in scenario.labels)
    seconds = _number(scenario.texts, longest)
    return [scenario.texts("briefing_setup", seconds=seconds)] if longest else []


def _odds(scenario: Scenario) -> QFrame:
    texts, feints = scenario.texts, round(100 * scenario.feint_probability, 1)
    bar = QProgressBar(textVisible=False, maximum=1000)
    bar.setValue(round(10 * feints))
    return card(
        label(texts("briefing_odds_title"), "heading"),
        label(texts("briefing_odds", feints=_number(texts, feints)), "figure"),
        label(texts("briefing_odds_note", reals=_number(texts, 100 - feints))),
        None,
        bar,
    )


def _costs(scenario: Scenario) -> QFrame:
    """One column, or where the labels' costs differ, one for each if they are few."""
    texts, labels = scenario.texts, scenario.labels
    costs = {
        "right_feint": [kind.feint.correct_cost for kind in labels],
        "right_real": [kind.real.correct_cost for kind in labels],
        "false_alarm": [kind.feint.incorrect_cost for kind in labels],
        "miss": [kind.real.incorrect_cost for kind in labels],
        "unknown_feint": [kind.feint.unknown_cost for kind in labels],
        "unknown_real": [kind.real.unknown_cost for kind in labels],
    }
    if costs["unknown_feint"] == costs["unknown_real"]:
        del costs["unknown_real"]
        costs["unknown"] = costs.pop("unknown_feint")
    if costs["right_feint"] == costs["right_real"]:
        del costs["right_real"]
        costs = {"right": costs.pop("right_feint")} | costs
    differ = any(len(set(values)) > 1 for values in costs.values())
    columns: Sequence[Label] = labels if differ and len(labels) <= _MAX_COST_COLUMNS else ()
    grid, right = QGridLayout(), Qt.AlignmentFlag.AlignRight
    grid.setColumnStretch(0, 1)
    for place, kind in enumerate(columns, start=1):
        grid.addWidget(label(kind.title, "note"), 0, place, right)
    for line, (name, values) in enumerate(costs.items(), start=1):
        grid.addWidget(label(texts(f"briefing_cost_{name}")), line, 0)
        for place, cell in enumerate([[value] for value in values] if columns else [values], 1):
            grid.addWidget(label(_span(texts, cell), "strong", wrap=False), line, place, right)
    heading = label(texts("briefing_costs_title"), "heading")
    return card(heading, grid, None, label(texts("briefing_costs_note"), "note"))


def _keys(scenario: Scenario) -> QFrame:
    texts, keys = scenario.texts, scenario.document.keys
    answers = [(getattr(keys, answer), texts(f"answer_{answer}")) for answer in DECISIONS]
    others = [
        (pause_key(keys), texts("briefing_pause")),
        (texts("briefing_quit_key"), texts("briefing_quit")),
    ]
    grid = QGridLayout()
    for side, pairs in enumerate((answers, others)):
        grid.setColumnStretch(2 * side + 1, 1)
        for line, (key, meaning) in enumerate(pairs):
            cap = label(key_cap(key), "key", wrap=False)
            cap.setAlignment(Qt.AlignmentFlag.AlignCenter)
            grid.addWidget(cap, line, 2 * side, Qt.AlignmentFlag.AlignVCenter)
            grid.addWidget(label(meaning), line, 2 * side + 1)
    heading = label(texts("briefing_keys_title"), "heading")
    return card(heading, grid, None, label(texts("briefing_keys_note"), "note"))


def _views(scenario: Scenario) -> QFrame:
    texts, grid = scenario.texts, QGridLayout()
    grid.setColumnStretch(1, 1)
    grid.setHorizontalSpacing(18)
    for line, view in enumerate(views_in(scenario)):
        grid.addWidget(label(texts(f"tutorial_{view}"), "strong", wrap=False), line, 0)
        grid.addWidget(label(texts(f"hint_{view}")), line, 1)
    return card(label(texts("briefing_views_title"), "heading"), grid)


def _span(texts: Texts, values: Sequence[float]) -> str:
    low, high = texts.price(min(values)), texts.price(max(values))
    return low if low == high else texts("briefing_cost_range", low=low, high=high)


def _number(texts: Texts, value: float) -> str:
    return f"{value:.10g}".replace(".", texts("briefing_decimal_mark"))
