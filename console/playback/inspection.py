"""One inspection played again, to its end and no further, above the sum of its evidence."""

from functools import reduce
from pathlib import Path

from console.app import show_window
from console.playback.evidence_sum import EvidenceSum
from console.playback.toolbar import toolbar
from console.playback.window import PlaybackWindow
from console.room.part import RoomSetup
from console.room.scene import Scene
from console.widgets.basics import button
from engine.coaching.judgement import judge
from engine.errors import InputError
from engine.journal.record import Record, read_session
from engine.session.events import AlertShown, InspectionClosed


class InspectionReplay(PlaybackWindow):
    def __init__(self, record: Record, block: int, alert: int) -> None:
        rows = [row for row in record.inspected if (row.block, row.alert) == (block, alert)]
        if not rows:
            cause = f"alert {alert} of block {block} was not inspected. Name a highlighted one."
            raise InputError(cause, source=record.path)
        texts = record.scenario.texts
        badge = texts("debrief_replay") + f", {texts('debrief_simulated')}" * record.simulated
        setup = RoomSetup(record.scenario, record.header.seed, badge=badge, reveal=True)
        super().__init__(setup, f"{texts('debrief_replay')}: {record.participant}")
        opens, closes = (
            place
            for place, event in enumerate(record.events)
            if isinstance(event, AlertShown | InspectionClosed)
            and (event.block, event.alert) == (block, alert)
        )
        before = reduce(Scene.after, record.events[: opens + 1], Scene())
        self._start, self._events = before, record.events[opens + 1 : closes]
        self._onset, self._end = record.events[opens].t, record.events[closes].t
        self.panel = EvidenceSum(texts, next(judge(record, rows)))
        self.close_button = button(texts("mistake_close"), self.close, primary=True)
        again = button(texts("mistake_again"), self.play_again)
        self.stage(toolbar(None, again, self.close_button), self.panel)
        self.close_button.setFocus()
        self.play_again()

    def play_again(self) -> None:
        self.scene, self.time, self.playing = self._start, self._onset, True
        self._coming = list(self._events)

    def advance(self, seconds: float) -> None:
        self.time = min(self.time + seconds * self.speed, self._end)
        while self._coming and (self._coming[0].t <= self.time or self.time == self._end):
            self.scene = self.scene.after(self._coming.pop(0))
        self.panel.show_until(self.time - self._onset)


def open_inspection(path: Path, block: int, alert: int, speed: float = 1.0) -> InspectionReplay:
    window = InspectionReplay(read_session(path), block, alert)
    window.speed = speed
    show_window(window)
    return window
