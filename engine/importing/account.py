"""What an import did, how well it fits, and what it left out: in words, and as data."""

import re
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.errors import InputError, listed
from engine.files.output import FileKind, require_replaceable
from engine.importing.draft import Draft
from engine.importing.fitting import OTHER, LabelFit
from engine.phrasing import duration
from engine.scenario.writing import save_scenario
from engine.task.stream import AlertStream
from engine.vocabulary import Floats

LABEL_COLUMNS = ("Label", "Alerts", "Share", "Mean gap", "Gap law", "Misfit")
_PLAYED_ALERTS = 100_000
_PLAYABLE_MEAN_GAPS = (0.3, 5.0)
_TOO_LONG_A_WAIT = 60.0


def account(draft: Draft) -> list[str]:
    """A sentence or two on each thing that was done."""
    log = draft.log
    left_out = sum(group.rows for group in log.left_out)
    reasons = f": {'; '.join(map(str, log.left_out))}" if left_out else ""
    sentences = [
        f"Read {len(log.labels):,} alerts over {duration(float(log.gaps.sum()))}.",
        f"Left out {left_out:,} {'row' if left_out == 1 else 'rows'}{reasons}.",
        *log.notes,
        _about_merging(draft),
        _about_feints(draft),
        _about_clues(draft),
        _about_ties(draft),
        _about_pace(draft),
        _about_fit(draft),
        "The costs, evidence, set-up, observer and period are not from the log. Edit them to suit.",
    ]
    return [sentence for sentence in sentences if sentence]


def pace_warning(draft: Draft) -> str:
    mean, longest = float(draft.paced.gaps.mean()), float(draft.paced.gaps.max())
    low, high = _PLAYABLE_MEAN_GAPS
    if low <= mean <= high and longest <= _TOO_LONG_A_WAIT:
        return ""
    return (
        f"a trainee would get an alert every {duration(mean)}, and wait up to "
        f"{duration(longest)}. For a session, choose a playable pace (--playable)."
    )


def label_rows(draft: Draft) -> list[tuple[str, ...]]:
    """Under `LABEL_COLUMNS`."""

    def cells(fit: LabelFit) -> tuple[str, ...]:
        laws = " / ".join(gap.law.distribution for gap in fit.gaps)
        return (
            fit.name,
            f"{fit.alerts:,}",
            f"{fit.alerts / len(draft.log.labels):.1%}",
            duration(fit.mean_gap),
            f"{laws}, shared" if fit.shares_gaps else laws,
            f"{max(gap.distance for gap in fit.gaps):.1%}",
        )

    return [cells(fit) for fit in draft.labels]


def _played_gaps(draft: Draft) -> Floats:
    """Gaps as a session would have them, to hold against the log's."""
    return AlertStream(draft.scenario, seed=0).take(_PLAYED_ALERTS).gaps


class Preview(NamedTuple):
    """All that a window shows of a draft. The gaps are evenly spaced quantiles."""

    account: list[str]
    label_rows: list[tuple[str, ...]]
    logged_gaps: Floats
    played_gaps: Floats


def preview(draft: Draft) -> Preview:
    shares = np.linspace(0, 1, 501)
    logged, played = (np.quantile(gaps, shares) for gaps in (draft.paced.gaps, _played_gaps(draft)))
    return Preview(account(draft), label_rows(draft), logged, played)


def as_data(draft: Draft) -> dict[str, Any]:
    """The shape of `idos import --json`."""
    labels = [
        {
            "name": fit.name,
            "alerts": fit.alerts,
            "mean_gap": fit.mean_gap,
            "laws": [gap.law.distribution for gap in fit.gaps],
            "misfit": max(gap.distance for gap in fit.gaps),
        }
        for fit in draft.labels
    ]
    return {
        "alerts": len(draft.log.labels),
        "left_out": [asdict(group) for group in draft.log.left_out],
        "labels": labels,
        "merged_labels": draft.merged_labels,
        "feint_probability": draft.scenario.feint_probability,
        "feint_probability_assumed": not draft.judged,
        "pace": draft.paced.pace,
        "mean_gap": draft.scenario.mean_gap,
        "account": account(draft),
    }


def _is_import(text: bytes) -> bool:
    """One that has been made into a study is the user's own work."""
    study = re.search(rb"(?m)^\s*\[+\s*(blocks|study|questions|text|keys)\b", text)
    return text.startswith(b"# Imported from") and not study


IMPORTED_SCENARIO = FileKind("a scenario as it was imported earlier", _is_import)


def require_room_for_draft(log: Path, path: Path, force: bool) -> None:
    with suppress(OSError):
        if path.samefile(log):
            cause = "is the log itself, which is never replaced. Name another."
            raise InputError(cause, source=path)
    require_replaceable(path, IMPORTED_SCENARIO, force)


def save_draft(draft: Draft, path: Path, force: bool = False) -> None:
    """The account goes at the top of the file, so that what was assumed travels with it."""
    require_room_for_draft(draft.log.path, path, force)
    comment = "\n".join([f"Imported from {draft.log.path.name}.", *account(draft)])
    save_scenario(draft.scenario, path, comment, IMPORTED_SCENARIO, force)


def _about_merging(draft: Draft) -> str:
    if not draft.merged_labels:
        return ""
    return f"Merged the {draft.merged_labels:,} rarest labels into '{OTHER}' (--max-labels)."


def _about_feints(draft: Draft) -> str:
    chance = f"The feint probability, {draft.scenario.feint_probability:.4g},"
    if draft.judged:
        return f"{chance} is the share of feints in {draft.judged:,} verdicts."
    return f"{chance} was assumed, not measured (--feint-probability)."


def _about_clues(draft: Draft) -> str:
    names = [fit.name for fit in draft.labels if len(fit.next) > 1 or len(fit.gaps) > 1]
    if not names:
        return ""
    return (
        f"What follows an alert depends on its type for: {listed(names, 8)}. That was kept, "
        "and is a clue to a trainee (--no-clues)."
    )


def _about_ties(draft: Draft) -> str:
    ties = np.count_nonzero(draft.log.gaps == 0)
    return f"Alerts that share the time of the one before: {ties:,}." if ties else ""


def _about_pace(draft: Draft) -> str:
    gaps, pace, lengthened, shortened = draft.paced
    changes = [
        "Kept the log's own pace" if pace == 1 else f"Rescaled to {pace:,.4g} times the pace"
    ]
    if shortened:
        changes.append(f"capped {shortened:,} idle gaps at {duration(float(gaps.max()))}")
    if lengthened:
        changes.append(f"lengthened {lengthened:,} gaps to {duration(float(gaps.min()))}")
    return f"{', '.join(changes)}: an alert every {duration(float(gaps.mean()))} on average."


def _about_fit(draft: Draft) -> str:
    worst = max(gap.distance for fit in draft.labels for gap in fit.gaps)
    logged, played = (
        gaps.std() / (gaps.mean() or 1) for gaps in (draft.paced.gaps, _played_gaps(draft))
    )
    return (
        f"Fit: the gap laws miss by at most {worst:.1%} of gaps (Kolmogorov–Smirnov). Burstiness "
        f"(SD ÷ mean of the gaps; 1 is random) is {played:.2f}, against the log's {logged:.2f}."
    )
