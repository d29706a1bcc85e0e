"""What the control room costs at 1920×1080 under Xvfb. Run it while nothing else runs.

python -m tests.benchmarks.room [start_screen] [flood] [demo] [eight_hours] [--free]

`--free` plays under free choice, with loud alerts.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from engine.journal.record import read_session
from engine.scenario.writing import save_scenario
from tests.benchmarks.figures import show
from tests.support import steady
from tests.windows.desktop import Desktop, journal, until

FLAGS = [argument for argument in sys.argv if argument == "--free"]
CONDITION = {"choice": "free", "others": "loud"} if FLAGS else {}
FLOOD = steady({"distribution": "exponential", "rate": 20}, guard_seconds=0, **CONDITION)


def start_screen(desktop, folder):
    seconds = []
    for _ in range(5):
        until(lambda: not desktop.pixels[1000, 5, :3].any())
        began, program = time.perf_counter(), desktop.start(IDOS_DATA=str(folder))
        until(lambda: desktop.pixels[1000, 5, :3].min() > 200, step=0.005)
        seconds.append(time.perf_counter() - began)
        program.terminate()
        program.wait()
    show(
        "From the command to the start screen's pixels, median of 5",
        statistics.median(seconds),
        "s",
    )


def flood(desktop, folder):
    save_scenario(FLOOD, folder / "flood.toml")
    flags = "--period", 4, "--inspections", 320, "--seed", 1, "--direct", "--fullscreen"
    program = desktop.start("run", folder / "flood.toml", *flags, "--out", folder)
    until(lambda: journal(folder, "alert"))
    process, began = psutil.Process(program.pid), time.perf_counter()
    used = sum(process.cpu_times()[:2])
    while time.perf_counter() - began < 55:
        desktop.press("space", "f", pause=0.15)
    share = (sum(process.cpu_times()[:2]) - used) / (time.perf_counter() - began)
    program.wait(60)
    frames = journal(folder, "frames")
    drawn, dropped = (sum(count[key] for count in frames) for key in ("drawn", "dropped"))
    rows = read_session(next(folder.glob("*.jsonl"))).alerts
    late = [1000 * (row.shown_s - row.scheduled_s) for row in rows]
    show("20 alerts a second, exponential gaps: share of one core", 100 * share, "%")
    show(
        f"  frames a second ({dropped} of {drawn + dropped} dropped)",
        30 * drawn / (drawn + dropped),
        "",
    )
    show("  lateness of all onsets, median", np.median(late), "ms")
    show("  lateness of all onsets, 95th percentile", np.percentile(late, 95), "ms")


def demo(desktop, folder):
    program = desktop.start(command=[sys.executable, "-m", "tests.benchmarks.story"])
    print(*program.communicate(), sep="", end="")


def eight_hours(desktop, folder):
    program = desktop.start(
        folder, *FLAGS, command=[sys.executable, "-m", "tests.benchmarks.long_shift"]
    )
    print(*program.communicate(), sep="", end="")


if __name__ == "__main__":
    for name in [name for name in sys.argv[1:] if name not in FLAGS] or (
        "start_screen",
        "flood",
        "demo",
        "eight_hours",
    ):
        with tempfile.TemporaryDirectory() as scratch:
            display = Desktop(Path(scratch) / "display", 1920, 1080)
            try:
                globals()[name](display, Path(scratch))
            finally:
                display.close()
