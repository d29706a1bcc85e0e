"""One inspection: how the model operator's steps turn a window's law into a cost."""

from typing import NamedTuple

import numpy as np

from engine.scenario.scenario import Scenario
from engine.vocabulary import Floats

_WANTED_IN_COSTS = 1e-4


class Rises(NamedTuple):
    """What reaching each time adds to the chance of each verdict, and to the expected cost.

    All are indexed [2·label + type, time]. The cost starts from that of an unknown.
    """

    times: Floats
    correct: Floats
    incorrect: Floats
    cost: Floats


def operator_rises(scenario: Scenario) -> Rises:
    profiles = [profile for label in scenario.labels for profile in label.profiles]
    times = np.unique([step.after for profile in profiles for step in profile.operator])
    correct, incorrect = verdicts = np.zeros((2, len(profiles), len(times)))
    for index, profile in enumerate(profiles):
        places = np.searchsorted(times, [step.after for step in profile.operator])
        levels = [(0, 0), *((step.correct, step.incorrect) for step in profile.operator)]
        verdicts[:, index, places] = np.diff(levels, axis=0).T
    right, wrong, unknown = scenario.costs.reshape(-1, 3).T[..., None]
    cost = correct * (right - unknown) + incorrect * (wrong - unknown)
    return Rises(times, correct, incorrect, cost)


def fitting_tolerance(scenario: Scenario, rises: Rises) -> float:
    """How closely two grids must agree on a chance, so that discounted costs are good to 1e-4.

    The finer grid is off by a fifteenth of their difference where the law is smooth, which may be
    at every step, and by a third at a corner of the law, which few steps meet.
    """
    all_steps, few_steps = (np.linalg.norm(rises.cost, order, axis=1).max() for order in (1, 2))
    leverage = 1.5 * max(all_steps / 15, few_steps / 3) / (1 - scenario.discount)
    return float(np.clip(_WANTED_IN_COSTS / max(leverage, 1), 1e-7, 4e-5))
