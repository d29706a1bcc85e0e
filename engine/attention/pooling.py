"""Curves for each label and type, which lean on the others where their own data are thin.

When someone answers is learned from every inspection, but whether they are right only from their
few mistakes. So the two are pooled apart. With many inspections all pooling fades, and each curve
is the Aalen–Johansen estimate of its own.
"""

import numpy as np

from engine.attention.incidence import CENSORED, TINY, increments
from engine.vocabulary import Floats

# For its timing, a type borrows this many inspections from its label, and a label from all.
_TIMING_LOAN = 10.0
# For its accuracy, a curve borrows at most this many answers from all the curves,
_ACCURACY_LOAN = 100.0
# and their accuracy at each time borrows this many from all times.
_TIME_LOAN = 10.0


def fitted(tally: Floats) -> Floats:
    """The jumps of every curve, indexed [..., label, type, time, answer]."""
    by_label = tally.sum(axis=-3, keepdims=True)
    by_label += _loan(by_label.sum(axis=-4, keepdims=True))
    jumps = increments(tally + _loan(by_label))

    by_curve = np.einsum("...tf->...f", tally)[..., :CENSORED]
    by_time = tally.sum(axis=(-4, -3))[..., :CENSORED]
    common = _shares(by_time + _TIME_LOAN * _shares(by_time.sum(axis=-2, keepdims=True)))
    answers = by_curve.sum(axis=-1)
    own = (answers / (answers + _accuracy_loan(by_curve)[..., None, None]))[..., None]
    borrowed = np.einsum("...a->...", jumps) * (1 - own)
    jumps *= own[..., None]
    jumps += borrowed[..., None] * common[..., None, None, :, :]
    return jumps


def doubted(tally: Floats) -> Floats:
    """Laplace's rule of succession: the shares of answers, had there been one more of each verdict.

    Ten right answers in a row are no proof that the next will be. Their times stay as they are.
    """
    answers = tally[..., :CENSORED].sum(axis=-1, keepdims=True)
    total, result = answers.sum(), tally.copy()
    result[..., :CENSORED] = (total * tally[..., :CENSORED] + answers * [1, 1, 0]) / (total + 2)
    return result


def _loan(tally: Floats) -> Floats:
    size = np.maximum(tally.sum(axis=(-2, -1), keepdims=True), TINY)
    return np.asarray(tally / size * _TIMING_LOAN)


def _shares(counts: Floats) -> Floats:
    return np.asarray(counts / np.maximum(counts.sum(axis=-1, keepdims=True), TINY))


def _accuracy_loan(by_curve: Floats) -> Floats:
    """Less, the more the curves differ beyond chance: the Dirichlet-multinomial's moment fit."""
    answers, totals = by_curve.sum(axis=-1), by_curve.sum(axis=(-3, -2))
    expected = answers[..., None] * _shares(totals)[..., None, None, :]
    chi_square = ((by_curve - expected) ** 2 / np.maximum(expected, 1)).sum(axis=(-3, -2, -1))
    curves = np.maximum(2, (answers >= 0.5).sum(axis=(-2, -1)))
    freedom = (curves - 1) * np.maximum(1, (totals >= 0.5).sum(axis=-1) - 1)
    excess = np.maximum(chi_square / freedom - 1, 1e-9)
    return np.asarray(np.clip(totals.sum(axis=-1) / curves / excess, 1, _ACCURACY_LOAN))
