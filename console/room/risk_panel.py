"""The live risk panel: what TD has learned, the periods compared, and the figures so far."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QWidget

from assets import palette
from console.room.painter import CENTRE, LEFT, RIGHT, WRAP, Painter, text_width
from console.room.risk_plots import LearningPlot, RiskByPeriodPlot
from console.theme import series_colour
from console.widgets.plots import series_symbol
from engine.learning.tracking import RiskTracker, Track
from engine.phrasing import signed

WIDTH, HEIGHT = 1576, 278
_MOST_LABELS = 5


class RiskPanel(QWidget):
    """`idle_tasks` bring it up to date, each short enough to fit between two frames."""

    def __init__(self, tracker: RiskTracker) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._tracker, self._texts = tracker, tracker.scenario.texts
        commonest = np.argsort(-tracker.scenario.stationary, kind="stable")[:_MOST_LABELS]
        self._labels = sorted(commonest.tolist())
        self.learning = LearningPlot(self, tracker, self._labels)
        self.periods = RiskByPeriodPlot(self, tracker)
        self.idle_tasks: list[Callable[[], None]] = [
            self.learning.refresh,
            self.periods.refresh,
            self._refresh_figures,
        ]
        self.resizeEvent(None)

    def resizeEvent(self, event: object) -> None:
        scale = min(self.width() / WIDTH, self.height() / HEIGHT) or 1
        width, height = self.width() / scale, self.height() / scale
        self._to_window = QTransform.fromScale(scale, scale)
        plots = width - 352
        self._cards = (
            QRectF(0, 0, 0.52 * plots - 8, height),
            QRectF(0.52 * plots, 0, 0.48 * plots - 8, height),
            QRectF(plots, 0, 352, height),
        )
        for plot, card in zip((self.learning, self.periods), self._cards, strict=False):
            plot.set_scale(scale)
            plot.widget.setGeometry(self._in_window(card.adjusted(10, 54, -10, -10)))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as qt_painter:
            qt_painter.fillRect(self.rect(), QColor(palette.GROUND))
            qt_painter.setTransform(self._to_window)
            painter, drawers = (
                Painter(qt_painter),
                (self._learning_key, self._period_key, self._figures),
            )
            titles = "risk_learned", "risk_by_period", "risk_so_far"
            for card, title, draw in zip(self._cards, titles, drawers, strict=True):
                if event.region().intersects(self._in_window(card)):
                    painter.panel(card.adjusted(0.5, 0.5, -0.5, -0.5), self._texts(title))
                    draw(painter, card.adjusted(14, 30, -14, -10))

    def _refresh_figures(self) -> None:
        self.repaint(self._in_window(self._cards[2]))

    def _in_window(self, rect: QRectF) -> QRect:
        return self._to_window.mapRect(rect).toRect()

    def _learning_key(self, painter: Painter, area: QRectF) -> None:
        labels = self._tracker.scenario.labels
        entries = [(series_symbol(k), series_colour(k), labels[k].title) for k in self._labels]
        self._key(painter, area, entries)

    def _period_key(self, painter: Painter, area: QRectF) -> None:
        observed, learned = self._texts("risk_observed"), self._texts("risk_td")
        self._key(painter, area, [("o", palette.ACCENT, observed), ("d", "", learned)])

    def _key(self, painter: Painter, area: QRectF, entries: list[tuple[str, str, str]]) -> None:
        x, y, model = area.x(), area.y() + 10, self._texts("risk_model")
        for place, (symbol, colour, name) in enumerate(entries):
            room = (area.right() - x) / (len(entries) - place) - 26
            painter.marker((x + 6, y), symbol, colour)
            painter.text(QRectF(x + 17, y - 10, room, 20), name, 14)
            x += min(room, text_width(name, 14)) + 28
        corner = QRectF(area.center().x() + 30, area.y() - 24, area.width() / 2 - 30, 24)
        painter.text(corner, model, 14, align=RIGHT)
        x, y = corner.right() - min(corner.width(), text_width(model, 14)), corner.center().y()
        painter.line((x - 30, y), (x - 6, y), palette.MUTED, 1.5, dashed=True)

    def _figures(self, painter: Painter, area: QRectF) -> None:
        track, texts = self._tracker.current, self._texts
        observed = track.estimates.observed if track else None
        severity, risk, margin = "–", "–", ""
        if observed and observed.inspections:
            severity, risk = f"{observed.severity:.0%}", signed(observed.risk)
            margin = f" ± {observed.margin:.1f}" if observed.margin else ""
        figures = (severity, texts("risk_severity")), (risk, texts("risk_mean") + margin)
        for place, (figure, caption) in enumerate(figures):
            cell = QRectF(area.x() + 166 * place, area.y(), 158, 38)
            painter.text(cell, figure, 32, palette.ACCENT, bold=True)
            top = int(Qt.AlignmentFlag.AlignTop) | WRAP
            painter.text(cell.translated(0, 38), caption, 14, palette.MUTED, top)
        table = area.adjusted(0, 86, 0, 0)
        heading = QRectF(table.x(), table.y(), table.width(), 22)
        painter.text(heading, texts("risk_windows"), 14, palette.MUTED, bold=True)
        if track:
            self._windows(painter, table.adjusted(0, 26, 0, 0), track)

    def _windows(self, painter: Painter, area: QRectF, track: Track) -> None:
        learner = track.estimates.consolidated
        for place, window in enumerate(track.commonest):
            line = QRectF(area.x(), area.y() + 31 * place, area.width(), 28)
            painter.fill(line, palette.PAPER)
            for k, label in enumerate(window[:12]):
                x, y = line.x() + 13 + 15 * k, line.center().y()
                painter.marker((x, y), series_symbol(label), series_colour(label))
            painter.text(line.adjusted(188, 0, 0, 0), "…" * (len(window) > 12), 14, align=LEFT)
            visits = f"{learner.visits[window]}×"
            painter.text(line.adjusted(200, 0, -66, 0), visits, 14, palette.MUTED, CENTRE)
            value = signed(learner.values[window])
            painter.text(line.adjusted(0, 0, -8, 0), value, 16, align=RIGHT, bold=True)
