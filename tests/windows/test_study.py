"""The built-in study from consent to export, by keyboard alone, with a kill on the way."""

import numpy as np
import pandas as pd
import pytest

from engine.scenario.loading import load_scenario
from engine.scenario.questions import WORKLOAD_SCALES
from engine.session.tutorial import Tutorial
from tests.support import idos
from tests.windows.desktop import journal, until

pytestmark = pytest.mark.slow

STUDY = load_scenario("period-study")
SETUP = STUDY.labels[0].setup_seconds
SEED = 2021
DISPLAY = "--fullscreen", "--photodiode"
FRAME = np.r_[:60, 700:768]  # A page's banner and buttons. Between them, evidence may be playing.


class Participant:
    def __init__(self, desktop, folder):
        self.desktop, self.folder = desktop, folder

    def await_page(self):
        """A page has its banner where the room has the photodiode's patch."""
        until(lambda: 0 < self.desktop.pixels[25, 25, 0] < 255, 60)
        self.desktop.await_stillness(FRAME)

    def turn(self, *keys):
        for key in keys:
            with self.desktop.turning_page(FRAME):
                self.desktop.press(key)

    def insist(self, key, event):
        """Press until the journal has one more such event."""
        count = len(journal(self.folder, event))
        until(
            lambda: self.desktop.press(key, pause=0.3) and len(journal(self.folder, event)) > count,
            120,
        )

    def take_tutorial(self):
        *steps, _ = Tutorial(STUDY, SEED).steps
        for step in steps:
            if step.kind == "check":
                self.turn(step.examples[0].type[0])
            self.turn("Return")
        self.desktop.press("2")
        self.turn("Return")
        self.insist("Return", "block_started")

    def play(self):
        """Say "real" until the block is over. Presses during a set-up are late ones."""
        self.insist("r", "block_ended")

    def rate(self, rating):
        self.await_page()
        for _ in WORKLOAD_SCALES:
            self.desktop.press(str(rating), "0", "Return", pause=0.08)
        self.turn("Return")
        self.choose(rating)

    def choose(self, number):
        self.desktop.press(str(number), "Return")
        self.desktop.await_stillness(FRAME)
        self.turn("Return")

    def rest(self):
        """Enter does nothing until the rest is over."""
        self.insist("Return", "block_started")


def test_the_built_in_study_survives_a_kill_and_exports(desktop, data_folder, tmp_path):
    person = Participant(desktop, data_folder)
    plan = "--number", 2, "--inspections", 3, "--seed", SEED
    program = desktop.start("run", "period-study", *plan, *DISPLAY)
    person.await_page()
    assert not list(data_folder.glob("*"))
    person.turn("Right", "Return", "Return")
    person.take_tutorial()
    for _ in range(3):
        person.play()
        person.rest()
    person.play()
    person.rate(2)
    person.rest()
    person.insist("r", "answer")
    program.kill()
    program.wait()
    given = journal(data_folder, "answer")

    program = desktop.start("resume", *DISPLAY)
    person.insist("Return", "resumed")
    person.play()
    person.rate(4)
    person.rest()
    person.play()
    person.rate(6)
    person.choose(3)
    until(lambda: journal(data_folder, "session_ended"))
    person.await_page()
    desktop.press("Escape")
    assert program.wait(30) == 0

    tables = {}
    for table in ("alerts", "blocks", "questionnaires"):
        out = tmp_path / f"{table}.csv"
        assert idos("export", data_folder, "--table", table, "--out", out).returncode == 0
        tables[table] = pd.read_csv(out)
    alerts, answers = tables["alerts"], tables["questionnaires"]
    by_block, periods = alerts.groupby("block"), [2, 4, 10, 4, 10, 2]
    assert by_block.period.first().tolist() == tables["blocks"].period.tolist() == periods
    assert by_block.practice.first().tolist() == [1, 1, 1, 0, 0, 0]
    assert by_block.alert.apply(list).tolist() == [list(range(3 * m)) for m in periods]
    inspected = alerts[alerts.highlighted == 1].set_index(["block", "alert"])
    assert given[-1]["block"] == 4 and len(given) >= 3
    assert all(inspected.outcome[a["block"], a["alert"]] == a["outcome"] for a in given)
    assert (inspected.decision[inspected.window_s > SETUP + 1] == "real").all()
    assert inspected.response_time_s.min() >= SETUP and inspected.late_press.notna().any()
    assert answers[answers.item == "tlx_effort"].value.tolist() == [20, 40, 60]
    assert answers[answers.item == "enough_time"].value.tolist() == [2, 4, 6]
    assert answers[answers.item == "hardest_view"].choice.tolist() == ["The audit log"]
    assert [check["correct"] for check in journal(data_folder, "tutorial_answer")] == [True] * 7
