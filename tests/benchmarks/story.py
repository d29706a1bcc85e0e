"""The demo's story from start to end, for `tests.benchmarks.room`."""

import time

from console.app import application
from console.demo.window import start_demo
from console.options import LaunchOptions
from engine.scenario.loading import STORY_SCENARIO, load_scenario
from tests.benchmarks.figures import show
from tests.benchmarks.long_shift import run_for

if __name__ == "__main__":
    application()
    window = start_demo(load_scenario(STORY_SCENARIO), 1, LaunchOptions(fullscreen=True))
    view, began, shares = window.story_view, time.perf_counter(), []
    while view.beat != "closing":
        beat, since, used = view.beat, time.perf_counter(), time.process_time()
        while view.beat == beat:
            run_for(0.25)
        shares.append(100 * (time.process_time() - used) / (time.perf_counter() - since))
        show(f"  {beat}: share of one core", shares[-1], "%")
    drawn, dropped = view.frames.drawn, view.frames.dropped
    show("The story's busiest scene", max(shares), "%")
    show(
        f"  frames a second ({dropped} of {drawn + dropped} dropped)",
        30 * drawn / (drawn + dropped),
        "",
    )
    show("  until the closing card", time.perf_counter() - began, "s")
    window.close()
