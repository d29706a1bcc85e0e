"""The risk panel's two plots. Each repaints only when told, so never just before an alert."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QGraphicsView, QWidget

from assets import palette
from console.theme import series_colour
from console.widgets.plots import make_plot, name_axes, pen, series_symbol
from engine.charts.scales import round_ticks
from engine.learning.tracking import RiskTracker, Track


class _Plot:
    def __init__(self, parent: QWidget, tracker: RiskTracker, x_title: str) -> None:
        self._tracker = tracker
        self._titles = tracker.scenario.texts(x_title), tracker.scenario.texts("risk_axis")
        self.widget = make_plot(*self._titles)
        self.widget.setParent(parent)
        self.widget.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.NoViewportUpdate)
        self.widget.disableAutoRange()
        self._markers: list[Any] = []
        self._strokes: list[tuple[Any, float]] = []
        self._ticks: dict[str, object] = {}

    def set_scale(self, scale: float) -> None:
        name_axes(self.widget, *self._titles, 13.5 * scale)
        self.widget.getAxis("left").setWidth(58 * scale)
        self.widget.getAxis("bottom").setHeight(42 * scale)
        for markers in self._markers:
            markers.setSize(12 * scale)
        for line, width in self._strokes:
            line.opts["pen"].setWidthF(width * max(1, scale))

    def refresh(self) -> None:
        if track := self._tracker.current:
            self._draw(track)
        self.widget.viewport().repaint()

    def _draw(self, track: Track) -> None:
        raise NotImplementedError

    def _line(self, colour: str, width: float, *, pairs: bool = False, dashed: bool = False) -> Any:
        stroke = pen(colour, width, dashed=dashed)
        line = pg.PlotCurveItem(pen=stroke, antialias=True, connect="pairs" if pairs else "all")
        line.setSegmentedLineMode("off" if dashed else "on")
        self.widget.addItem(line)
        self._strokes.append((line, width))
        return line

    def _points(self, colour: str, symbol: str, *, hollow: bool = False) -> Any:
        fill = palette.PAPER if hollow else colour
        points = pg.ScatterPlotItem(symbol=symbol, brush=fill, pen=pen(colour, 1.5), antialias=True)
        self.widget.addItem(points)
        self._markers.append(points)
        return points

    def _span(self, side: str, ticks: list[float], low: float, high: float) -> None:
        """Ticks of our own choosing stay put, which is calmer to watch and quicker to draw."""
        if (ticks, low, high) != self._ticks.get(side):
            self._ticks[side] = ticks, low, high
            named = [(tick, f"{tick:g}".replace("-", "−")) for tick in ticks]
            self.widget.getAxis(side).setTicks([named])
            (self.widget.setYRange if side == "left" else self.widget.setXRange)(low, high, 0)

    def _span_risks(self, risks: list[float]) -> None:
        least, most = min(0, *risks), max(0, *risks)
        ticks = round_ticks(least, most)
        notch = (ticks[1] - ticks[0]) / 4
        low, high = math.floor(least / notch) - 1, math.ceil(most / notch) + 1
        self._span("left", ticks, low * notch, high * notch)


class LearningPlot(_Plot):
    """Each label's TD estimate, the model operator's exact value, and a 95% interval."""

    def __init__(self, parent: QWidget, tracker: RiskTracker, labels: list[int]) -> None:
        super().__init__(parent, tracker, "risk_inspections")
        self._series = {
            label: (
                self._line(series_colour(label), 1.2, dashed=True),
                self._line(series_colour(label), 2),
                self._line(series_colour(label), 4),
                self._points(series_colour(label), series_symbol(label)),
            )
            for label in labels
        }

    def _draw(self, track: Track) -> None:
        tracker, count = self._tracker, track.estimates.observed.inspections
        latest, names = tracker.values(track), tracker.scenario.label_names
        x = np.array([0, *(at for at, _ in track.history), count])
        y = np.array([[0.0] * len(latest), *(values for _, values in track.history), latest])
        exact, intervals = tracker.exact_eacc(track.condition), track.bands.intervals()
        ticks = round_ticks(0, max(10, count))
        shown = []
        for place, (label, (dashed, curve, bar, point)) in enumerate(self._series.items()):
            name, beside = names[label], ticks[-1] * (1.04 + 0.025 * place)
            dashed.setData([0, 1.2 * ticks[-1]], [exact[name]] * 2)
            curve.setData(x, y[:, label])
            point.setData([count], [latest[label]])
            interval = intervals.get(name, ())
            bar.setData([beside] * len(interval), list(interval))
            # The first intervals are too wide to set the scale by.
            shown += [exact[name], y[:, label].min(), y[:, label].max(), *interval * (count >= 10)]
        self._span(
            "bottom", ticks, -0.02 * ticks[-1], ticks[-1] * (1.04 + 0.025 * len(self._series))
        )
        self._span_risks(shown)


class RiskByPeriodPlot(_Plot):
    """The observed and the learned risk at every period tried, on the model operator's curve."""

    def __init__(self, parent: QWidget, tracker: RiskTracker) -> None:
        super().__init__(parent, tracker, "risk_period")
        self._now = self._line(palette.GROUND, 18, pairs=True)
        self._model = self._line(palette.MUTED, 1.5, dashed=True)
        self._bars = self._line(palette.ACCENT, 2, pairs=True)
        self._joined = self._line(palette.ACCENT, 2.5)
        self._learned = self._points(palette.MUTED, "d", hollow=True)
        self._observed = self._points(palette.ACCENT, "o")

    def _draw(self, track: Track) -> None:
        tracker, now = self._tracker, track.condition.fixed_period
        model = tracker.solution(track.condition).periods
        tracks = tracker.tracks_by_period(track.condition).items()
        tried = {period: other for period, other in tracks if other.estimates.observed.inspections}
        periods = sorted(tried)
        seen = [tried[period].estimates.observed for period in periods]
        risks = [observed.risk for observed in seen]
        ends = [o.risk + side * (o.margin or 0) for o in seen for side in (-1, 1)]
        learned = [tried[period].estimates.learned_risk for period in periods]
        self._model.setData([m.period for m in model], [m.risk for m in model])
        self._joined.setData(periods, risks)
        self._observed.setData(periods, risks)
        self._bars.setData(np.repeat(periods, 2), ends)
        self._learned.setData(np.add(periods, 0.25), learned)  # Beside the observed, not under it.
        last = max(tracker.periods[-1], *periods, 1)
        self._span("bottom", [*range(1, last + 1, math.ceil(last / 14))], 0.4, last + 0.6)
        settled = [end for k, end in enumerate(ends) if seen[k // 2].inspections >= 10]
        self._span_risks([*(m.risk for m in model), *risks, *learned, *settled])
        height = self.widget.viewRange()[1] if now else []
        self._now.setData([now] * len(height), height)
