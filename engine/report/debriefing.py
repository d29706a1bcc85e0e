"""A participant's debrief, laid out for the report."""

import math
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from engine.charts.layout import WIDE, Axis, Chart, Point, Series, Style, chart
from engine.coaching.advice import Advice
from engine.coaching.debrief import Debrief, Mistake, debrief
from engine.coaching.fit import AttentionCurve
from engine.journal.record import Record
from engine.report.wording import MEASURES, number, period_name
from engine.scenario.texts import Texts
from engine.statistics import Estimate

_LEAD_IN_SECONDS = 1  # A replay starts just before its alert appears.


@dataclass(frozen=True)
class DebriefSection:
    debrief: Debrief
    sessions: int
    charts: list[Chart]
    # What happened, its cost, and the command that replays it.
    mistakes: list[tuple[str, str, str]]


def debrief_section(records: Sequence[Record]) -> DebriefSection:
    found = debrief(records)
    texts = found.scenario.texts
    charts = [_attention(found.curve, texts)] if found.curve else []
    charts += [_risk(found.advice, texts)] if found.advice else []
    mistakes = [
        (m.text, texts("debrief_cost", cost=number(m.cost)), replay_command(m))
        for m in found.mistakes
    ]
    return DebriefSection(found, len(records), charts, mistakes)


def replay_command(mistake: Mistake) -> str:
    """By the file's name alone: its folder may hold a user's name."""
    name = mistake.path.name
    name = f"./{name}" if name.startswith("-") else name
    if not re.fullmatch(r"[\w.+/-]+", name):
        # Every system's shell reads double quotes, but only single ones keep $ and ` plain.
        name = shlex.quote(name) if re.search(r'["$`\\!]', name) else f'"{name}"'
    return f"idos replay {name} --at {max(0, math.floor(mistake.at - _LEAD_IN_SECONDS))}"


def _attention(curve: AttentionCurve, texts: Texts) -> Chart:
    def steps(shares: list[float]) -> list[Point]:
        corners = zip(curve.times, [shares[0], *shares], shares, strict=False)
        return [Point(time, 100 * share) for time, *ends in corners for share in ends]

    return chart(
        texts("debrief_curve"),
        texts("report_curve_about"),
        Axis(texts("debrief_curve_x")),
        Axis(texts("debrief_curve_y"), including=(0, 100)),
        [
            Series("band", steps(curve.low) + steps(curve.high)[::-1], markers=False),
            Series("observed", steps(curve.correct), texts("debrief_right"), markers=False),
            Series("second", steps(curve.incorrect), texts("debrief_wrong"), markers=False),
        ],
        WIDE,
    )


def _risk(advice: Advice, texts: Texts) -> Chart:
    points: dict[Style, list[Point]] = {"observed": [], "extrapolated": [], "ring": []}
    for place, row in enumerate(advice.periods):
        estimate = Estimate(row.risk, row.low, row.high)
        hint = f"{period_name(row.period)}: {MEASURES['risk'].phrase(estimate)}"
        points["extrapolated" if row.extrapolated else "observed"].append(
            Point(place, *estimate, hint=hint)
        )
        if row.period == (advice.try_next if advice.windows_too_short else advice.best_period):
            points["ring"].append(Point(place, row.risk, hint=hint))
    trend = [Point(place, row.risk) for place, row in enumerate(advice.periods)]
    advised = texts("debrief_next" if advice.windows_too_short else "debrief_recommended")
    return chart(
        texts("debrief_risk"),
        texts("report_risk_about"),
        Axis(texts("debrief_risk_x"), names=[str(row.period) for row in advice.periods]),
        Axis(texts("debrief_risk_y")),
        [
            Series("observed", trend, markers=False),
            Series("ring", points["ring"], advised, line=False),
            Series("observed", points["observed"], texts("report_measured"), line=False),
            Series(
                "extrapolated", points["extrapolated"], texts("report_extrapolated"), line=False
            ),
        ],
        WIDE,
    )
