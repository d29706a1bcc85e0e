"""The look of every window. It is the same under a light or a dark system theme."""

from importlib.resources import as_file, files
from pathlib import Path
from string import Template

from PySide6.QtCore import QMargins, QSize, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

from assets import palette

SANS = ["Segoe UI", "Helvetica Neue", "Inter", "Noto Sans", "Liberation Sans", "DejaVu Sans"]
MONO = ["Consolas", "Menlo", "DejaVu Sans Mono", "Liberation Mono"]
BASE_PIXELS = 15
_SMALLEST_SCALE = 2 / 3  # At a scaling of 150%, that is the usual size in pixels.

_ROLES = {
    QPalette.ColorRole.Window: palette.GROUND,
    QPalette.ColorRole.WindowText: palette.INK,
    QPalette.ColorRole.Base: palette.PAPER,
    QPalette.ColorRole.AlternateBase: palette.PANEL,
    QPalette.ColorRole.Text: palette.INK,
    QPalette.ColorRole.PlaceholderText: palette.LINE,
    QPalette.ColorRole.ButtonText: palette.INK,
    QPalette.ColorRole.Accent: palette.ACCENT,
    QPalette.ColorRole.Link: palette.ACCENT,
    QPalette.ColorRole.Highlight: palette.ACCENT,
    QPalette.ColorRole.HighlightedText: palette.PAPER,
    QPalette.ColorRole.ToolTipBase: palette.PAPER,
    QPalette.ColorRole.ToolTipText: palette.INK,
}


def apply_theme(app: QApplication) -> None:
    app.setStyle("Fusion")
    if hasattr(app.styleHints(), "setColorScheme"):  # From Qt 6.8.
        app.styleHints().setColorScheme(Qt.ColorScheme.Light)
    colours = QPalette(QColor(palette.PAPER), QColor(palette.GROUND))
    for role, colour in _ROLES.items():
        colours.setColor(role, QColor(colour))
        if role in (QPalette.ColorRole.Text, QPalette.ColorRole.WindowText):
            colours.setColor(QPalette.ColorGroup.Disabled, role, QColor(palette.LINE))
    app.setPalette(colours)
    app.setFont(font(BASE_PIXELS))
    app.setStyleSheet(style_sheet(1.0))
    with as_file(files("assets") / "artwork" / "icon.svg") as path:
        app.setWindowIcon(QIcon(QPixmap(str(path))))


def font(pixels: float, *, bold: bool = False, mono: bool = False) -> QFont:
    result = QFont(MONO if mono else SANS)
    result.setStyleHint(QFont.StyleHint.Monospace if mono else QFont.StyleHint.SansSerif)
    result.setPixelSize(max(1, round(pixels)))
    result.setBold(bold)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return result


def style_sheet(scale: float) -> str:
    """`$px12` in the sheet is 12 pixels at this scale, and `$INK` a colour of the palette."""
    sheet = Template((files("assets") / "artwork" / "windows.qss").read_text(encoding="utf-8"))
    sizes = {f"px{size}": f"{round(size * scale)}px" for size in range(64)}
    artwork = Path(str(files("assets") / "artwork")).as_posix()
    return sheet.substitute(vars(palette) | sizes, artwork=artwork, SANS=families(SANS))


def families(names: list[str]) -> str:
    """As a style sheet lists them."""
    return ", ".join(f'"{name}"' for name in names)


def scale_for(size: QSize) -> float:
    """Type grows with the window, in steps, from 1 at 1366×768. Below 1280×640 it shrinks."""
    if (tight := min(size.width() / 1280, size.height() / 640)) < 1:
        return max(_SMALLEST_SCALE, int(tight * 15) / 15)
    return max(1.0, int(min(size.width() / 1366, size.height() / 768) * 8) / 8)


def snug(pixels: float) -> int:
    """A gap or a least size, which shrinks with the type on a small or much scaled screen."""
    window = QApplication.activeWindow()
    screen = window.screen() if window else QApplication.primaryScreen()
    return round(pixels * min(1.0, scale_for(screen.availableSize())))


def margins(left: int, top: int, right: int, bottom: int) -> QMargins:
    return QMargins(*map(snug, (left, top, right, bottom)))


def series_colour(index: int) -> str:
    return palette.SERIES[index % len(palette.SERIES)]
