"""The answers to the experimenter's own questions, summed up."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from engine.measures.answers import Answers, Given
from engine.report.grids import Figure, Grid
from engine.report.wording import Measure, period_name
from engine.scenario.study import Question
from engine.statistics import mean_of
from engine.vocabulary import Period


def question_grids(answers: Answers, periods: Sequence[Period | None]) -> list[Grid]:
    columns = [("Answers" if p is None else period_name(p), "") for p in periods]
    rows = [
        (measure, [_figure(question, measure, given.get(period, {})) for period in periods])
        for question, given in answers.given.items()
        for measure in [Measure(question.text, _scale(question), "", decimals=1)]
    ]
    return Grid(columns, rows).split()


def _scale(question: Question) -> str:
    if question.choices:
        return "The most frequent choice, and how often each was made."
    ends = (question.low, question.low_text), (question.high, question.high_text)
    return "From {} to {}.".format(*(f"{n} ({text})" if text else n for n, text in ends))


def _figure(question: Question, measure: Measure, given: Given) -> Figure:
    if given and question.choices:
        counts = Counter(str(choice) for own in given.values() for choice in own).most_common()
        leaders = " / ".join(choice for choice, count in counts if count == counts[0][1])
        return Figure(leaders, remark="; ".join(f"{choice}: {count}" for choice, count in counts))
    if not (mean := mean_of([fmean(map(float, own)) for own in given.values()])):
        return Figure()
    interval = measure.interval(mean.within(question.low, question.high))
    return Figure(measure.number(mean.value), interval, remark=f"n = {len(given):,}")
