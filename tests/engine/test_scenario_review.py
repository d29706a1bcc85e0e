"""The rules of `idos check`, and the built-in scenarios that must meet them."""

import numpy as np
import pytest

from engine.model.solution import solve
from engine.review.suitability import review
from engine.review.summary import summarise
from engine.scenario.loading import builtin_text, load_scenario, parse_scenario_text

FOR_PEOPLE = ["control-room", "quiet-shift", "alarm-storm", "period-study"]


def changed(old, new, name="control-room"):
    assert old in builtin_text(name)
    return review(parse_scenario_text(builtin_text(name).replace(old, new)))


@pytest.mark.parametrize("name", FOR_PEOPLE)
def test_the_built_ins_suit_people(name):
    scenario = load_scenario(name)
    found = review(scenario)
    assert (found.warnings, found.notes) == ((), ())
    assert 1 < found.best_period == solve(scenario, range(1, 31)).best_period < 10
    assert abs(scenario.period - found.best_period) <= 1
    assert scenario.document.guard_seconds == 0.5


def test_the_control_room_has_a_deep_u():
    risks = np.array([m.risk for m in solve(load_scenario("control-room"), range(1, 13)).periods])
    assert np.sign(np.diff(risks)).tolist() == [-1] * 3 + [1] * 8
    assert min(risks[0], risks[-1]) - risks.min() > 4


def test_the_gentler_and_the_harsher_are_so():
    names = "quiet-shift", "control-room", "alarm-storm"
    severities = [solve(load_scenario(name), [4]).at(4).mean_severity for name in names]
    assert severities == sorted(severities)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("evidence_seconds = 6.0", "evidence_seconds = 8.5", "application (8.5 s)"),
        ("evidence_seconds = 6.0", "evidence_seconds = 3.9", "application (3.9 s)"),
        ("period = 4", "period = 40", "a session of 10 inspections takes about 10 min"),
        ("unknown_cost = 0.2", "unknown_cost = 0.99", None),
        ("rate = 2.0", "rate = 0.25", "the best period is 1"),
        # 0.6 × −3 + 0.4 × 4.5 = 0, and 0.4 × −3 + 0.6 × 2 = 0.
        ("real.incorrect_cost = 7.0", "real.incorrect_cost = 4.5", "a blind guess of 'feint'"),
        ("feint.incorrect_cost = 5.0", "feint.incorrect_cost = 2", "a blind guess of 'real'"),
        ("rate = 2.0", "rate = 600", "200 alerts a second are past the screen's limit"),
    ],
)
def test_each_fault_is_warned_of(old, new, words):
    warnings = " ".join(changed(old, new).warnings)
    assert words in warnings if words else "guess" not in warnings


def test_a_long_block_is_warned_of():
    warnings = changed("minutes = 4", "minutes = 20", "period-study").warnings
    assert [warning[:7] for warning in warnings] == ["block 2", "block 3", "block 4"]


def test_the_best_period_is_the_observers_and_not_the_written_operators():
    assert changed("[alerts]", "[alerts]\noperator = [{ after = 0, correct = 1 }]").best_period == 4


def test_a_clue_to_the_type_is_noted():
    found = changed("[alerts]", '[alerts]\nreal.gap = { distribution = "fixed", seconds = 2 }')
    assert not found.warnings
    assert [note[:25] for note in found.notes] == ["'gap' depends on the type"]


def test_a_scenario_for_the_model_gets_notes_in_place_of_warnings():
    found = review(load_scenario("case-study"))
    assert not found.warnings
    assert "blind guess" in found.notes[0]
    assert "'next' depends on the type" in found.notes[1]


def test_the_summary_lists_the_blocks_as_written():
    summary = summarise(load_scenario("period-study"))
    assert summary["Blocks"][2] == "3. Period 3, 4 min, no feedback, rest 30 s."
    # A minute of practice, three blocks of four, and 100 s of rest.
    assert summary["Study"][0].startswith("About 14.7 min")
