"""Response times and onsets, measured from outside, after Bridges et al. (2020).

    python -m tests.benchmarks.timing [RUNS] [OPTIONS] [more flags for `idos run`]

This process watches the photodiode's patch in Xvfb's frame buffer, waits about 300 ms, presses a
key through XTEST, and compares its own clock with the exported CSV. Run it while nothing else runs.
With `--choice free`, Space opens the alert first, and the time until the pane changes is measured.
Set IDOS_TEST_PYTHON to measure under Wine.
On a virtual machine, `stolen` is the share of the processors' time that the host gave to others.
"""

import argparse
import csv
import random
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from engine.scenario.writing import save_scenario
from tests.support import idos, steady
from tests.windows.desktop import Desktop, until
from tests.windows.trigger_box import TriggerBox

TRIALS = 60
GAP, EVEN_GAP = {"distribution": "uniform", "low": 0.15, "high": 0.35}, 0.25
PANE_TITLE = np.s_[100, 1800]
OPENINGS, TRIGGERS = [], []


def time_an_opening(desktop):
    before, sent = desktop.pixels[PANE_TITLE].copy(), desktop.key("space", down=True)
    until(lambda: (desktop.pixels[PANE_TITLE] != before).any(), step=0.0002)
    milliseconds = 1000 * (time.perf_counter() - sent)
    desktop.key("space", down=False)
    return milliseconds


def await_onset_and_trigger(desktop, box):
    until(lambda: not desktop.patch_is_white(), step=0.001)
    box.listen()
    box.heard.clear()
    onset, sent = None, []
    while not (onset and sent):
        box.listen(0.0001)
        onset = onset or (desktop.patch_is_white() and time.perf_counter())
        sent = [moment for code, moment in box.heard if code in (10, 11)]
    TRIGGERS.append(1000 * (sent[0] - onset))
    return onset


def measure(folder, seed, options, flags):
    scenario = steady(EVEN_GAP if options.before_onsets else GAP, guard_seconds=0.1)
    save_scenario(scenario, folder / "timing.toml")
    desktop = Desktop(folder / "display", 1920, 1080, screens=1 + ("--experimenter" in flags))
    box = TriggerBox(folder) if options.trigger_box else None
    try:
        session = "--period", 4, "--inspections", TRIALS, "--seed", seed, "--out", folder
        display = "--direct", "--fullscreen", "--photodiode", "--screen", 1, *flags
        arguments = ["run", folder / "timing.toml", *session, *display]
        arguments += ["--triggers", box.path] if box else []
        program = desktop.start(*arguments)
        seen, pressed, rng = [], [], random.Random(seed)
        for _ in range(TRIALS):
            seen.append(await_onset_and_trigger(desktop, box) if box else desktop.await_onset(90))
            answer_at = seen[-1] + rng.uniform(0.28, 0.32)
            if options.before_onsets:
                answer_at = seen[-1] + rng.choice((2, 3)) * EVEN_GAP - rng.uniform(0, 0.016)
            if "free" in flags:
                time.sleep(rng.uniform(0.05, 0.12))
                OPENINGS.append(time_an_opening(desktop))
            time.sleep(max(0, answer_at - time.perf_counter()))
            pressed.append(desktop.press("f"))
        program.wait(30)
    finally:
        desktop.close()
    idos("export", folder, "--format", "csv", "--out", folder / "alerts.csv", check=True)
    with (folder / "alerts.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["highlighted"] == "1"]
    recorded, scheduled = (
        np.array([float(row[column]) for row in rows])
        for column in ("response_time_s", "scheduled_s")
    )
    errors, lateness = recorded - (np.array(pressed) - seen), seen - scheduled
    # The two processes have no common zero, so jitter is taken around the median.
    return 1000 * errors, 1000 * np.abs(lateness - np.median(lateness))


def show(name, errors, jitter, stolen):
    figures = errors.mean(), errors.std(ddof=1), *np.percentile([abs(errors), jitter], 95, axis=1)
    cells = "".join(f"{figure:>12.2f}" for figure in (*figures, jitter.max(), np.mean(stolen)))
    print(f"{name:<8}{cells}", flush=True)


def read_options():
    parser = argparse.ArgumentParser(allow_abbrev=False)
    add = parser.add_argument
    add("runs", type=int, nargs="?", default=3)
    add("--before-onsets", action="store_true", help="press in the last 16 ms before an alert")
    add("--trigger-box", action="store_true", help="time the triggers, through a pseudo-terminal")
    return parser.parse_known_args()


if __name__ == "__main__":
    options, flags = read_options()
    headings = "RT bias", "its SD", "error p95", "jitter p95", "worst", "stolen, %"
    print(f"{'ms':<8}" + "".join(f"{heading:>12}" for heading in headings))
    results = []
    for seed in range(1, options.runs + 1):
        psutil.cpu_times_percent()  # The next call tells of the time since this one.
        with tempfile.TemporaryDirectory() as scratch:
            errors, jitter = measure(Path(scratch), seed, options, flags)
        results.append((errors, jitter, [psutil.cpu_times_percent().steal]))
        show(f"run {seed}", *results[-1])
    show("all", *map(np.concatenate, zip(*results, strict=True)))
    for what, times in ("a key to its opening", OPENINGS), ("the pixel to its trigger", TRIGGERS):
        if times:
            median, (p95, most) = np.median(times), np.percentile(np.abs(times), [95, 100])
            print(f"From {what}: median {median:.2f} ms, p95 {p95:.2f}, worst {most:.2f}")
