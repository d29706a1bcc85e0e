"""The chance of each answer by time t, from inspections that windows cut short.

Correct, incorrect and "unknown" compete, and a timeout is censored by its window. The
Aalen–Johansen estimate of an answer's cumulative incidence is

    F(t) = Σ over u ≤ t of  S(u−)·d(u) / n(u),

where n(u) inspections are still undecided at u, d(u) of them get that answer, and S is the
Kaplan–Meier chance of being undecided. Everything here works on a tally: counts, which may be
fractional, indexed [..., label, type, time, ending].
"""

from typing import Protocol

import numpy as np

from engine.vocabulary import TIME_TOLERANCE, AlertType, Floats, Ints, Outcome

CORRECT, INCORRECT, UNKNOWN, CENSORED = range(4)
ENDINGS: dict[Outcome, int] = {
    "correct": CORRECT,
    "incorrect": INCORRECT,
    "unknown": UNKNOWN,
    "timeout": CENSORED,
    "interrupted": CENSORED,
}
TINY = 1e-200


class Finished(Protocol):
    """An inspection that is over: as its closing event tells it, or as its row in a record does."""

    @property
    def label(self) -> str: ...
    @property
    def type(self) -> AlertType: ...
    @property
    def outcome(self) -> Outcome: ...
    @property
    def window_s(self) -> float | None: ...
    @property
    def response_time_s(self) -> float | None: ...


def watched(inspection: Finished) -> float:
    """Seconds until the answer, or with none, until the window closed."""
    seconds = inspection.response_time_s
    return (inspection.window_s or 0.0) if seconds is None else seconds


def places(grid: Floats, seconds: Floats, endings: Ints) -> Ints:
    """An answer goes to the nearest time of the grid, and a timeout to the last that it outlived.

    A timeout before the first time says nothing, and gets −1.
    """
    nearest = np.searchsorted((grid[1:] + grid[:-1]) / 2, seconds - TIME_TOLERANCE)
    outlived = np.searchsorted(grid, seconds + TIME_TOLERANCE, side="right") - 1
    return np.where(endings == CENSORED, outlived, nearest)


def at_risk(tally: Floats) -> Floats:
    """How many are undecided as each time comes, indexed [..., time]."""
    return np.cumsum(np.einsum("...f->...", tally)[..., ::-1], axis=-1)[..., ::-1]


def increments(tally: Floats) -> Floats:
    """The Aalen–Johansen jumps, indexed [..., time, answer]. Their running sum is the curve."""
    undecided = np.maximum(at_risk(tally), TINY)
    answered = tally[..., CORRECT] + tally[..., INCORRECT] + tally[..., UNKNOWN]
    before = np.ones_like(undecided)
    np.cumprod(np.maximum(0, 1 - answered / undecided)[..., :-1], axis=-1, out=before[..., 1:])
    return tally[..., :CENSORED] * (before / undecided)[..., None]


def resampled(tally: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Rubin's Bayesian bootstrap, indexed [resample, ...].

    Each inspection gets an exponential weight, so n alike get one gamma weight between them, and
    the cost doesn't grow with the data.
    """
    filled = np.flatnonzero(tally)
    weights = np.zeros((count, tally.size))
    weights[:, filled] = rng.standard_gamma(tally.ravel()[filled], (count, len(filled)))
    return weights.reshape(count, *tally.shape)
