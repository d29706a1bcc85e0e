"""The plain score, which leads the live panel: attacks caught of all, missed, and false alarms."""

from PySide6.QtCore import QRectF

from assets import palette
from console.room.painter import LEFT, WRAP, Painter, text_width
from engine.phrasing import amount
from engine.scenario.texts import Texts
from engine.session.score import Score

_MISSED = {"misjudged": palette.BAD, "undecided": palette.MUTED, "pale": palette.RULE}


def score_figures(score: Score, texts: Texts) -> dict[str, str]:
    """By the keys of their captions. The debrief leads with the same."""
    per_minute = score.cost_per_minute or 0.0
    return {
        "score_caught": texts("score_of", caught=f"{score.hits:,}", attacks=f"{score.attacks:,}"),
        "score_missed": f"{score.attacks - score.hits:,}",
        "score_false_alarms": f"{score.false_alarms:,}",
        "score_gain" if per_minute < 0 else "score_cost": amount(abs(per_minute)),
    }


def paint_score(
    painter: Painter, area: QRectF, texts: Texts, score: Score, period: int | None
) -> None:
    x, y, width = area.x(), area.y(), area.width()
    figures = score_figures(score, texts)
    headline = figures.pop("score_caught")
    painter.text(QRectF(x, y, width, 48), headline, 40, palette.GOOD, bold=True)
    used = text_width(headline, 40, bold=True) + 10
    beside = QRectF(x + used, y + 4, width - used, 44)
    painter.text(beside, texts("score_caught"), 16, align=LEFT | WRAP)
    _bar(painter, QRectF(x, y + 54, width, 12), score)

    for place, (caption, figure) in enumerate(figures.items()):
        cell = QRectF(x + place * width * 0.32, y + 74, width * (0.36 if place == 2 else 0.31), 32)
        painter.text(cell, figure, 27, bold=True)
        painter.text(cell.adjusted(0, 32, 0, 18), texts(caption), 14, palette.MUTED)
    for place, (how, colour) in enumerate(_MISSED.items()):
        line = QRectF(x + 18, y + 134 + 22 * place, width - 18, 22)
        painter.fill(QRectF(x, line.center().y() - 5, 10, 10), colour)
        painter.text(line, texts(f"missed_{how}", count=f"{score.missed[how]:,}"), 15)
    if period and period > 2:
        note = QRectF(x, y + 202, width, 36)
        painter.text(note, texts("score_ceiling", period=period), 14, palette.MUTED, LEFT | WRAP)


def _bar(painter: Painter, bar: QRectF, score: Score) -> None:
    painter.fill(bar, palette.GROUND)
    counts = {palette.GOOD: score.hits} | {_MISSED[how]: score.missed[how] for how in _MISSED}
    part = QRectF(bar)
    for colour, count in counts.items():
        part.setWidth(bar.width() * count / max(1, score.attacks))
        painter.fill(part, colour)
        part.moveLeft(part.right())
