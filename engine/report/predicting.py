"""What the model operator would score under each condition: exactly, or else by simulation."""

import math
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from engine.journal.record import Record
from engine.measures.blocks import block_tallies
from engine.measures.comparison import ConditionResult
from engine.measures.prediction import predict
from engine.measures.tally import Tally
from engine.scenario.scenario import Scenario
from engine.session.condition import Condition
from engine.session.plan import expected_minutes, plan_session
from engine.simulation.runs import simulated_events

SIMULATED_ALERTS = 10_000
_MOST_BLOCKS = 400


class Prediction(NamedTuple):
    measures: dict[str, float]
    exact: bool


Model = dict[Condition, Prediction]


def model_of(scenario: Scenario, results: list[ConditionResult]) -> Model:
    """An adaptive period has none, since it follows the person."""
    model: Model = {}
    curves: dict[Condition, dict[int, Condition]] = defaultdict(dict)
    for result in results:
        if period := result.condition.exact_period:
            curves[result.condition.apart_from_period()][period] = result.condition
        elif result.condition.period != "adaptive":
            model[result.condition] = Prediction(_simulated(scenario, result), exact=False)
    for shared, by_period in curves.items():
        for period, measures in predict(shared.scenario, by_period).items():
            model[by_period[period]] = Prediction(measures, exact=True)
    return model


def _simulated(scenario: Scenario, result: ConditionResult) -> dict[str, float]:
    """In blocks as long as the participants', since a block's start and end weigh on it."""
    block, condition = result.block, result.condition
    flood = max((phase.flood for phase in block.phases), default=1)
    alerts = 60 * expected_minutes(scenario, block) * flood / condition.scenario.mean_gap
    if not (0 < alerts <= SIMULATED_ALERTS or block.phases):
        length, alerts = math.ceil(SIMULATED_ALERTS / condition.mean_period), SIMULATED_ALERTS
        block = replace(block, minutes=None, inspections=length)
    blocks = (block,) * min(_MOST_BLOCKS, math.ceil(SIMULATED_ALERTS / alerts))
    header = plan_session(scenario, participant="model", seed=1, simulated=True)
    header = replace(header, blocks=blocks)
    record = Record(Path(), header, scenario, list(simulated_events(header, scenario)))
    measures = Tally.of(block_tallies(record)).measures(condition.scenario)
    return {name: estimate.value for name, estimate in measures.items() if estimate}
