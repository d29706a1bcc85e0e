"""pyqtgraph plots in the console's look."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

from assets import palette
from console.theme import font

_SYMBOLS = {"^": "t1", "D": "d", "v": "t", "*": "star"}


def make_plot(x_title: str, y_title: str, text_pixels: float = 13) -> Any:
    """A `PlotWidget` that is for looking at: no menu, no dragging, no keyboard focus."""
    plot = pg.PlotWidget(background=palette.PAPER, enableMenu=False)
    plot.setAntialiasing(True)
    plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.getPlotItem().layout.setContentsMargins(4, 8, 10, 4)
    name_axes(plot, x_title, y_title, text_pixels)
    return plot


def name_axes(plot: Any, x_title: str, y_title: str, text_pixels: float) -> None:
    for side, title in (("bottom", x_title), ("left", y_title)):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setPen(palette.LINE)
        axis.setTextPen(palette.MUTED)
        axis.setStyle(tickFont=font(text_pixels), maxTickLevel=1, tickLength=4)
        style = {"color": palette.MUTED, "font-size": f"{round(text_pixels)}px"}
        axis.setLabel(html.escape(title), **style)


def pen(colour: str, width: float = 2, *, dashed: bool = False) -> Any:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return pg.mkPen(colour, width=width, style=style)


def series_symbol(index: int) -> str:
    """The marker that goes with `series_colour`, so that colour never stands alone."""
    return symbol_for(palette.MARKERS[index % len(palette.MARKERS)])


def symbol_for(marker: str) -> str:
    """pyqtgraph's name for one of `palette.MARKERS`."""
    return _SYMBOLS.get(marker, marker)
