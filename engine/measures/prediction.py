"""What the scenario's model operator would score on the report's measures. Nothing is sampled."""

from collections.abc import Iterable

import numpy as np

from engine.measures.load import INTERVAL_SECONDS
from engine.model.solution import solve
from engine.model.windows import DEFAULT_TOLERANCE, window_tails
from engine.scenario.scenario import Profile, Scenario
from engine.statistics import detection
from engine.vocabulary import TYPES, Floats

_NEGLIGIBLE = 1e-9

Predictions = dict[int, dict[str, float]]


def predict(scenario: Scenario, periods: Iterable[int]) -> Predictions:
    """By period and measure. A measure that the model can't give is left out."""
    if not (wanted := sorted(set(periods))):
        return {}
    profiles = [profile for label in scenario.labels for profile in label.profiles]
    times = np.unique([step.after for profile in profiles for step in profile.operator])
    shares = np.outer(scenario.stationary, scenario.type_probabilities).ravel()
    tails = window_tails(scenario, times, np.array(wanted), DEFAULT_TOLERANCE).chances
    predictions = {}
    for exact, reached in zip(solve(scenario, wanted).periods, tails, strict=True):
        answers = np.zeros((2, 2, len(times)))  # By type, correct or incorrect, and time.
        for index, profile in enumerate(profiles):
            steps = np.searchsorted(times, [step.after for step in profile.operator])
            answers[index % 2][:, steps] += shares[index] * _answers(profile, reached[index, steps])
        by_type = zip(TYPES, scenario.type_probabilities, answers.sum(axis=(1, 2)), strict=True)
        predictions[exact.period] = _measures(answers, times) | {
            **{
                f"timeout_share_{kind}": max(0.0, float(1 - answered / share))
                for kind, share, answered in by_type
                if share
            },
            "caught": exact.caught,
            "false_alarm_share": exact.false_alarm_share,
            "cost_per_minute": exact.cost_per_minute,
            "severity": exact.mean_severity,
            "risk": exact.risk,
            "learned_risk": exact.risk,
            "cost_per_alert": exact.cost_per_alert,
            "alerts_per_10_min": INTERVAL_SECONDS / scenario.mean_gap,
            "highlighted_per_10_min": INTERVAL_SECONDS / scenario.mean_gap / exact.period,
        }
    return predictions


def _answers(profile: Profile, reached: Floats) -> Floats:
    """The chance of a correct, and of an incorrect, answer at each step.

    The verdict of a window's last step has been given by an earlier one only if it holds at every
    step between them, so its chance by then is the least of theirs.
    """
    chances = np.array([(step.correct, step.incorrect) for step in profile.operator]).T
    answers = np.zeros_like(chances)
    for last, weight in enumerate(-np.diff(reached, append=0)):
        by_then = np.minimum.accumulate(chances[:, last::-1], axis=1)[:, ::-1]
        answers[:, : last + 1] += weight * np.diff(by_then, prepend=0)
    return answers


def _measures(answers: Floats, times: Floats) -> dict[str, float]:
    (rejections, false_alarms), (hits, misses) = answers.sum(axis=2).tolist()
    answered, at_time = float(answers.sum()), answers.sum(axis=(0, 1))
    measures = {"timeout_share": max(0.0, 1 - answered), "unknown_share": 0.0}
    if answered > _NEGLIGIBLE:
        measures["accuracy"] = (hits + rejections) / answered
        measures["response_time_mean_s"] = float(at_time @ times / answered)
        measures["response_time_median_s"] = float(
            times[np.argmax(at_time.cumsum() >= answered / 2)]
        )
    if min(hits, misses, false_alarms, rejections) > _NEGLIGIBLE:
        rates = hits / (hits + misses), false_alarms / (false_alarms + rejections)
        measures["d_prime"], measures["criterion"] = detection(*rates)
    return measures
