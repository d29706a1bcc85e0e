"""Whether a valid scenario also makes a fair task for people."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from engine.errors import InputError, listed
from engine.model.solution import solve
from engine.phrasing import duration
from engine.review.summary import planned_blocks
from engine.scenario.observer import observer_steps
from engine.scenario.scenario import Label, Scenario
from engine.session.plan import expected_minutes, require_playable

EVIDENCE_SECONDS = (4.0, 8.0)
BLOCK_MINUTES = (3.0, 8.0)
_PERIODS_TRIED = range(1, 31)


@dataclass(frozen=True)
class Review:
    """`best_period` is that of an observer who watches the real cues, among 1 to 30."""

    best_period: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def verdict(self) -> str:
        beyond = " or more" if self.best_period == _PERIODS_TRIED[-1] else ""
        return f"An observer who watches the cues does best at period {self.best_period}{beyond}."


def review(scenario: Scenario) -> Review:
    best_period = solve(watched(scenario), _PERIODS_TRIED, tolerance=1e-3).best_period
    faults = (
        *_evidence(scenario),
        *_length(scenario),
        *_period(best_period),
        *_guessing(scenario),
        *_rate(scenario),
    )
    notes = (*scenario.notes, *_clues(scenario))
    if scenario.document.audience == "model":
        unfit = tuple(f"if people were to play it, {fault}" for fault in faults)
        return Review(best_period, (), unfit + notes)
    return Review(best_period, faults, notes)


def watched(scenario: Scenario) -> Scenario:
    """With the observer of the real cues in the place of any operator that the file gives."""
    chance = scenario.feint_probability
    return scenario.with_profiles(
        lambda label, alert_type, profile: replace(
            profile, operator=observer_steps(label.view, label.evidence_seconds, chance, alert_type)
        )
    )


def _evidence(scenario: Scenario) -> Iterator[str]:
    low, high = EVIDENCE_SECONDS
    odd = [label for label in scenario.labels if not low <= label.evidence_seconds <= high]
    if odd:
        times = listed((f"{label.name} ({label.evidence_seconds:g} s)" for label in odd), 8)
        yield (
            f"the evidence takes too little or too much time for: {times}. "
            f"Set evidence_seconds from {low:g} to {high:g}."
        )


def _length(scenario: Scenario) -> Iterator[str]:
    low, high = BLOCK_MINUTES
    for number, block in enumerate(planned_blocks(scenario), start=1):
        minutes = expected_minutes(scenario, block)
        if minutes > high or (minutes < low and not block.practice):
            what, mend = f"block {number}", "Change its length"
            if not scenario.document.blocks:
                what, mend = f"a session of {block.inspections} inspections", "Shorten the gaps"
            yield (
                f"{what} takes about {duration(60 * minutes)}, where about five minutes suit "
                f"people. {mend}, so that it takes {low:g} to {high:g} minutes."
            )


def _period(best_period: int) -> Iterator[str]:
    if best_period == 1:
        yield (
            "the best period is 1 for an observer who watches the cues, so highlighting fewer "
            "alerts gains nothing. Shorten the gaps, or lower unknown_cost."
        )


def _guessing(scenario: Scenario) -> Iterator[str]:
    feints, reals = scenario.type_probabilities

    def blind_costs(label: Label) -> dict[str, float]:
        return {
            "feint": feints * label.feint.correct_cost + reals * label.real.incorrect_cost,
            "real": reals * label.real.correct_cost + feints * label.feint.incorrect_cost,
        }

    for guess, other in (("feint", "real"), ("real", "feint")):
        costs = {label.name: blind_costs(label)[guess] for label in scenario.labels}
        if cheap := [name for name, cost in costs.items() if cost <= scenario.unknown_cost + 1e-12]:
            yield (
                f"a blind guess of '{guess}' costs as little as {min(costs.values()):.3g}, no more "
                f"than 'unknown' ({scenario.unknown_cost:g}), for: {listed(cheap, 8)}. "
                f"Raise {other}.incorrect_cost."
            )


def _rate(scenario: Scenario) -> Iterator[str]:
    try:
        require_playable(scenario, planned_blocks(scenario), on_screen=True)
    except InputError as error:
        yield error.cause


def _clues(scenario: Scenario) -> Iterator[str]:
    for key in ("next", "gap"):
        names = [
            label.name
            for label in scenario.labels
            if getattr(label.feint, key) != getattr(label.real, key)
        ]
        if names:
            yield (
                f"'{key}' depends on the type for: {listed(names, 8)}. The pale alerts that follow "
                "are then a clue, which only longer periods show in time."
            )
