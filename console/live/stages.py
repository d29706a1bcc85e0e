"""The page for each stage around the blocks, with its answers wired to the recording."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from console.live.recording import Recording
from console.screens.study.briefing import BriefingPage
from console.screens.study.questionnaire import QuestionsPage, WorkloadPage
from console.screens.study.rest import RestPage
from console.screens.study.tutorial import TutorialPage
from engine.session.events import Rated, StageDone, TutorialAnswered
from engine.session.protocol import TUTORIAL_ASKED, Stage, questions_about


def page_for(stage: Stage, recording: Recording, done: Callable[[], object]) -> QWidget:
    scenario, header = recording.session.scenario, recording.session.header

    def rated(item: str, value: int | str) -> None:
        recording.remark(Rated(recording.time(), stage.block, item, value))

    def answered(item: str, correct: bool) -> None:
        recording.remark(TutorialAnswered(recording.time(), item, correct))

    page: BriefingPage | TutorialPage | WorkloadPage | QuestionsPage | RestPage
    match stage.name:
        case "briefing":
            page = BriefingPage(scenario, header, stage.block or 0)
            page.tutorial_asked.connect(
                lambda: recording.remark(StageDone(recording.time(), TUTORIAL_ASKED))
            )
        case "tutorial":
            page = TutorialPage(scenario, header.seed, header.blocks[0])
            page.answered.connect(answered)
        case "workload":
            page = WorkloadPage(scenario)
            page.rated.connect(rated)
        case "questions":
            page = QuestionsPage(scenario, questions_about(scenario, stage.block))
            page.rated.connect(rated)
        case _:
            page = RestPage(scenario, header, stage.block or 0)
    page.done.connect(done)
    return page


def closing_page(recording: Recording, done: Callable[[], object]) -> QWidget:
    # Imported late: a session that skips its debrief need not wait for these to load.
    from console.screens.debrief.navigation import debrief_page

    page = debrief_page(recording.journal.path)
    page.done.connect(done)
    return page
