"""However a log writes its times, they are read rightly, or the user is asked."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.errors import InputError
from engine.importing.log import read_log
from engine.importing.options import Reading

MORNING, EVENING = datetime(2025, 3, 14, 9, 59, 40), datetime(2025, 3, 14, 23, 59, 40)
NEW_YEARS_EVE, FEBRUARY = datetime(2024, 12, 31, 23, 59, 40), datetime(2025, 2, 28, 23, 59, 40)


def every_ten_seconds(start, count=4):
    return [start + timedelta(seconds=10 * k) for k in range(count)]


def serial(moment):
    return (moment - datetime(1899, 12, 30)) / timedelta(days=1)


def epoch(moment):
    return int((moment - datetime(1970, 1, 1)).total_seconds())


def written(moment, form):
    """{h} and the like are unpadded, which strftime can't do on every system."""
    if callable(form):
        return form(moment)
    parts = {"h": moment.hour, "m": moment.minute, "s": moment.second, "d": moment.day}
    parts |= {"n": moment.month, "clock": int(f"{moment:%H%M%S}"), "h12": moment.hour % 12 or 12}
    text = "".join(c if c.isascii() else f"<{ord(c)}>" for c in form.format(**parts))
    pieces = moment.strftime(text).replace(">", "<").split("<")
    return "".join(chr(int(piece)) if k % 2 else piece for k, piece in enumerate(pieces))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("times") / "log.tsv"

    def read(moments, form, columns=None, **options):
        forms = {"time": form} | (columns or {})
        rows = [[str(written(moment, each)) for each in forms.values()] for moment in moments]
        lines = ["\t".join(["label", *forms]), *("\t".join(["a", *row]) for row in rows)]
        path.write_text("\n".join(lines), encoding="utf-8")
        return read_log(path, Reading("time", "label", **options))

    return read


DATED = [
    *("%y/%m/%d %H:%M:%S", "%y-%m-%d %H:%M:%S", "%y.%m.%d %H:%M:%S", "%d/%m/%y %H:%M:%S"),
    *("%y-%b-%d %H:%M:%S", "%d-%b-%y %H:%M:%S", "%d-%b-%y %I.%M.%S.%f %p", "%d%b%Y:%H:%M:%S"),
    *("%Y-%m-%d-%H.%M.%S.%f", "%Y-%m-%d %H.%M.%S", "%d.%m.%Y %H.%M.%S", "{d}.{n}.%Y klo {h}.%M.%S"),
    *("%Y-%m-%d-%H-%M-%S", "%Y-%m-%d_%H-%M-%S", "%Y-%m-%d %Hh%Mm%Ss", "%d %b %Y %H.%M.%S"),
    *("%Y%m%d %H%M%S", "%Y%m%d-%H%M%S", "%Y%m%d_%H%M%S", "%y%m%d %H%M%S", "%Y-%m-%d %H%M%S"),
    *("%Y%m%d%H%M%S", "%y%m%d%H%M%S", "%Y%m%d%H%M%S000", "%Y%m%dT%H%M%SZ", "%Y%m%d%H%M%S.%f+060"),
    *("%Y-{n}-{d} {h}:{m}:{s}", "%Y-%m-%d {h}:{m}:{s}", "%Y-%m-%d {h}.{m}.{s}"),
    *("%Y年%m月%d日 %H:%M:%S", "'%Y-%m-%d %H:%M:%S", '="%Y-%m-%d %H:%M:%S"'),
    lambda m: written(m, f"%Y/{{n}}/{{d}} {'上午' if m.hour < 12 else '下午'} {{h12}}:%M:%S"),
    lambda m: written(m, f"%Y-%m-%d {{h12}}:%M:%S {'a' if m.hour < 12 else 'p'}. m."),
    lambda m: f"{serial(m) * 1e6:.4f}",
    lambda m: f"{serial(m) * 1e6:.4f}".replace(".", ","),
    lambda m: (epoch(m) + 11_644_473_600) * 10**7,
    lambda m: (epoch(m) + 62_135_596_800) * 10**7,
    lambda m: f"/Date({epoch(m)}000)/",
]
STARTING_OVER = [
    *("%H:%M:%S", "{h}:%M:%S", "{h}:{m}:{s}", "%I:%M:%S %p", "%H.%M.%S", "{h}.%M.%S,000"),
    *("%b %d %H:%M:%S", "%d %b %H:%M:%S", "%b %d %H.%M.%S"),
]


