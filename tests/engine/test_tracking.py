from collections import Counter

import pytest

from engine.learning.tracking import RiskTracker
from engine.model.solution import solve
from engine.scenario.loading import load_scenario
from engine.session.events import AlertShown
from engine.session.plan import plan_session
from engine.simulation.runs import simulated_events


def test_a_long_track_stays_small_and_knows_the_commonest_windows():
    scenario = load_scenario("case-study")
    header = plan_session(
        scenario, participant="S", period=2, inspections=3000, seed=4, simulated=True
    )
    tracker, labels = RiskTracker(scenario), bytearray()
    for event in simulated_events(header, scenario):
        tracker.apply(event)
        if isinstance(event, AlertShown):
            labels.append(scenario.label_index[event.label])
    track = tracker.current
    assert 40 <= len(track.history) < 80
    assert track.history[-1][0] > 2900
    windows = Counter(bytes(labels[k : k + 2]) for k in range(0, len(labels) - 2, 2))
    assert [windows[w] for w in track.commonest] == [count for _, count in windows.most_common(4)]
    exact = solve(scenario, [2]).at(2)
    assert tracker.exact_eacc(track.condition) == pytest.approx(exact.eacc)
    assert track.estimates.learned_risk == pytest.approx(exact.risk, abs=0.25)
