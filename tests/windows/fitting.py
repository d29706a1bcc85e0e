"""Prints which pages don't fit their screen: too large, or in need of scrolling."""

import json

from PySide6.QtCore import QMargins
from PySide6.QtTest import QTest

from console.app import application, show_window
from console.folders import data_folder
from console.screens.start.screen import StartScreen
from console.screens.study.briefing import BriefingPage
from console.screens.study.questionnaire import WorkloadPage
from console.screens.study.tutorial import TutorialPage
from engine import load_scenario
from engine.session.plan import plan_session
from tests.console.test_study_pages import answer_rightly

BARS = QMargins(0, 22, 0, 32)  # Windows' title bar and task bar.


def pages(scenario):
    yield StartScreen(data_folder())
    yield BriefingPage(scenario, plan_session(scenario, participant="P01"))
    yield WorkloadPage(scenario)
    yield (tutorial := TutorialPage(scenario, 1))
    while tutorial.course.steps[1:]:
        answer_rightly(tutorial)
        yield tutorial


if __name__ == "__main__":
    app, fits = application(), []
    room = app.primaryScreen().geometry() - BARS
    for page in pages(load_scenario("control-room")):
        if not page.isVisible():
            show_window(page)
            page.showNormal()
        page.setGeometry(room)
        QTest.qWait(200)
        bars = (
            [page.area.horizontalScrollBar(), page.area.verticalScrollBar()]
            if hasattr(page, "area")
            else []
        )
        fits.append(page.size() == room.size() and not any(bar.maximum() for bar in bars))
    print(
        json.dumps({"tried": len(fits), "clipped": [k for k, fit in enumerate(fits) if not fit]}),
        flush=True,
    )
    app.shutdown()
