from engine.coaching.debrief import debrief
from engine.coaching.history import history
from engine.journal.record import read_session
from engine.scenario.loading import load_scenario
from tests.people import Script, clockwork, eventful_script, scripted_session
from tests.support import NO_SETUP, record_session
from tests.watchers import Watcher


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
    assert "1 of 4" in result.sentences[-1]
    assert "at least 10" in result.recommendation and "too few" in result.tip
    worst = result.mistakes[0]
    assert (worst.path, worst.row.shown_s, worst.row.outcome, worst.row.cost) == (
        path,
        7.0,
        "incorrect",
        5.0,
    )
    assert {mistake.row.outcome for mistake in result.mistakes[1:]} == {"timeout", "unknown"}


def test_a_study_is_told_which_period_went_best(tmp_path):
    result = debrief([read_session(scripted_session(tmp_path, load_scenario("period-study")))])
    assert "with 1 in 2." in result.sentences[3]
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
    assert "improved: your cost per minute fell from 30 to −66" in history(tmp_path, "P01").trend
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


def test_it_leads_with_all_the_attacks_and_not_only_the_highlighted_ones():
    record = Watcher().record(load_scenario("alarm-storm"), seed=1)
    attacks = [row for row in record.alerts if row.type == "real"]
    caught = sum(row.decision == "real" for row in attacks)
    pale = sum(not row.highlighted for row in attacks)
    first, second, *_ = debrief([record]).sentences
    assert caught < len(attacks) / 8 and first.startswith(f"You caught {caught} of {len(attacks)} ")
    assert f"{pale} never opened" in second


def test_answering_blindly_is_no_progress_though_more_answers_are_right(tmp_path):
    scenario = load_scenario(NO_SETUP)
    for day, person in enumerate([Watcher(0, 0.97), Watcher(guess=1, guess_real=0)], start=1):
        plan = {"period": 3, "inspections": 150, "started": f"2026-01-0{day}T09:00:00+00:00"}
        person.play(scenario, seed=day, **plan).save(tmp_path)
    found = history(tmp_path, "P01")
    assert found.sessions[1].right.low > found.sessions[0].right.value
    assert found.trend.startswith("You have slipped")
