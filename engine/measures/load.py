"""The alert load in ISA-18.2's terms: alerts per 10 minutes, and time in flood.

The count is that of the last 10 minutes, at every moment, so that blocks shorter than 10 minutes
need no extrapolation. A flood starts when it rises above 10, and ends when it falls below 5.
"""

from collections.abc import Sequence
from dataclasses import dataclass

INTERVAL_SECONDS = 600.0
FLOOD_STARTS_ABOVE = 10
FLOOD_ENDS_BELOW = 5


@dataclass(frozen=True)
class Load:
    alerts: int = 0
    seconds: float = 0.0
    flood_seconds: float = 0.0
    peak: int = 0  # The most alerts in any 10 minutes.

    @property
    def per_10_minutes(self) -> float | None:
        return INTERVAL_SECONDS * self.alerts / self.seconds if self.seconds else None

    @property
    def flood_share(self) -> float | None:
        return self.flood_seconds / self.seconds if self.seconds else None

    def __add__(self, other: "Load") -> "Load":
        return Load(
            self.alerts + other.alerts,
            self.seconds + other.seconds,
            self.flood_seconds + other.flood_seconds,
            max(self.peak, other.peak),
        )


def load_of(arrivals: Sequence[float], seconds: float) -> Load:
    """The load of a run of `seconds` that starts from quiet."""
    departures = [t + INTERVAL_SECONDS for t in arrivals if t + INTERVAL_SECONDS <= seconds]
    changes = sorted([(t, 1) for t in arrivals] + [(t, -1) for t in departures])
    count = peak = 0
    flooded, flood_seconds = False, 0.0
    for time, change in changes:
        count += change
        peak = max(peak, count)
        if not flooded and count > FLOOD_STARTS_ABOVE:
            flooded, flood_seconds = True, flood_seconds + (seconds - time)
        elif flooded and count < FLOOD_ENDS_BELOW:
            flooded, flood_seconds = False, flood_seconds - (seconds - time)
    return Load(len(arrivals), seconds, flood_seconds, peak)