@pytest.mark.parametrize(
    "form", DATED + STARTING_OVER, ids=lambda form: ascii(written(MORNING, form))
)
def test_a_form_is_read_across_the_hour_midnight_and_new_year(read, form):
    for start in MORNING, EVENING, NEW_YEARS_EVE, FEBRUARY:
        for moments in every_ten_seconds(start), every_ten_seconds(start)[::-1]:
            log = read(moments, form)
            assert (log.gaps.tolist(), log.left_out) == ([10] * 3, []), start


@pytest.mark.parametrize(
    "date",
    ["%y%m%d", "%Y%m%d", "%d%m%Y", "%y/%m/%d", "%Y-%m-%d 00:00:00", lambda m: int(serial(m))],
)
@pytest.mark.parametrize(
    "clock",
    ["%H%M%S", "{clock}", "%H.%M.%S", "%H%M%S000", "1899-12-30 %H:%M:%S", lambda m: serial(m) % 1],
)
def test_a_date_and_a_clock_in_two_columns(read, date, clock):
    moments = every_ten_seconds(EVENING)
    assert read(moments, clock, {"when": date}, date="when").gaps.tolist() == [10] * 3


@pytest.mark.parametrize("clock", ["%H:%M:%S", "%H%M%S"])
def test_a_column_of_dates_is_found_by_its_name(read, clock):
    moments = [MORNING, MORNING + timedelta(days=2), MORNING + timedelta(days=2, hours=5)]
    log = read(moments, clock, {"Date": "%Y-%m-%d"})
    assert log.gaps.tolist() == [2 * 86_400, 5 * 3600]
    assert "the column 'Date'" in log.notes[0]


def test_a_date_given_once_holds_for_the_rows_below(read):
    def once(moment):
        return f"{moment:%d %b %Y}" if moment.second in (40, 0) else ""

    log = read(every_ten_seconds(EVENING), "%H:%M:%S", {"day": once}, date="day")
    assert log.gaps.tolist() == [10] * 3


def test_clocks_without_seconds(read):
    moments = [MORNING.replace(second=0) + timedelta(minutes=k) for k in range(4)]
    for form in "%Y-%m-%d %H.%M", "%Y%m%d%H%M", "%Y%m%d %H%M", "%H%M", "%Hh%M":
        assert read(moments, form).gaps.tolist() == [60] * 3, form
    assert read(moments, "%H.%M", {"day": "%Y-%m-%d"}, date="day").gaps.tolist() == [60] * 3


def test_many_numbers_that_all_fit_a_clock_are_a_clock(read):
    assert read(every_ten_seconds(MORNING, 30), "{clock}").gaps.tolist() == [10] * 29
    assert (
        read(every_ten_seconds(MORNING, 30), lambda m: epoch(m) % 10**6).gaps.tolist() == [10] * 29
    )


def test_the_leap_day_counts_if_an_alert_fell_on_it(read):
    moments = [datetime(2024, 2, 28, 12) + timedelta(days=k) for k in range(3)]
    assert read(moments, "%b %d %H:%M:%S").gaps.tolist() == [86_400] * 2


TWO_DAYS = [datetime(2025, 4, day, hour) for day in (3, 4) for hour in (8, 12, 16)]
QUESTIONS = [
    (TWO_DAYS, "%d/%m/%Y %H:%M", "--day-first or --month-first", {"date_order": "day-first"}),
    (
        TWO_DAYS,
        "%H:%M",
        "--row-order oldest-first or --row-order unsorted",
        {"row_order": "oldest-first"},
    ),
    (
        every_ten_seconds(MORNING),
        "{clock}",
        "--time-unit s or --time-format %H%M%S",
        {"time_format": "%H%M%S"},
    ),
    (TWO_DAYS, serial, "--time-unit days", {"time_unit": "days"}),
    (TWO_DAYS[:3], lambda m: serial(m) % 1, "--time-unit days", {"time_unit": "days"}),
    (TWO_DAYS, lambda m: serial(m) + 2_415_018.5, "--time-unit days", {"time_unit": "days"}),
    (TWO_DAYS, lambda m: serial(m) * 1e3, "--time-unit 86.4", {"time_unit": "86.4"}),
    (TWO_DAYS, lambda m: serial(m) * 1e5, "--time-unit 0.864", {"time_unit": "0.864"}),
    (TWO_DAYS, lambda m: epoch(m) * 100, "--time-unit 0.01", {"time_unit": "0.01"}),
    (
        [datetime(2025, 3, 1, 10, 3, s) for s in (5, 9)],
        "%H.%M.%S",
        "--time-format %H.%M.%S",
        {"time_format": "%H.%M.%S"},
    ),
    (
        [datetime(2021, 3, 10), datetime(2021, 5, 25)],
        "%y/%m/%d",
        "--year-first",
        {"date_order": "year-first"},
    ),
]


