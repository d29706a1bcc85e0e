"""Where a chart's marks go. assets/templates/parts.html draws them as SVG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

NARROW, WIDE, _HEIGHT = 340, 480, 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 12, 10, 44
_MOST_NAMES = 12

# Each has its own shape or dash as well as its colour; see report.css.
Style = Literal["observed", "model", "individual", "second", "band", "extrapolated", "ring"]


class Point(NamedTuple):
    x: float
    y: float
    low: float | None = None
    high: float | None = None
    hint: str = ""


@dataclass(frozen=True)
class Series:
    style: Style
    points: Sequence[Point]
    name: str = ""
    line: bool = True
    markers: bool = True


@dataclass(frozen=True)
class Axis:
    title: str
    # Categories, which stand at 0, 1, 2, … Without them the axis is numeric.
    names: Sequence[str] = ()
    # Values that must be in view, such as 0.
    including: Sequence[float] = ()
    percent: bool = False


@dataclass(frozen=True)
class Chart:
    """In pixels, from the top left."""

    title: str
    caption: str
    x_title: str
    y_title: str
    series: list[Series]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    width: int
    height: int = _HEIGHT
    left: int = _LEFT
    top: int = _TOP
    bottom: int = _HEIGHT - _BOTTOM

    @property
    def right(self) -> int:
        return self.width - _RIGHT


def chart(
    title: str, caption: str, x: Axis, y: Axis, series: Sequence[Series], width: int = NARROW
) -> Chart:
    points = [point for one in series for point in one.points]
    across, x_ticks = _scale(x, [p.x for p in points], _LEFT, width - _RIGHT)
    up, y_ticks = _scale(y, _heights_in_view(points, y), _HEIGHT - _BOTTOM, _TOP)

    def placed(point: Point) -> Point:
        low, high = (None if end is None else up(end) for end in (point.low, point.high))
        return Point(across(point.x), up(point.y), low, high, point.hint)

    drawn = [
        Series(one.style, [placed(point) for point in one.points], one.name, one.line, one.markers)
        for one in series
        if one.points
    ]
    return Chart(title, caption, x.title, y.title, drawn, x_ticks, y_ticks, width)


def round_ticks(low: float, high: float) -> list[float]:
    """Three to seven multiples of 1, 2 or 5 times a power of ten, from `low` or below to `high`."""
    if math.isclose(low, high, rel_tol=1e-6, abs_tol=1e-12):
        low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
    power = 10.0 ** math.floor(math.log10((high - low) / 5.5))
    step = next(k * power for k in (1, 2, 5, 10) if k * power >= (high - low) / 5.5)
    return [
        k * step for k in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    ]


def _heights_in_view(points: list[Point], axis: Axis) -> list[float]:
    """An interval from two or three people can be so wide that it would flatten all else."""
    values = [*(point.y for point in points), *axis.including] or [0]
    ends = [end for point in points for end in (point.low, point.high) if end is not None]
    reach = max(values) - min(values) or math.inf
    return [*values, *(min(max(end, min(values) - reach), max(values) + reach) for end in ends)]


def _scale(
    axis: Axis, values: list[float], start: float, end: float
) -> tuple[Callable[[float], float], list[tuple[float, str]]]:
    ticks: list[tuple[float, str]]
    if axis.names:
        low, high = -0.5, len(axis.names) - 0.5
        step = math.ceil(len(axis.names) / _MOST_NAMES)
        ticks = [(at, name) for at, name in enumerate(axis.names) if at % step == 0]
    else:
        shown = [*values, *axis.including] or [0]
        places = round_ticks(min(shown), max(shown))
        low, high = places[0], places[-1]
        ticks = [(at, f"{100 * at:g}%" if axis.percent else f"{at:g}") for at in places]

    def pixels(value: float) -> float:
        return round(start + (value - low) / (high - low) * (end - start), 1)

    return pixels, [(pixels(at), text.replace("-", "−")) for at, text in ticks]
