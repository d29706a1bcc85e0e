"""What a chart shows, and how it looks. Nothing here depends on what draws it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from assets import palette

# A "line" joins its points, and gives each its interval as a whisker. A "band" shades between
# their intervals, and an "area" inside them. A "rule" stands upright at each point.
Shape = Literal["line", "band", "area", "rule"]


class Point(NamedTuple):
    x: float
    y: float
    low: float | None = None
    high: float | None = None
    hint: str = ""


@dataclass(frozen=True)
class Style:
    """Sizes are in pixels beside type of 13. Colour never stands alone: vary a dash or a marker."""

    colour: str
    shape: Shape = "line"
    width: float = 2.0  # 0 for markers alone.
    dashed: bool = False
    marker: str = ""  # One of `palette.MARKERS`.
    size: float = 8.0
    fill: str = ""  # Of the marker, if not `colour`. "none" lets what is behind show.
    opacity: float = 1.0
    hatch: int = 0


OBSERVED = Style(palette.ACCENT, marker="o")
MODEL = Style(palette.BAD, width=1.6, dashed=True, marker="D", size=10, fill="white")
INDIVIDUAL = Style(palette.LINE, width=0.7, marker="o", size=3.6, opacity=0.4)
INTERVAL = Style(palette.ACCENT, "band", opacity=0.15)


@dataclass(frozen=True)
class Series:
    """One with a `name` is in the legend. `marked` picks the points that get a marker."""

    style: Style
    points: Sequence[Point]
    name: str = ""
    marked: range | None = None


@dataclass(frozen=True)
class Axis:
    title: str
    # Places with their names, such as periods. Without them the axis has round numbers.
    categories: Sequence[tuple[float, str]] = ()
    # Values that must be in view, such as 0.
    including: Sequence[float] = ()
    # The ends, if they are not to follow from the values.
    limits: tuple[float, float] | None = None
    percent: bool = False
    whole: bool = False  # Only whole numbers make sense.


@dataclass(frozen=True)
class Chart:
    """`key` is the legend as one line of text, for where there is no room to draw it."""

    title: str
    caption: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    key: str = ""


def in_turn(names: Sequence[object], first: int = 0) -> list[tuple[float, str]]:
    """Categories one step apart."""
    return [(place, str(name)) for place, name in enumerate(names, start=first)]
