"""The best period for each label, by policy iteration.

Choosing period m at a highlighted alert of label s costs r(s, m) on average, and the next
highlighted label follows row s of Pᵐ. That is a Markov decision process, whose optimum solves

    u(s) = min over m of  r(s, m) + γ Σ Pᵐ(s, s') u(s').

It is the yardstick of the adaptive mode, which has to learn r from the answers.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.model.solution import Solution, solve
from engine.scenario.scenario import Scenario
from engine.vocabulary import Floats, Ints


@dataclass(frozen=True)
class LabelPolicy:
    """`risk` weighs `eacc` by the labels' long-run shares, as for a fixed period."""

    periods: dict[str, int]
    eacc: dict[str, float]
    risk: float


def best_periods_by_label(
    scenario: Scenario, periods: Iterable[int], solution: Solution | None = None
) -> LabelPolicy:
    """Pass the `solution` for these periods, if there is one already."""
    solved, names = (solution or solve(scenario, periods)).periods, scenario.label_names
    choices = [measures.period for measures in solved]
    stage_costs = np.array([list(measures.stage_cost.values()) for measures in solved])
    moves = label_moves(scenario, choices)
    chosen, values = iterate_policy(stage_costs, moves, scenario.discount)
    return LabelPolicy(
        periods={name: choices[index] for name, index in zip(names, chosen, strict=True)},
        eacc=dict(zip(names, values.tolist(), strict=True)),
        risk=float(scenario.stationary @ values),
    )


def label_moves(scenario: Scenario, periods: Iterable[int]) -> Floats:
    """Pᵐ for each period, indexed [period, label, next highlighted label]."""
    return np.array([scenario.label_moves(m) for m in periods])


def iterate_policy(stage_costs: Floats, moves: Floats, discount: float) -> tuple[Ints, Floats]:
    """Each label's best choice, as an index into the arrays' first axis, and its value."""
    labels = np.arange(stage_costs.shape[1])
    chosen, tried = stage_costs.argmin(axis=0), set[bytes]()
    while True:
        system = np.eye(len(labels)) - discount * moves[chosen, labels]
        values = np.linalg.solve(system, stage_costs[chosen, labels])
        tried.add(chosen.tobytes())
        better = (stage_costs + discount * moves @ values).argmin(axis=0)
        # Rounding could swap equally good choices for ever, so any policy seen before ends it.
        if better.tobytes() in tried:
            return chosen, np.asarray(values, dtype=float)
        chosen = better
