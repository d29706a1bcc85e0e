import shlex
from html.parser import HTMLParser

import pytest

from engine.report import page as report
from engine.report.page import write_report
from engine.scenario.loading import load_scenario
from tests.people import Script, clockwork, eventful_script, scripted_session
from tests.support import record_session, variant
from tests.watchers import Watcher


class Page(HTMLParser):
    """A report's words, its tags and attributes, and the cells of its tables."""

    def __init__(self, folder, **options):
        super().__init__()
        report.write_report([folder], folder / "report.html", lambda note: None, **options)
        self.source = (folder / "report.html").read_text(encoding="utf-8")
        self.tags, self.attributes, self.words, self.rows = set(), [], [], []
        self.feed(self.source)
        self.text = " ".join(self.words)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        if tag == "tr":
            self.rows.append([])

    def handle_data(self, data):
        if data.strip() and self.lasttag != "style":
            self.words.append(" ".join(data.split()))
            if self.rows:
                self.rows[-1].append(self.words[-1])

    def row(self, title):
        """Without its title and the explanation under it."""
        return next(row[2:] for row in reversed(self.rows) if row[:1] == [title])


def test_figures_worked_by_hand_reach_the_page(tmp_path):
    eventful_script().save(tmp_path)
    page = Page(tmp_path)
    # The windows cost −2.5, 5.5, 1 and 1, and one more alert 0.5, in 19 s.
    assert page.row("Observed risk")[:2] == ["2.50", "model −2.70"]
    assert page.row("Cost per minute")[:2] == ["17.37", "model −20.25"]
    assert page.row("Attacks caught")[1] == "model 40.0%"
    assert page.row("Timeouts on real attacks")[1] == "model 10.0%"
    assert "Only m = 2 was run" in page.text and "the cost per minute was 17.37" in page.text
    assert page.row("Cost per alert")[:2] == ["0.625", "model −0.675"]
    assert page.row("Severity")[:2] == ["75.0%", "model 20.0%"]
    assert page.row("All alerts") == ["316", "model 300"]
    assert "1 stalls of the computer" in page.text
    assert "Unfinished: 1 session" in page.text and "1 interrupted inspection" in page.text
    assert "imulated" not in page.text.partition("What counts")[0]


def test_a_study_has_every_measure_and_needs_nothing_else(tmp_path):
    for k in range(2):
        scripted_session(
            tmp_path, load_scenario("period-study"), k, participant=f"P{k}", inspections=12
        )
    page = Page(tmp_path)
    titles = {row[0] for row in page.rows if row}
    assert titles >= {
        *("Accuracy", "Timeouts", "Severity", "Sensitivity d′", "Criterion c", "Workload"),
        *("Median response time", "Observed risk", "Learned risk", "Cost per alert"),
        *("All alerts", "Highlighted alerts", "Time in flood"),
        *("I had enough time to inspect the highlighted alerts.",),
        *("Which evidence was the hardest to read?",),
    }
    assert "6 practice blocks" in page.text and "2 participants, 24 inspections" in page.text
    assert page.text.count("Your answer times") == 2
    assert not page.tags & {"script", "link", "img", "iframe"} and "url(" not in page.source
    targets = {f"#{value}" for name, value in page.attributes if name == "id"}
    assert {value for name, value in page.attributes if name in ("href", "src")} <= targets


def test_users_text_stays_text(tmp_path):
    text = '<script a="1">&{{ 7*7 }}'
    question = {"id": "q", "text": text, "choices": [text, text * 2]}
    scenario = clockwork(text, name=text, questions=[question])
    for code in text, "other":
        scripted_session(tmp_path, scenario, participant=code, inspections=12)
        page = Page(tmp_path)
        assert "script" not in page.tags and text in page.words


@pytest.mark.parametrize("name", ["plain.jsonl", "my copy (1).jsonl", "-$it's.jsonl"])
def test_the_costliest_mistake_has_its_replay_command_and_no_folder(tmp_path, name):
    folder = tmp_path / "home-of-someone"
    eventful_script().save(folder).rename(folder / name)
    page = Page(folder)
    command = shlex.split(next(w for w in page.words if w.startswith("idos replay")))
    assert (folder / command[2]).is_file() and not command[2].startswith("-")
    assert command[3:] == ["--block", "0", "--alert", "2"]
    assert folder.name not in page.source and tmp_path.name not in page.source


def test_simulated_sessions_are_marked_and_pooled_only_when_asked(tmp_path):
    record_session(tmp_path, clockwork(), period=2, inspections=7)
    assert "Simulated data" in Page(tmp_path).text
    eventful_script().save(tmp_path)
    assert "1 participant, 4 inspections" in Page(tmp_path).text
    pooled = Page(tmp_path, include_simulated=True).text
    assert "2 participants, 11 inspections" in pooled and "partly simulated" in pooled


