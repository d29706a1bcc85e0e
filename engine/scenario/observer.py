"""The default operator: an observer who watches the cues and answers once 90% sure.

The observer starts from the scenario's odds of a feint and adds each cue's log-likelihood ratio:
Wald's sequential test. A forward pass over the undecided log-odds gives the chance of each answer
at each cue, and that curve is cut into a dozen steps.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from statistics import NormalDist

import numpy as np

from engine.evidence import CUE_SECONDS, cue_lean, cue_weight, shows_only_signs
from engine.scenario.schema import OperatorStep
from engine.vocabulary import AlertType, Floats, View

SURE = math.log(0.9 / 0.1)
STEP_COUNT = 12
_CELLS = 121


@lru_cache(maxsize=1024)
def observer_steps(
    view: View, evidence_seconds: float, feint_probability: float, alert_type: AlertType
) -> tuple[OperatorStep, ...]:
    chance = feint_probability if alert_type == "feint" else 1 - feint_probability
    chance = min(max(chance, 1e-12), 1 - 1e-12)
    walk = _walk_on_signs if shows_only_signs(view) else _walk_on_readings
    answers = []
    lean = cue_lean(view, evidence_seconds)
    for right, wrong, undecided in walk(math.log(chance / (1 - chance)), lean):
        answers.append((right, wrong))
        if undecided < 1e-4:
            break
    return _cut_into_steps(np.cumsum(answers, axis=0))


def _walk_on_signs(log_odds: float, lean: float) -> Iterator[tuple[float, float, float]]:
    """At each cue: the chances of answering rightly now, wrongly now, and not yet."""
    chance, stride = NormalDist().cdf(lean), cue_weight("log", lean)
    mass = np.ones(1)
    for cues in count(1):
        mass = np.convolve(mass, [1 - chance, chance])
        position = log_odds + stride * np.arange(-cues, cues + 1, 2)
        right, wrong = position >= SURE - 1e-9, position <= 1e-9 - SURE
        answered = float(mass[right].sum()), float(mass[wrong].sum())
        mass[right | wrong] = 0
        yield *answered, float(mass.sum())


def _walk_on_readings(log_odds: float, lean: float) -> Iterator[tuple[float, float, float]]:
    spread = cue_weight("trend", lean)
    below = np.vectorize(NormalDist(spread * lean, spread).cdf)
    edges = np.linspace(-SURE, SURE, _CELLS + 1)
    # From a cell's centre, every edge is an odd number of half cells away.
    table = below((np.arange(-_CELLS, _CELLS + 1) - 0.5) * (edges[1] - edges[0]))
    moves = table[_CELLS + np.arange(_CELLS + 1) - np.arange(_CELLS)[:, None]]
    undecided, mass_below = 1.0, below(edges - log_odds)
    while True:
        mass = np.diff(mass_below)
        yield undecided - mass_below[-1], mass_below[0], (undecided := float(mass.sum()))
        mass_below = mass @ moves


def _cut_into_steps(curve: Floats) -> tuple[OperatorStep, ...]:
    """Each step holds a twelfth of the answers and stands at their median, so none is biased."""
    answered = curve.sum(axis=1)
    shares = answered[-1] * np.arange(1, STEP_COUNT + 1) / STEP_COUNT
    cues = np.searchsorted(answered, shares - answered[-1] / STEP_COUNT / 2) + 1
    right, wrong = (np.interp(shares, [0, *answered], [0, *column]) for column in curve.T)
    steps = {
        cue: OperatorStep(
            after=cue * CUE_SECONDS,
            correct=math.floor(max(correct, 0) * 1e6) / 1e6,
            incorrect=math.floor(max(incorrect, 0) * 1e6) / 1e6,
        )
        for cue, correct, incorrect in zip(cues.tolist(), right, wrong, strict=True)
    }
    return tuple(steps.values())
