"""What a debrief says, held to what each simulated person is known to have done."""

import re
from collections import Counter

import pytest

from engine import load_scenario
from engine.coaching.charts import debrief_charts
from engine.coaching.debrief import debrief
from tests.support import idos
from tests.watchers import Absent, Watcher

PEOPLE = {
    "careful": Watcher(),
    "hasty": Watcher(glance=2, start=0),
    "slow": Watcher(delay=2.5),
    "guessing": Watcher(guess=1),
    "absent": Absent(),
}
CONDITIONS = {
    "fixed": ("control-room", {}),
    "adaptive": ("control-room", {"period": "adaptive"}),
    "all highlighted": ("control-room", {"period": 1}),
    "random, hidden": ("control-room", {"highlight": "random", "others": "hidden"}),
    "random, loud": ("control-room", {"highlight": "random", "others": "loud"}),
    "priority": ("aid-study", {"highlight": "priority", "choice": "forced", "inspections": 50}),
    "free, no aid": ("control-room", {"choice": "free", "period": 1}),
    "free, highlighted": ("drill-3-highlighting", {}),
    "free, mimicry": ("drill-4-mimicry", {}),
}
# What would be untrue of each, wherever it stood.
UNTRUE = {
    "careful": "Watch longer|Answer sooner|guesses|accuracy first|No answer",
    "hasty": "evidence well|Answer sooner|No answer",
    "slow": "evidence well|Watch longer|guesses|accuracy first",
    "guessing": "evidence well|Answer sooner|suits you best|No answer",
    "absent": "evidence well|Watch longer|Answer sooner|guesses|accuracy|needed more|suits|nothing",
}


@pytest.mark.parametrize("person", PEOPLE)
@pytest.mark.parametrize("condition", CONDITIONS)
def test_the_debrief_is_true_of_the_person_and_agrees_with_its_chart(person, condition):
    name, plan = CONDITIONS[condition]
    record = PEOPLE[person].record(load_scenario(name), 3, **plan)
    result = debrief([record])
    said = " ".join([*result.sentences, result.tip, result.recommendation, *result.switching])
    assert not re.search(UNTRUE[person], said)
    real = Counter(row.outcome for row in record.alerts if row.type == "real" and not row.practice)
    del real["interrupted"]
    assert f"You caught {real['correct']} of {real.total()} real attacks" in said
    if best := re.search(r"One highlighted alert in (\d+) suits you best.*risk is (\S+)\.", said):
        _, line, star, *_ = debrief_charts(result)[0].series
        lowest = min(line.points, key=lambda point: point.y)
        assert star.points == [lowest] and lowest.x == int(best[1])
        assert float(best[2].replace("−", "-")) == pytest.approx(lowest.y, abs=0.051)


def test_a_slow_hand_is_told_its_delay_also_where_long_windows_forgive_it():
    result = debrief(
        [
            Watcher(noise=0, sure=0.86, delay=2.5).record(
                load_scenario("control-room"), 1, period=10, inspections=40
            )
        ]
    )
    assert float(re.search(r"usually pressed (\S+)", result.tip)[1]) == pytest.approx(2.5, abs=0.5)


def test_where_nobody_could_keep_up_the_pace_is_blamed():
    result = debrief([Watcher().record(load_scenario("control-room"), 1, period=1)])
    assert "even the careful observer decides few" in result.tip


def test_a_session_that_nobody_attended_does_not_bend_the_advice():
    room = load_scenario("control-room")
    there, away = Watcher().record(room, 1), Absent().record(room, 2)
    alone, both = debrief([there]).advice, debrief([away, there]).advice
    assert both.periods == alone.periods and "hold no answer" in both.notes[-1]
    too_fast = Absent().record(room, 2, period=1, inspections=30)
    assert debrief([too_fast, there]).advice.inspections == alone.inspections + 30


def test_commands_and_the_report_make_nothing_of_silence(tmp_path):
    study, page = load_scenario("period-study"), tmp_path / "report.html"
    for number in 1, 2:
        Absent().play(study, number, participant=f"A{number}", number=number).save(tmp_path)
    assert "favour" not in idos("advise", tmp_path, "--participant", "A1").stdout
    idos("report", tmp_path, "--out", page)
    assert "Nobody gave an answer" in page.read_text("utf-8")
    Watcher().play(study, 3, participant="P3", number=3).save(tmp_path)
    idos("report", tmp_path, "--out", page)
    assert "with no answer at all: A1, A2." in page.read_text("utf-8")


def test_only_someone_who_could_have_opened_an_alert_is_told_how():
    assert "Press Space" in debrief([Absent().record(load_scenario("drill-1-calm"), 1)]).tip
    assert "Space" not in debrief([Absent().record(load_scenario("control-room"), 1)]).tip
