"""The answers to the experimenter's own questions, gathered by condition and person."""

from collections import defaultdict

from engine.journal.listing import Person, person_of
from engine.journal.record import Record
from engine.scenario.questions import Answer, Question
from engine.session.condition import Condition

Given = dict[Person, list[Answer]]


class Answers:
    """A question that was reworded, or given another scale, counts as another question."""

    def __init__(self) -> None:
        self.given: dict[Question, dict[Condition | None, Given]] = defaultdict(dict)

    def add(self, record: Record, condition: Condition | None, ratings: dict[str, Answer]) -> None:
        """With no `condition`, the questions are those before and after the blocks."""
        for question in record.scenario.document.questions:
            if question.id in ratings:
                given = self.given[question].setdefault(condition, {})
                given.setdefault(person_of(record.header), []).append(ratings[question.id])
