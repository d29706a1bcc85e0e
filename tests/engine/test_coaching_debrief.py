from engine.coaching.debrief import debrief
from engine.coaching.history import history
from engine.journal.record import read_session
from engine.scenario.loading import load_scenario
from tests.people import Script, clockwork, eventful_script, scripted_session
from tests.support import record_session


def session_with(folder, right, day, **plan):
    """Forty inspections, of which the first `right` are judged rightly and the rest wrongly."""
    started = f"2026-01-{day:02}T09:00:00+00:00"
    script = Script(clockwork(), **{"period": 1, "inspections": 40, "started": started} | plan)
    script.begin()
    while alert := script.next_highlighted():
        script.answer(alert, 1.0, "correct" if (right := right - 1) >= 0 else "incorrect")
    script.do("end", script.now, "complete")
    return script.save(folder)


def test_a_session_worked_out_by_hand(tmp_path):
    path = eventful_script().save(tmp_path)
    result = debrief([read_session(path)])
    counts = map(result.score.count, ("correct", "incorrect", "unknown", "timeout"))
    assert (result.score.inspections, *counts) == (4, 1, 1, 1, 1)
    assert result.score.response_times == [1, 1.5]
    assert (result.advice, result.curve) == (None, None)
    assert "1 of 4" in result.sentences[0]
    assert "at least 10" in result.sentences[-1]
    worst = result.mistakes[0]
    assert (worst.path, worst.at, worst.outcome, worst.cost) == (path, 7.0, "incorrect", 5.0)
    assert {mistake.outcome for mistake in result.mistakes[1:]} == {"timeout", "unknown"}


def test_a_study_is_told_which_period_went_best(tmp_path):
    result = debrief([read_session(scripted_session(tmp_path, load_scenario("period-study")))])
    assert "at period 1." in result.sentences[1]
    assert f"in {result.advice.best_period} suits you best" in result.sentences[-1]
    curve = result.curve
    assert curve.times == sorted(curve.times)
    assert all(a <= b <= c for a, b, c in zip(curve.low, curve.correct, curve.high, strict=True))


def test_a_scenario_can_reword_it(tmp_path):
    scenario = clockwork(text={"debrief_nothing": "Rien."})
    assert debrief([read_session(Script(scenario).save(tmp_path))]).sentences[0] == "Rien."


def test_progress_is_claimed_only_beyond_chance_and_between_like_sessions(tmp_path):
    session_with(tmp_path, 20, day=1)
    session_with(tmp_path, 40, day=2, period=2)
    assert "It takes two" in history(tmp_path, "P01").trend
    session_with(tmp_path, 23, day=3)
    assert "chance" in history(tmp_path, "P01").trend
    session_with(tmp_path, 36, day=4)
    assert "improved: from 50% judged rightly to 90%" in history(tmp_path, "P01").trend
    session_with(tmp_path, 4, day=5)
    assert "slipped" in history(tmp_path, "P01").trend


def test_a_history_holds_only_that_persons_sessions_and_survives_a_damaged_one(tmp_path):
    good, bad = (session_with(tmp_path, 30, day) for day in (1, 2))
    session_with(tmp_path, 10, day=3, participant="P02")
    record_session(tmp_path, clockwork(), inspections=5)
    bad.write_bytes(bad.read_bytes().replace(b'"incorrect","cost"', b'"correct","cost"', 1))
    found = history(tmp_path, "P01")
    assert [session.path for session in found.sessions] == [good]
    assert found.sessions[0].right.value == 0.75
    assert found.sessions[0].risk.value == (0.75 * -3 + 0.25 * 5) / (1 - 0.5)
    assert bad.name in found.notes[0]
