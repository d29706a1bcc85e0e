"""The cards of the closing screen that hold words."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLineEdit

from assets import palette
from console.widgets.basics import button, card, column, label, row
from console.widgets.flood import FloodStrip
from engine.coaching.advice import Advice
from engine.coaching.debrief import MISTAKES, Debrief, Mistake
from engine.journal.record import Record
from engine.measures.timing import TimingQuality
from engine.phrasing import signed
from engine.scenario.texts import Texts
from engine.session.events import Reopened, Restored
from engine.statistics import median_of


def score_card(texts: Texts, result: Debrief) -> QFrame:
    score, seconds = result.score, median_of(result.score.response_times)
    figures = {
        "debrief_right": f"{score.share('correct'):.0%}",
        "debrief_wrong": f"{score.share('incorrect'):.0%}",
        "debrief_undecided": f"{score.share('unknown', 'timeout'):.0%}",
    }
    if seconds is not None:
        figures["debrief_typical"] = texts("debrief_seconds", seconds=f"{seconds.value:.1f}")
    tiles = [
        (column(label(figure, "figure", wrap=False), label(texts(key), "note"), spacing=0), 1)
        for key, figure in figures.items()
    ]
    words = label(" ".join(result.sentences), "" if result.advice else "lead")
    if not score.inspections:
        return card(words)
    notes = [label(" ".join(result.advice.notes), "note")] if result.advice else []
    return card(row(*tiles), words, None, *notes, spacing=5, tight=True)


def period_card(texts: Texts, advice: Advice) -> QFrame:
    period, title = advice.suggestion
    return card(
        label(texts(title), "heading"),
        label(texts("debrief_one_in", period=period), "display", wrap=False),
        FloodStrip(period, lines=1.5),
        None,
        spacing=0,
        tight=True,
    )


def mistakes_card(
    texts: Texts, mistakes: list[Mistake], replay: Callable[[Mistake], object]
) -> QFrame:
    def line(mistake: Mistake) -> QFrame:
        cost = texts("debrief_cost", cost=signed(mistake.cost, 2).rstrip("0").rstrip("."))
        watch = button(f"▶ {texts('debrief_replay')}", lambda: replay(mistake))
        watch.setAccessibleDescription(mistake.text)
        frame = QFrame()
        frame.setStyleSheet(f".QFrame {{ border-top: 1px solid {palette.RULE}; }}")
        frame.setLayout(layout := row((label(f"{mistake.text} ({cost})"), 1), watch))
        layout.setContentsMargins(0, 3, 0, 3)
        return frame

    lines = [line(mistake) for mistake in mistakes] or [label(texts("debrief_no_mistakes"))]
    shown = [(widget, 1) for widget in lines] + [None] * (MISTAKES - len(lines))
    return card(label(texts("debrief_mistakes"), "heading"), *shown, spacing=2, tight=True)


def data_card(texts: Texts, record: Record, timing: TimingQuality) -> QFrame:
    # A field, because a path has no spaces to wrap at, and people want to copy it.
    place = QLineEdit(str(record.path.absolute()), readOnly=True)
    place.setAccessibleName(texts("debrief_saved"))
    place.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    restored = record.events_of(Restored)
    quality = " ".join(_timing(texts, timing)) if not record.simulated else ""
    return card(
        row(label(texts("debrief_saved"), "strong", wrap=False), (place, 1)),
        *([label(quality, "note")] if quality else []),
        *(label(warning, "warning") for warning in _silences(texts, record)),
        *([label(texts("debrief_restored"), "warning")] if restored else []),
        spacing=4,
        tight=True,
    )


def _timing(texts: Texts, timing: TimingQuality) -> Iterator[str]:
    if timing.onsets:
        yield texts(
            "debrief_timing",
            median=signed(timing.lateness_median_ms),
            p95=signed(timing.lateness_p95_ms),
            worst=signed(timing.lateness_max_ms),
            dropped=f"{timing.frames_dropped:,}",
            frames=f"{timing.frames_drawn + timing.frames_dropped:,}",
        )
    if timing.stalls or timing.focus_losses:
        yield texts("debrief_disturbed", stalls=timing.stalls, focus=timing.focus_losses)


def _silences(texts: Texts, record: Record) -> Iterator[str]:
    """A resumed session may have had sound in one sitting and none in another."""
    later = [event.environment for event in record.events_of(Reopened)]
    sounds = [str(sitting.get("sound", "on")) for sitting in (record.header.environment, *later)]
    for sound in dict.fromkeys(sounds):
        if sound == "muted":
            yield texts("debrief_muted")
        elif sound != "on":
            yield texts("debrief_no_sound", problem=sound)
