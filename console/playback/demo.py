"""The demo: the model operator plays the real screen, and the presenter turns the dials."""

import math

from PySide6.QtGui import QKeyEvent

from console.app import find_screen, show_window
from console.options import LaunchOptions
from console.playback.toolbar import Dial, toolbar
from console.playback.window import SessionPlayback
from console.room.part import RoomSetup
from console.timing.clocks import now
from console.timing.pacer import FRAME
from console.widgets.basics import button
from console.widgets.keys import key_names
from engine.scenario.scenario import Scenario
from engine.session.condition import Condition
from engine.session.plan import checked_words, open_block, plan_session, require_playable
from engine.session.rules import Session
from engine.simulation.autopilot import autopilot

PACES = (0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 4.0)
SPEEDS = (0.5, 1, 2, 4, 8, 16, 32, 64, 128)
# A period is watched for a while, then fast-forwarded until its risk stands clear of the noise.
WATCH_SECONDS = 8.0
ENOUGH_INSPECTIONS = 1000
_WORK_SECONDS = FRAME / 3  # What one frame may spend on playing.


class DemoWindow(SessionPlayback):
    """`words` are `highlight`, `others` and `choice`. Only an exact model has a tour."""

    def __init__(
        self, scenario: Scenario, seed: int | None = None, muted: bool = False, **words: str | None
    ) -> None:
        self._words = checked_words(**words)
        header = plan_session(
            scenario, participant="demo", period=1, seed=seed, simulated=True, **self._words
        )
        # It plays by the clock, so the alerts of a minute must be few enough to get through.
        sample = open_block(scenario, period=1, minutes=4, **self._words)
        require_playable(scenario, [sample], on_screen=False)
        condition = Condition.of(scenario, sample)
        setup = RoomSetup(scenario, header.seed, badge=scenario.texts("room_simulated"))
        super().__init__(setup, f"Demo: {scenario.name}", muted)
        self.period, self.pace, self.speed = 1, 1.0, 2.0
        self._session = Session(header, scenario)
        self.period_dial = Dial(len(self.tracker.periods), lambda step: self.choose(step + 1))
        self.pace_dial = Dial(len(PACES), lambda step: self._begin(self.period, PACES[step]))
        self.speed_dial = Dial(len(SPEEDS), self._set_speed)
        self.tour_button = button("Tour the periods", self._start_tour)
        self.tour_button.setCheckable(True)
        self._tours = condition.scenario.has_exact_model
        self.tour_button.setChecked(self._tours)
        dials = (self.period_dial, 5), (self.pace_dial, 4), (self.speed_dial, 3)
        self.stage(toolbar(*dials, self.tour_button, self.play_button), self.panel)
        self.tour_button.setVisible(self._tours)
        self.period_dial.slider.setEnabled(condition.period is not None)
        (self.period_dial if condition.period else self.pace_dial).slider.setFocus()
        own = scenario.period if isinstance(scenario.period, int) else 1
        self._begin(1 if self._tours else min(own, self.tracker.periods[-1]), 1.0)

    def choose(self, period: int) -> None:
        """The presenter takes over from the tour."""
        self.tour_button.setChecked(False)
        self._begin(period, self.pace)

    def advance(self, seconds: float) -> None:
        self._watched += seconds
        assert self.tracker.current
        wanted = ENOUGH_INSPECTIONS - self.tracker.current.estimates.inspections
        hurrying = (
            self._tours and wanted > 0 and self._watched > self._watch_seconds() and seconds > 0
        )
        window = self.tracker.current.condition.mean_window
        self._play(min(wanted, 30) * window if hurrying else seconds * self.speed, window)
        if wanted <= 0 and self._watched > WATCH_SECONDS and self.tour_button.isChecked():
            self._go_to_next_stop()
        self._show_dials(hurrying)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        digits = [name for name in key_names(event) if name.isdecimal()]
        self.choose(int(digits[0]) or 10) if digits else super().keyPressEvent(event)

    def _watch_seconds(self) -> float:
        return WATCH_SECONDS if self.tour_button.isChecked() else WATCH_SECONDS / 2

    def _play(self, seconds: float, stride: float) -> None:
        goal, out_of_time = self.time + seconds, now() + _WORK_SECONDS
        while self.time < goal and now() < out_of_time:
            self.time = min(goal, self.time + stride)
            for event in self._autopilot.run_until(self.time):
                self.take(event)

    def _begin(self, period: int, pace: float) -> None:
        self.period, self.pace, self._watched = period, pace, 0.0
        block = open_block(self.setup.scenario, period=period, pace=pace, **self._words)
        for event in self._session.begin_block(self.time, block):
            self.take(event)
        self._autopilot = autopilot(self._session)
        self._show_dials(hurrying=False)

    def _start_tour(self) -> None:
        if self.tour_button.isChecked():
            self._go_to_next_stop()

    def _go_to_next_stop(self) -> None:
        """Seven periods around the model's best, and then the one that did best."""
        assert self.tracker.current
        condition = self.tracker.current.condition
        solution = self.tracker.solution(condition)
        assert solution
        best, last = solution.best_period, self.tracker.periods[-1]
        spread = (1, best / 2, best, 1.5 * best, 2 * best, (2 * best + last) / 2, last)
        stops = sorted({min(last, math.ceil(period)) for period in spread})
        risks = {
            period: track.estimates.observed_risk.value
            for period, track in self.tracker.tracks_by_period(condition).items()
            if track.estimates.inspections >= ENOUGH_INSPECTIONS
        }
        if untried := [period for period in stops if period not in risks]:
            self._begin(untried[0], self.pace)
        else:
            self.choose(min(stops, key=risks.__getitem__))

    def _set_speed(self, step: int) -> None:
        self.speed = SPEEDS[step]

    def _show_dials(self, hurrying: bool) -> None:
        assert self.tracker.current
        condition = self.tracker.current.condition
        highlighted = "every alert" if self.period == 1 else f"1 alert in {self.period}"
        highlighted += " at random" * (condition.highlight == "random" and self.period > 1)
        caption = (
            f"AM period: highlight {highlighted}" if condition.period else "Highlight by priority"
        )
        rate = self.pace / self.setup.scenario.mean_gap
        speed = "Fast-forward…" if hurrying else f"Speed {self.speed:g}×"
        self.period_dial.show_value(self.period - 1, caption)
        self.pace_dial.show_value(
            PACES.index(self.pace), f"{rate:.{1 if rate >= 1 else 2}f} alerts a second"
        )
        self.speed_dial.show_value(SPEEDS.index(self.speed), speed)


def start_demo(
    scenario: Scenario,
    seed: int | None = None,
    options: LaunchOptions | None = None,
    **words: str | None,
) -> DemoWindow:
    options = options or LaunchOptions()
    where = find_screen(options.screen)
    window = DemoWindow(scenario, seed, options.mute, **words)
    show_window(window, where, options.fullscreen)
    return window
