"""The speed of the exact model, the simulation and the Explore window.

    python -m tests.benchmarks.model [case_study] [many_laws] [sliders] [start_up] [simulation]

Times are by the wall clock, so run it while nothing else does. With no display, the window is
drawn off screen.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import numpy as np
import psutil
import scipy

import engine
from engine.scenario.loading import parse_scenario
from tests.benchmarks.figures import show
from tests.engine.brute_force import gap
from tests.support import DATA

IDOS = [sys.executable, "-m", "console"]


def median_seconds(work, repeats):
    work()
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def algorithm_1(scenario, period):
    """The paper's value iteration on all 6^m states, vectorised and with Erlang's closed form.

    A sweep factors the transitions through the next label, so it costs 6^m and not 36^m.
    """
    labels, types = len(scenario.labels), scenario.type_probabilities
    after, correct = np.moveaxis(
        scenario.table(lambda p: (p.operator[0].after, p.operator[0].correct)), -1, 0
    )
    right = correct * scipy.special.gammaincc(period, after / scenario.mean_gap)
    gain = scenario.table(lambda p: p.correct_cost) - scenario.unknown_cost
    onward = scenario.transitions.reshape(2 * labels, labels)
    chances = np.tile(types, labels)
    for _ in range(period - 1):
        chances = chances.reshape(-1, 2 * labels, 1) * np.kron(onward, types)
    chances = chances.reshape(labels, -1)
    costs = np.repeat(period * scenario.unknown_cost + right * gain, chances.size // (2 * labels))
    costs = costs.reshape(-1, 2 * labels)
    values, change = np.zeros_like(costs), np.inf
    while change >= 1e-9:
        eacc = np.einsum("ij,ij->i", chances, values.reshape(labels, -1))
        updated = costs + scenario.discount * onward @ eacc
        values, change = updated, np.abs(updated - values).max()
    return eacc


def case_study():
    scenario = engine.load_scenario("case-study")
    seconds = median_seconds(lambda: engine.solve(scenario, range(1, 51)), 30)
    show("EACC of case-study, periods 1 to 50", 1e3 * seconds, "ms")
    for m in range(2, 8):
        exact = list(engine.solve(scenario, m).at(m).eacc.values())
        assert np.abs(algorithm_1(scenario, m) - exact).max() < 1e-8
        ours = median_seconds(lambda m=m: engine.solve(scenario, m), 30)
        theirs = median_seconds(lambda m=m: algorithm_1(scenario, m), 5)
        both = f"{1e3 * theirs:.2f} ms against {1e3 * ours:.2f} ms"
        show(f"  Algorithm 1 over ours at m = {m}: {both}", theirs / ours, "×")


def twenty_labels(decimals, steps):
    """All seven laws in turn, each label with parameters of its own, and no zero transition."""
    rng, names, labels = np.random.default_rng(1), [f"label {k}" for k in range(20)], {}
    for k, name in enumerate(names):
        size = round(rng.uniform(0.4, 2), decimals)
        laws = [
            gap("exponential", rate=1 / size),
            gap("gamma", shape=rng.uniform(0.3, 3), rate=1 / size),
            gap("weibull", shape=rng.uniform(0.6, 2), scale=size),
            gap("lognormal", median=size, sigma=rng.uniform(0.3, 1.5)),
            gap("uniform", low=size / 2, high=size * 2),
            gap("fixed", seconds=size),
            gap("empirical", samples=rng.exponential(size, 200).round(decimals).tolist()),
        ]
        chances = dict(zip(names, rng.dirichlet(np.ones(20)).tolist(), strict=True))
        labels[name] = {"gap": laws[k % 7], "next": chances, "evidence_seconds": 4 + k % 5}
    alerts = {"correct_cost": -3, "incorrect_cost": 5, "operator": steps}
    top = {"feint_probability": 0.6, "discount": 0.8, "unknown_cost": 0.2}
    return parse_scenario(top | {"alerts": alerts, "labels": labels})


def many_laws():
    two = [{"after": 1.5, "correct": 0.4, "incorrect": 0.15}, {"after": 4, "correct": 0.85}]
    for operator, steps in (("two steps", two), ("default operator", None)):
        for decimals in (1, 3, 12):
            scenario = twenty_labels(decimals, steps)
            seconds = median_seconds(lambda s=scenario: engine.solve(s, range(1, 21)), 3)
            what = f"20 laws, periods 1 to 20, {operator}, gaps to 1e-{decimals} s"
            show(what, seconds, "s")


def run_command(*arguments):
    """Its JSON, its seconds and its peak megabytes."""
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([*IDOS, *arguments], stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
        seconds = time.perf_counter() - start
        output.seek(0)
        return json.load(output), seconds, peak / 1e6


def simulation():
    command = "simulate", "case-study", "--period", "4", "--seed", "1", "--json"
    plain, seconds, megabytes = run_command(*command, "--inspections", "1000000")
    show("A million inspections at m = 4, whole process", seconds, "s")
    show("  peak memory", megabytes, "MB")
    with tempfile.TemporaryDirectory() as folder:
        saved, seconds, megabytes = run_command(*command, "--inspections=1000000", "--out", folder)
    del saved["path"]
    assert saved == plain
    show("The same with a journal, which gives the same numbers", seconds, "s")
    show("  peak memory", megabytes, "MB")


def sliders():
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from console.app import application
    from console.screens.explore.window import ExploreWindow

    app = application()

    def settle(window):
        while not window.run_button.isEnabled():
            app.processEvents()
            time.sleep(0.001)
        for _ in range(3):  # A plot's scene asks for its paint one turn later.
            app.processEvents()

    for source in ("case-study", "control-room", DATA / "reference" / "mixed-gaps.toml"):
        scenario = engine.load_scenario(source)
        window = ExploreWindow(scenario, DATA)
        window.resize(1366, 768)
        window.show()
        settle(window)
        seconds = []
        for knob in window.knobs.all:
            for move in (1, 1, 1, 1, 1, -5):
                start = time.perf_counter()
                knob.slider.setValue(knob.slider.value() + move)
                settle(window)
                seconds.append(time.perf_counter() - start)
        median, high = 1e3 * np.percentile(seconds, [50, 95])
        show(f"A slider, {scenario.name}: median {median:.0f} ms, 95th percentile", high, "ms")
        window.close()


def planning():
    for study in "period-study", "aid-study", "distraction-study":
        _, seconds, megabytes = run_command("plan", study, "--json")
        show(f"idos plan {study}, at 12, 24 and 48 people", seconds, "s")
        show("  peak memory", megabytes, "MB")


def start_up():
    def ask():
        subprocess.run([*IDOS, "--help"], check=True, stdout=subprocess.DEVNULL)

    show("idos --help", median_seconds(ask, 9), "s")


if __name__ == "__main__":
    for part in (case_study, many_laws, sliders, start_up, planning, simulation):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
