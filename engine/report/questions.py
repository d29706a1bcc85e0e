"""The answers to the experimenter's own questions, summed up."""

from collections import Counter
from collections.abc import Mapping
from statistics import fmean

from engine.measures.answers import Answers, Given
from engine.report.grids import Figure, Grid
from engine.report.wording import Measure
from engine.scenario.study import Question
from engine.session.condition import Condition
from engine.statistics import mean_of


def question_grids(answers: Answers, names: Mapping[Condition | None, str]) -> list[Grid]:
    columns = [(name, "") for name in names.values()]
    rows = [
        (measure, [_figure(question, measure, given.get(condition, {})) for condition in names])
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
