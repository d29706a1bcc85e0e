"""Value iteration, as in the paper: from 0, repeat v ← r + γ·Pᵐ·v until no value moves by ε.

It stops on the absolute change. The paper's signed change would stop at once on rewards.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.model.solution import Measures
from engine.scenario.scenario import Scenario

DEFAULT_THRESHOLD = 1e-6
MAX_SWEEPS = 20_000


@dataclass(frozen=True)
class Iteration:
    """Value iteration at one `period`, which took this many `sweeps`.

    `trace` holds each label's estimate before the first sweep and after every one, and `eacc` the
    last. Once `converged`, that is within threshold·γ / (1 − γ) of the exact value.
    """

    period: int
    sweeps: int
    converged: bool
    eacc: dict[str, float]
    trace: dict[str, list[float]]

    def as_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("sweeps", "converged", "eacc", "trace")}


def iterate(
    scenario: Scenario, measures: Measures, threshold: float = DEFAULT_THRESHOLD
) -> Iteration:
    if not 0 < threshold < math.inf:
        raise InputError(f"the threshold must be above 0, such as 1e-6, not {threshold:g}.")
    stage = np.array(list(measures.stage_cost.values()))
    ahead = scenario.discount * scenario.label_moves(measures.period)
    values, converged = [np.zeros(len(stage))], False
    while not converged and len(values) <= MAX_SWEEPS:
        values.append(stage + ahead @ values[-1])
        converged = bool(np.abs(values[-1] - values[-2]).max() < threshold)
    trace = dict(zip(scenario.label_names, np.transpose(values).tolist(), strict=True))
    last = {name: estimates[-1] for name, estimates in trace.items()}
    return Iteration(measures.period, len(values) - 1, converged, last, trace)
