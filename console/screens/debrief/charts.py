"""The charts of the closing screen and of the history."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QSizePolicy, QWidget

from assets import palette
from console.widgets.basics import card, column, label
from console.widgets.plots import make_plot, name_axes, pen
from engine.coaching.advice import Advice
from engine.coaching.fit import AttentionCurve
from engine.scenario.texts import Texts
from engine.statistics import Estimate

_MAX_TICKS = 12


class Chart(QWidget):
    """A plot on a card, whose type grows with the window's."""

    def __init__(self, title: str, x_title: str, y_title: str, key: str = "") -> None:
        super().__init__()
        self._axes = x_title, y_title
        self.plot: Any = make_plot(x_title, y_title)
        self.plot.setAccessibleName(title)
        self.plot.setMinimumHeight(150)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.showGrid(y=True, alpha=0.15)
        keys = [label(key, "note")] if key else []
        self.setLayout(
            column(card(label(title, "heading"), (self.plot, 1), *keys, spacing=4, tight=True))
        )

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            name_axes(self.plot, *self._axes, 0.87 * self.font().pixelSize())

    def band(self, x: Sequence[float], low: Sequence[float], high: Sequence[float]) -> None:
        tint = QColor(palette.ACCENT)
        tint.setAlphaF(0.16)
        edges = (pg.PlotCurveItem(np.array(x), np.array(y)) for y in (low, high))
        self.plot.addItem(pg.FillBetweenItem(*edges, brush=tint))

    def line(self, x: Sequence[float], y: Sequence[float], stroke: Any) -> None:
        self.plot.plot(list(x), list(y), pen=stroke, antialias=True)

    def marks(self, points: Sequence[tuple[float, float]], fill: str, **style: Any) -> None:
        style = {"pen": pen(palette.ACCENT), "size": 11} | style
        x, y = [x for x, _ in points], [y for _, y in points]
        self.plot.addItem(pg.ScatterPlotItem(x, y, brush=fill, antialias=True, **style))

    def count_along(self, numbers: Sequence[int]) -> None:
        ticks = numbers[:: math.ceil(len(numbers) / _MAX_TICKS)]
        self.plot.getAxis("bottom").setTicks([[(number, str(number)) for number in ticks]])
        self.plot.setXRange(numbers[0] - 0.5, numbers[-1] + 0.5, padding=0)


def attention_chart(texts: Texts, curve: AttentionCurve) -> Chart:
    chart = Chart(*(texts(f"debrief_curve{part}") for part in ("", "_x", "_y", "_key")))
    times = np.repeat(curve.times, 2)[1:].tolist()

    def stairs(shares: list[float]) -> list[float]:
        return [100 * share for share in shares for _ in range(2)][:-1]

    chart.band(times, stairs(curve.low), stairs(curve.high))
    chart.line(times, stairs(curve.incorrect), pen(palette.BAD, 2, dashed=True))
    chart.line(times, stairs(curve.correct), pen(palette.ACCENT, 3))
    chart.plot.setXRange(0, 1.02 * max(curve.times[-1], 0.1), padding=0)
    chart.plot.setYRange(0, 100, padding=0.03)
    chart.plot.getAxis("left").setTicks([[(share, str(share)) for share in range(0, 101, 25)]])
    return chart


def risk_chart(texts: Texts, advice: Advice) -> Chart:
    chart = Chart(*(texts(f"debrief_risk{part}") for part in ("", "_x", "_y", "_key")))
    rows, best = advice.periods, advice.at(advice.best_period)
    periods = [row.period for row in rows]
    chart.band(periods, [row.low for row in rows], [row.high for row in rows])
    chart.line(periods, [row.risk for row in rows], pen(palette.ACCENT, 2))
    if not advice.windows_too_short:
        star = {"symbol": "star", "size": 34, "pen": pen(palette.INK, 1)}
        chart.marks([(best.period, best.risk)], palette.ALERT, **star)
    chart.marks([(row.period, row.risk) for row in rows if row.extrapolated], palette.PAPER)
    chart.marks([(row.period, row.risk) for row in rows if not row.extrapolated], palette.ACCENT)
    chart.count_along(periods)
    chart.plot.setYRange(min(row.low for row in rows), max(row.high for row in rows), padding=0.08)
    return chart


def progress_chart(
    title: str, x_title: str, estimates: Sequence[Estimate | None], factor: float = 1
) -> Chart:
    """One estimate for each session, with its interval."""
    chart = Chart(title, x_title, "")
    known = {number: x.scaled(factor) for number, x in enumerate(estimates, start=1) if x}
    for number, estimate in known.items():
        if estimate.low is not None and estimate.high is not None:
            chart.line([number, number], [estimate.low, estimate.high], pen(palette.LINE, 2))
    points = [(number, estimate.value) for number, estimate in known.items()]
    chart.line(list(known), [value for _, value in points], pen(palette.ACCENT, 2))
    chart.marks(points, palette.ACCENT)
    chart.count_along(range(1, len(estimates) + 1))
    return chart