def gaps_of(moments):
    return [step.total_seconds() for step in np.diff(sorted(moments))]


@pytest.mark.parametrize(("moments", "form", "options", "answer"), QUESTIONS)
def test_two_readings_bring_a_question_whose_answer_works(read, moments, form, options, answer):
    with pytest.raises(InputError, match="is ambiguous") as raised:
        read(moments, form)
    assert options in str(raised.value)
    assert read(moments, form, **answer).gaps == pytest.approx(gaps_of(moments), abs=0.002)


@pytest.mark.parametrize("second", ["%Y-%m-%dT%H:%M:%S", epoch])
@pytest.mark.parametrize(("moments", "form"), [case[:2] for case in QUESTIONS[:-2]])
def test_a_second_column_of_times_answers_the_question(read, moments, form, second):
    log = read(moments, form, {"logged time": second})
    assert log.gaps == pytest.approx(gaps_of(moments), abs=0.002)
    assert "the column 'logged time' shows" in log.notes[-1]


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (lambda m: (epoch(m) - epoch(MORNING)) // 60, "--time-unit"),
        (lambda m: (epoch(m) - epoch(MORNING)) * 1000 // 7, "--time-unit"),
        ("%H:%M:%S", "whole days pass"),
    ],
)
def test_a_second_column_of_times_exposes_a_wrong_guess(read, form, words):
    moments = [MORNING + timedelta(hours=hours) for hours in (0, 1, 50, 51)]
    with pytest.raises(InputError, match=f"the column 'utc'.*{words}"):
        read(moments, form, {"utc": "%Y-%m-%d %H:%M:%S"})


def test_an_unrelated_column_of_times_changes_nothing(read):
    def closed(moment):
        return moment + timedelta(hours=moment.second**2 % 97)

    log = read(every_ten_seconds(MORNING), "%H:%M:%S", {"closed": closed})
    assert log.gaps.tolist() == [10] * 3


def test_the_order_of_the_rows_settles_the_date_order(read):
    moments = [datetime(2025, month, day) for month in (3, 4, 5) for day in (2, 7, 11)]
    for form in "%d/%m/%Y", "%m/%d/%Y", "%m.%d.%Y":
        assert read(moments, form).gaps.tolist() == gaps_of(moments)


def test_one_impossible_date_does_not_put_the_year_first(read):
    log = read(["14/03/25 10:00", "15/03/25 10:00", "31/02/25 10:00", "16/03/25 10:00"], str)
    assert (log.gaps.tolist(), log.left_out[0].first_line) == ([86_400] * 2, 4)


@pytest.mark.parametrize(
    "form", ["%j|%Y %H%M%S", "%S-%M-%H", "day %d of %m, %H'%M'%S", "%d%m%y%H%M%S"]
)
def test_a_time_format_is_the_last_resort(read, form):
    moments = every_ten_seconds(NEW_YEARS_EVE)
    assert read(moments, form, time_format=form).gaps.tolist() == [10] * 3


def test_a_time_format_pads_what_a_spreadsheet_unpadded(read):
    moments = every_ten_seconds(datetime(2025, 3, 14, 0, 59, 40))
    assert read(moments, "{clock}", time_format="%H%M%S").gaps.tolist() == [10] * 3


@pytest.mark.parametrize("layout", ["yyyy-MM-dd", "%Q", "%H %H", "%H%"])
def test_a_bad_time_format_is_refused(read, layout):
    with pytest.raises(InputError, match="is no time format"):
        read(TWO_DAYS, "%H:%M", time_format=layout)


@given(
    st.sampled_from([*DATED, "%m/%d/%y %H:%M:%S", "%d.%m.%y %H:%M:%S", "%b %d %H:%M:%S"]),
    st.datetimes(datetime(2001, 3, 1), datetime(2040, 1, 1)),
    st.sampled_from([10, 1000, 30_000]),
    st.integers(0, 2**32),
)
def test_any_log_in_order_is_read_rightly_or_asked_about(read, form, start, mean_gap, seed):
    seconds = np.cumsum(np.random.default_rng(seed).exponential(mean_gap, 60).round())
    moments = [start.replace(microsecond=0) + timedelta(seconds=each) for each in seconds]
    try:
        log = read(moments, form)
    except InputError as error:
        assert "is ambiguous" in str(error)
    else:
        assert log.gaps.tolist() == gaps_of(moments)
