"""Response times and onsets, measured from outside, after Bridges et al. (2020).

    python -m tests.benchmarks.timing [RUNS] [more flags for `idos run`, such as --experimenter]

This process watches the photodiode's patch in Xvfb's frame buffer, waits about 300 ms, presses a
key through XTEST, and compares its own clock with the exported CSV. Run it while nothing else runs.
With `--choice free`, Space opens the alert first, and the time until the pane changes is measured.
On a virtual machine, `stolen` is the share of the processors' time that the host gave to others.
"""

import csv
import random
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from engine.scenario.writing import save_scenario
from tests.support import idos, steady
from tests.windows.desktop import Desktop, until

TRIALS = 60
GAP = {"distribution": "uniform", "low": 0.15, "high": 0.35}
PANE_TITLE = np.s_[100, 1800]
OPENINGS = []


def time_an_opening(desktop):
    before, sent = desktop.pixels[PANE_TITLE].copy(), desktop.key("space", down=True)
    until(lambda: (desktop.pixels[PANE_TITLE] != before).any(), step=0.0002)
    milliseconds = 1000 * (time.perf_counter() - sent)
    desktop.key("space", down=False)
    return milliseconds


def measure(folder, seed, flags):
    scenario = steady(GAP, guard_seconds=0.1)
    save_scenario(scenario, folder / "timing.toml")
    desktop = Desktop(folder / "display", 1920, 1080, screens=1 + ("--experimenter" in flags))
    try:
        session = "--period", 4, "--inspections", TRIALS, "--seed", seed, "--out", folder
        display = "--direct", "--fullscreen", "--photodiode", "--screen", 1, *flags
        program = desktop.start("run", folder / "timing.toml", *session, *display)
        seen, pressed, rng = [], [], random.Random(seed)
        for _ in range(TRIALS):
            seen.append(desktop.await_onset())
            answer_at = seen[-1] + rng.uniform(0.28, 0.32)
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
    bias, spread, p95 = errors.mean(), errors.std(ddof=1), np.percentile(jitter, 95)
    verdict = "met" if abs(bias) <= 0.5 and spread <= 0.35 and p95 <= 1 else "MISSED"
    figures = f"{bias:>+10.2f}{spread:>10.2f}{p95:>12.2f}{jitter.max():>10.2f}"
    print(f"{name:<8}{figures}{np.mean(stolen):>9.1f}%  {verdict}", flush=True)


if __name__ == "__main__":
    print(f"{'ms':<8}{'RT bias':>10}{'its SD':>10}{'jitter p95':>12}{'worst':>10}{'stolen':>10}")
    print(f"{'target':<8}{'±0.5':>10}{0.35:>10}{1.0:>12}")
    results = []
    for seed in range(1, int(sys.argv[1]) + 1 if sys.argv[1:] else 4):
        psutil.cpu_times_percent()  # The next call tells of the time since this one.
        with tempfile.TemporaryDirectory() as scratch:
            errors, jitter = measure(Path(scratch), seed, sys.argv[2:])
        results.append((errors, jitter, [psutil.cpu_times_percent().steal]))
        show(f"run {seed}", *results[-1])
    show("all", *map(np.concatenate, zip(*results, strict=True)))
    if OPENINGS:
        median, p95, most = np.percentile(OPENINGS, [50, 95, 100])
        print(f"From a key to its opening: median {median:.1f} ms, p95 {p95:.1f}, worst {most:.1f}")
