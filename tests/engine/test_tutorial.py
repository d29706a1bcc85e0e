import numpy as np
import pytest

from engine.scenario.loading import load_scenario
from engine.session.tutorial import Tutorial
from tests.support import variant


def one_view(view, seconds=5.0):
    only = {"view": view, "evidence_seconds": seconds, "next": {"a": 0.5, "b": 0.5}}
    return variant("control-room", labels={"a": only, "b": only})


def test_each_view_in_use_is_taught_once_and_checked_with_both_types():
    everything = Tutorial(one_view("log"), seed=1).steps
    tour, steps = everything[:3], everything[3:]
    assert [step.area for step in tour] == ["plant", "list", "pane"]
    assert [step.kind for step in steps] == ["lesson", "check", "check", "rules"]
    assert [example.type for example in steps[0].examples] == ["feint", "real"]
    assert {step.item for step in steps[1:]} == {"log_feint", "log_real", "rules"}


@pytest.mark.parametrize("view", ["trend", "traffic", "log"])
@pytest.mark.parametrize("seconds", [0.1, 5.0, 120.0])
def test_no_example_misleads(view, seconds):
    scenario = one_view(view, seconds)
    examples = [e for seed in range(8) for s in Tutorial(scenario, seed).steps for e in s.examples]
    assert all(np.sign(e.cues.sum()) == (1 if e.type == "real" else -1) for e in examples)


def test_a_wrong_answer_brings_the_lesson_back_and_a_new_example():
    tutorial = Tutorial(load_scenario("control-room"), seed=3)
    while tutorial.steps[0].kind != "check":
        tutorial.advance()
    failed, left = tutorial.steps[0].examples[0], len(tutorial.steps)
    tutorial.advance(passed=False)
    lesson, check = tutorial.steps[:2]
    assert (lesson.kind, check.kind, len(tutorial.steps)) == ("lesson", "check", left + 1)
    assert lesson.examples[0].view == check.examples[0].view == failed.view
    assert not np.array_equal(check.examples[0].cues, failed.cues)
