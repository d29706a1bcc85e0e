"""What `engine` offers to notebooks and scripts. Once released, none of it may change."""

from collections.abc import Iterable
from numbers import Integral
from os import PathLike

from engine.errors import InputError
from engine.journal.record import read_session
from engine.model import iteration, solution
from engine.scenario import loading
from engine.scenario.scenario import Scenario
from engine.session.plan import checked_period, plan_session
from engine.simulation.runs import Simulation, run_simulation
from engine.vocabulary import Choice, Highlight, Others, Period

__all__ = ["InputError", "load_scenario", "read_session", "simulate", "solve", "value_iteration"]

Source = Scenario | str | PathLike[str]


def load_scenario(source: Source, **changes: object) -> Scenario:
    """Read a scenario file, or the built-in of that name. `changes` replace top-level keys."""
    scenario = source if isinstance(source, Scenario) else loading.load_scenario(source)
    if not changes:
        return scenario
    return loading.parse_scenario(loading.scenario_tables(scenario) | changes, scenario.name)


def solve(
    scenario: Source, periods: int | Iterable[int] = solution.USUAL_PERIODS, *, full: bool = False
) -> solution.Solution:
    """Exact severity, EACC and risk at each period. `full` adds ECC, ACC and CC."""
    wanted = periods if isinstance(periods, Iterable) else [periods]
    return solution.solve(load_scenario(scenario), wanted, full=full)


def value_iteration(
    scenario: Source, period: int, *, threshold: float = iteration.DEFAULT_THRESHOLD
) -> iteration.Iteration:
    """EACC by the paper's value iteration, with every sweep's estimates."""
    loaded = load_scenario(scenario)
    return iteration.iterate(loaded, solution.solve(loaded, [period]).periods[0], threshold)


def simulate(
    scenario: Source,
    period: Period | None = None,
    *,
    inspections: int = 10_000,
    seed: int | None = None,
    highlight: Highlight | None = None,
    others: Others | None = None,
    choice: Choice | None = None,
) -> Simulation:
    """Let the model operator play one block, and return what both TD learners made of it.

    What is left as None is as the top of the scenario says.
    """
    loaded = load_scenario(scenario)
    header = plan_session(
        loaded,
        participant="model",
        period=loaded.period if period is None else checked_period(str(period)),
        highlight=highlight,
        others=others,
        choice=choice,
        inspections=_whole("inspections", inspections),
        seed=None if seed is None else _whole("seed", seed),
        simulated=True,
    )
    return run_simulation(header, loaded)[0]


def _whole(name: str, value: object) -> int:
    """numpy's integers and 1e6 will do."""
    if isinstance(value, Integral) or (isinstance(value, float) and value.is_integer()):
        return int(value)
    raise InputError(f"'{name}' must be a whole number, not {value!r:.40}.")