def test_sessions_with_nothing_to_show_still_give_a_page(tmp_path):
    Script(clockwork()).save(tmp_path)
    assert "no results yet" in Page(tmp_path).text
    practice = clockwork(blocks=[{"inspections": 3, "practice": True}])
    scripted_session(tmp_path, practice)
    assert "no results yet" in Page(tmp_path).text


def test_many_periods_and_an_adaptive_one(tmp_path):
    blocks = [{"period": period, "inspections": 2} for period in [*range(1, 14), "adaptive"]]
    scenario = clockwork(blocks=blocks)
    record_session(tmp_path, scenario)
    page = Page(tmp_path)
    assert {"m = 13", "adaptive"} <= set(page.words)
    assert "nan" not in page.words and "None" not in page.source


def test_a_large_group_has_no_debriefs_and_progress_runs_to_the_end(tmp_path):
    for k in range(report.MOST_DEBRIEFED + 1):
        eventful_script(participant=f"P{k}").save(tmp_path)
    steps = []
    page = Page(tmp_path, progress=lambda done, total: steps.append(done / total))
    assert "idos replay" not in page.text and "too large for them" in page.text
    assert steps == sorted(set(steps)) and steps[-1] == 1


def test_the_debrief_is_in_the_scenarios_language(tmp_path):
    words = {"debrief_title": "Ihr Ergebnis", "report_measured": "gemessen"}
    scripted_session(tmp_path, clockwork(text=words), period=3, inspections=20)
    assert set(words.values()) <= set(Page(tmp_path).words)


def test_someone_who_never_answers(tmp_path):
    script = Script(clockwork(), period=1, inspections=12)
    script.begin()
    while script.next_highlighted():
        pass
    script.save(tmp_path)
    page = Page(tmp_path)
    assert page.row("Timeouts")[0] == "100%" and "Accuracy" not in page.words


def test_a_study_of_free_choice_leads_with_a_clear_finding_and_tells_of_switching(tmp_path):
    blocks = [{"choice": "free", "others": others, "minutes": 2} for others in ("pale", "loud")]
    scenario = variant("control-room", blocks=blocks)
    for k in range(5):
        Watcher(switching=1).play(scenario, k // 2, participant=f"P{k}").save(tmp_path)
    page = Page(tmp_path)
    assert "Most attacks were caught with “others pale”" in page.text
    assert "Its lead over “others loud” holds after Holm's correction." in page.text
    assert "Shared streams. 4 participants" in page.text and "paired, n = 5" in page.text
    titles = {row[0] for row in page.rows if row}
    assert titles >= {"Switches", "Abandoned inspections", "Time lost to set-up", "Drawn away"}
    assert "Observed risk" not in titles and page.row("Drawn away")[0] == "100%"


def test_drills_give_the_class_each_phase_and_what_the_instructor_changed(tmp_path):
    name = "<b>flood"
    phases = [{"seconds": 150}, {"name": name, "seconds": 150, "flood": 4}]
    scenario = variant("drill-2-flood", blocks=[{"phases": phases}])
    for code, watcher in ("good", Watcher()), ("guesser", Watcher(guess=1)):
        watcher.play(scenario, len(code) + 1, participant=code).save(tmp_path)
    touched = Script(scenario, participant="touched")
    touched.begin()
    touched.do("instruct", 1.0, flood=8.0)
    touched.next_highlighted()
    touched.save(tmp_path)
    page = Page(tmp_path)
    good, guesser, ungraded = (
        next(r for r in page.rows if r[:1] == [c]) for c in ("good", "guesser", "touched")
    )
    assert "✓ Passed" in good and "✗ Not yet" in guesser and "Not graded" in ungraded
    assert "Guesses, and doesn't follow the evidence" in guesser
    assert "2 participants ·" in page.text and "Phase by phase" in page.words and name in page.words
    assert "Blocks that the instructor changed" in page.words and "flood ×8" in page.words


@pytest.mark.parametrize("stamp", ["x11-round-trip", "gdi-flush", "paint", None])
def test_lateness_is_claimed_only_as_far_as_it_was_measured(tmp_path, stamp):
    environment = {"onset_stamp": stamp} if stamp else {}
    write_report(
        [eventful_script(environment=environment).save(tmp_path)], tmp_path / "r.html", print
    )
    page, is_confirmed = (
        (tmp_path / "r.html").read_text(encoding="utf-8"),
        stamp not in ("paint", None),
    )
    assert ("alert reached the window system" in page) == is_confirmed
    assert ("true lateness may be greater" in page) != is_confirmed
