"""One inspection played again, to its end and no further, above the sum of its evidence."""

from functools import reduce
from pathlib import Path

from console.app import show_window
from console.playback.evidence_sum import EvidenceSum
from console.playback.toolbar import toolbar
from console.playback.window import PlaybackWindow, replay_setup
from console.room.scene import Scene
from console.widgets.basics import button
from engine.coaching.judgement import judge
from engine.errors import InputError
from engine.journal.record import Record, read_session
from engine.session.events import AlertShown, InspectionClosed, Left, Opened


class InspectionReplay(PlaybackWindow):
    def __init__(self, record: Record, block: int, alert: int) -> None:
        rows = [row for row in record.inspected if (row.block, row.alert) == (block, alert)]
        if not rows:
            cause = f"alert {alert} of block {block} was not inspected. Name one that was opened."
            raise InputError(cause, source=record.path)
        texts = record.scenario.texts
        super().__init__(*replay_setup(record))
        self._played, self._alert = record.conditions[block].scenario, alert
        self._free = record.conditions[block].is_free
        own = [
            place
            for place, event in enumerate(record.events)
            if isinstance(event, AlertShown | Opened | Left | InspectionClosed)
            and (event.block, event.alert) == (block, alert)
        ]
        opens, closes = own[1 if self._free else 0], own[-1]
        if rows[0].outcome == "timeout" and self._free:  # It ends where the alert was last left.
            closes = max(k for k in own if isinstance(record.events[k], Left))
        elif not isinstance(record.events[closes], InspectionClosed):  # A stop left it open.
            closes = len(record.events) - 1
        before = reduce(Scene.after, record.events[: opens + 1], self.scene)
        self._start, self._events = before, record.events[opens + 1 : closes]
        self._onset, self._end = record.events[opens].t, record.events[closes].t
        self._judgement = next(judge(record, rows))
        self.panel = EvidenceSum(texts, self._judgement)
        self.close_button = button(texts("mistake_close"), self.close, primary=True)
        again = button(texts("mistake_again"), self.play_again)
        self.stage(toolbar(None, again, self.close_button), self.panel)
        self.close_button.setFocus()
        self.play_again()

    def play_again(self) -> None:
        self.scene, self.time, self.playing = self._start, self._onset, True
        self._coming = list(self._events)

    def advance(self, seconds: float) -> None:
        if self.scene.paused and self._coming:
            self.time = max(self.time, self._coming[0].t)
        self.time = min(self.time + seconds * self.speed, self._end)
        while self._coming and (self._coming[0].t <= self.time or self.time == self._end):
            self.scene = self.scene.after(self._coming.pop(0))
        self.panel.show_until(self._viewed() if self._free else self.time - self._onset)

    def _viewed(self) -> float:
        """As if it had been opened once. At the end, the sum shows what would have followed."""
        inspection = self.scene.desk.inspection_of(self._alert)
        if self.time == self._end or not inspection:
            return self._judgement.room
        longest = max([*inspection.earlier, inspection.spell_at(self.time)])
        setup = min(longest, inspection.setup_seconds(self._played))
        return setup + inspection.evidence_seconds(self.time, self._played)


def open_inspection(path: Path, block: int, alert: int, speed: float = 1.0) -> InspectionReplay:
    window = InspectionReplay(read_session(path), block, alert)
    window.speed = speed
    show_window(window)
    return window
