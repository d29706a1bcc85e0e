"""The clock that counts blocks only: no briefing, countdown, pause or rest."""

from typing import NamedTuple

from engine.session.events import AlertShown, BlockEnded, Event, Paused


class Run(NamedTuple):
    """From an alert until the next pause, or the block's end."""

    start: float
    before: float  # What the clock read then.
    end: float = float("inf")


class BlockClock(NamedTuple):
    """A value that each event turns into the next. Moments are in the session's own time."""

    runs: tuple[Run, ...] = ()
    running: bool = False

    def after(self, event: Event) -> "BlockClock":
        if not self.running:
            if type(event) is AlertShown:
                return BlockClock((*self.runs, Run(event.t, self.reading(event.t))), True)
        elif type(event) in (Paused, BlockEnded):
            return BlockClock((*self.runs[:-1], self.runs[-1]._replace(end=event.t)))
        return self

    def reading(self, moment: float) -> float:
        for run in reversed(self.runs):
            if run.start <= moment:
                return run.before + (min(moment, run.end) - run.start)
        return 0.0

    def moment_of(self, reading: float) -> float:
        """The clock must have run."""
        run = next((run for run in reversed(self.runs) if run.before <= reading), self.runs[0])
        return min(run.start + max(0.0, reading - run.before), run.end)
