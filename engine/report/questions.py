"""The answers to the experimenter's own questions, summed up."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean

from engine.journal.listing import Person, person_of
from engine.journal.record import Record
from engine.report.grids import Figure, Grid
from engine.report.wording import Measure, period_name
from engine.scenario.study import Question
from engine.statistics import mean_of
from engine.vocabulary import Period

_Given = dict[Person, list[int | str]]


class Answers:
    """A question that was reworded, or given another scale, counts as another question."""

    def __init__(self) -> None:
        self._given: dict[Question, dict[Period | None, _Given]] = defaultdict(dict)

    def add(self, record: Record, period: Period | None, ratings: dict[str, int | str]) -> None:
        """With no `period`, the questions are those at the end of the session."""
        for question in record.scenario.document.questions:
            if question.id in ratings:
                given = self._given[question].setdefault(period, {})
                given.setdefault(person_of(record.header), []).append(ratings[question.id])

    def grids(self, periods: Sequence[Period | None]) -> list[Grid]:
        columns = [("Answers" if p is None else period_name(p), "") for p in periods]
        rows = [
            (measure, [_figure(question, measure, given.get(period, {})) for period in periods])
            for question, given in self._given.items()
            for measure in [Measure(question.text, _scale(question), "", decimals=1)]
        ]
        return Grid(columns, rows).split()


def _scale(question: Question) -> str:
    if question.choices:
        return "The most frequent choice, and how often each was made."
    ends = (question.low, question.low_text), (question.high, question.high_text)
    return "From {} to {}.".format(*(f"{n} ({text})" if text else n for n, text in ends))


def _figure(question: Question, measure: Measure, given: _Given) -> Figure:
    if given and question.choices:
        counts = Counter(str(choice) for own in given.values() for choice in own).most_common()
        leaders = " / ".join(choice for choice, count in counts if count == counts[0][1])
        return Figure(leaders, remark="; ".join(f"{choice}: {count}" for choice, count in counts))
    if not (mean := mean_of([fmean(map(float, own)) for own in given.values()])):
        return Figure()
    interval = measure.interval(mean.within(question.low, question.high))
    return Figure(measure.number(mean.value), interval, remark=f"n = {len(given):,}")
