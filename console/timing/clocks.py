"""The clocks. None of them is the wall clock, so setting that changes nothing."""

import sys
import time
from collections.abc import Callable

now = time.perf_counter

_NAP_SECONDS = 0.00005
_SPIN_SECONDS = 0.00025 if sys.platform == "linux" else 0.0015  # A nap can last this long.


def uptime() -> float:
    """Like `now`, but on every system it also counts the time that the computer slept."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    if sys.platform == "darwin":
        return time.clock_gettime(time.CLOCK_MONOTONIC)
    return now()


def wait_until(deadline: float, meanwhile: Callable[[], object] = lambda: None) -> None:
    """In naps: a core wakes slowly from a long sleep, and one that spins long is taken away."""
    while now() < deadline - _SPIN_SECONDS:
        meanwhile()
        time.sleep(_NAP_SECONDS)
    while now() < deadline:
        meanwhile()
