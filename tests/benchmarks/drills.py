"""How often simulated trainees pass each built-in drill.

python -m tests.benchmarks.drills [TRAINEES]
"""

import sys

import numpy as np

from engine.coaching.debrief import graded
from engine.coaching.roster import course
from engine.scenario.loading import load_scenario
from tests.watchers import Watcher

FIRST_SEED = 10_000  # The thresholds were set on seeds below 1,000.
CAREFUL = {
    "human-like": Watcher(),
    "noisier, 77% sure": Watcher(noise=1, sure=0.77),
    "90% sure": Watcher(sure=0.9),
    "sometimes drawn away": Watcher(switching=0.1),
}
BLIND = {
    "guessing": Watcher(guess=1),
    "guessing after a long look": Watcher(guess=1, guess_seconds=(2.3, 4)),
    "always feint": Watcher(guess=1, guess_real=0, guess_seconds=(1, 4)),
    "always real": Watcher(guess=1, guess_real=1, guess_seconds=(1, 4)),
    "silent": Watcher(guess=1, guess_seconds=(1e6, 1e6)),
}
FLAWED = {
    "after two cues": Watcher(glance=2, start=0),
    "99% sure": Watcher(sure=0.99),
    "always drawn away": Watcher(switching=1),
}


def pass_rate(name, watcher, trainees):
    scenario, seeds = load_scenario(name), range(FIRST_SEED, FIRST_SEED + trainees)
    return np.mean([graded(watcher.record(scenario, seed)).passed for seed in seeds])


def luck(name, trainees):
    """For the human-like trainee: the fewest inspections, the attacks, and the spread caught."""
    records = [Watcher().record(load_scenario(name), FIRST_SEED + k) for k in range(trainees)]
    attacks = [[row.outcome == "correct" for row in r.rows if row.type == "real"] for r in records]
    low, high = np.percentile([np.mean(each) for each in attacks], [5, 95])
    fewest = min(sum(row.cost is not None for row in record.inspected) for record in records)
    usual = np.mean([len(each) for each in attacks])
    return f"{fewest} inspections or more, {usual:.0f} attacks, {low:.0%} to {high:.0%}"


if __name__ == "__main__":
    trainees, names = int(sys.argv[1]) if sys.argv[1:] else 200, list(course().values())
    print(f"Passes of {trainees} in {', '.join(names)}.")
    for kind, watcher in (CAREFUL | BLIND | FLAWED).items():
        print(
            f"{kind:>28}", *(f"{pass_rate(n, watcher, trainees):7.1%}" for n in names), flush=True
        )
    for name in names:
        print(f"{name}: {luck(name, trainees)} caught by 9 in 10")
