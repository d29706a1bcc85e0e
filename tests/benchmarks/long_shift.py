"""Eight simulated hours at 20 alerts a second, for `tests.benchmarks.room`.

Every event passes through the real session's window, journal and panel. The session's clock jumps
ahead a minute at a time, with a few frames at each jump, and runs in real time once an hour.
"""

import statistics
import sys
import time
from pathlib import Path

import psutil
from PySide6.QtCore import QEventLoop, QTimer

from console.app import application
from console.live.launch import start_session
from console.options import LaunchOptions
from tests.benchmarks.figures import show
from tests.benchmarks.room import FLOOD


def run_for(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def jump_to(window, t):
    recording, session = window.recording, window.recording.session
    window.driver.stop()
    while session.running.due < t:
        due = session.running.due
        recording.record(session.advance(due) + session.move(due, "open"))
        recording.record(session.press(due, "feint"))
    recording.origin -= t - recording.time()
    window.driver.pacer.start()


if __name__ == "__main__":
    application()
    options = LaunchOptions(fullscreen=True)
    window = start_session(
        FLOOD, Path(sys.argv[1]), options, participant="P01", inspections=10**6, seed=1, direct=True
    )
    run_for(3)
    for minute in range(8 * 60 + 1):
        if minute:
            jump_to(window, 60 * minute)
            run_for(0.1)
        if minute % 60 == 0:
            costs, used = window.driver.pacer.frames.cost_ms, time.process_time()
            costs.clear()
            run_for(6)
            share, megabytes = (
                (time.process_time() - used) / 6,
                psutil.Process().memory_info().rss / 1e6,
            )
            state = f"{share:.0%} of a core, {megabytes:.0f} MB"
            show(f"Hour {minute // 60}: median frame ({state})", statistics.median(costs), "ms")
    show(f"Memory after {window.recording.session.block.shown:,} alerts", megabytes, "MB")
    window.close()
