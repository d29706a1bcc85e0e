"""A log gives the same alerts however it was written, and says what it left out."""

import json
from datetime import UTC, datetime, timedelta, timezone

import pytest

from engine import limits
from engine.errors import InputError
from engine.importing.log import read_log
from engine.importing.options import Reading
from engine.importing.outline import outline
from engine.importing.values import FEINT, REAL, UNJUDGED

START = datetime(2025, 3, 12, 23, 59, 58, tzinfo=UTC)
SECONDS, GAPS = [0, 1.5, 1.5, 43_202.25], [1.5, 0, 43_200.75]
MOMENTS = [START + timedelta(seconds=seconds) for seconds in SECONDS]


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (path := tmp_path / "log").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_log(path, Reading(**{"time": "time", "label": "label"} | options))

    return read


def table(times):
    return "time\tlabel\n" + "".join(f"{time}\ta\n" for time in times)


def names(log):
    return [log.label_names[code] for code in log.labels]


def left_out(log):
    return {group.reason: (group.rows, group.first_line) for group in log.left_out}


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d %H:%M:%S.%f000",
        "%Y-%m-%dT%H:%M:%S,%f+0000",
        "%Y-%m-%dt%H:%M:%S.%fz",
        "%Y-%m-%d %H:%M:%S.%f UTC",
        "%Y%m%dT%H%M%S.%fZ",
        "%Y%m%d%H%M%S.%f",
        "%Y/%m/%d %H:%M:%S.%f",
        "%d/%m/%Y %H:%M:%S.%f",
        "%d.%m.%y %H:%M:%S,%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%m/%d/%Y-%H:%M:%S.%f",
        "%m/%d-%H:%M:%S.%f",
        "%d-%b-%Y %H:%M:%S.%f",
        "%b %d, %Y @ %H:%M:%S.%f",
        "%d/%b/%Y:%H:%M:%S.%f +0000",
        "%a %B %d %H:%M:%S.%f %Y",
        "%b %d %H:%M:%S.%f",
    ],
)
def test_written_times(read, form):
    assert read(table(moment.strftime(form) for moment in MOMENTS)).gaps.tolist() == GAPS


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S.%f%z", "%d %b %Y %H:%M:%S.%f %z"])
def test_each_time_has_its_own_offset(read, form):
    zones = [timezone(timedelta(hours=hours)) for hours in (1, -8, 5.5, 0)]
    times = (m.astimezone(zone).strftime(form) for m, zone in zip(MOMENTS, zones, strict=True))
    assert read(table(times)).gaps.tolist() == GAPS


def test_summer_time_adds_no_gap(read):
    log = read(table(["2025-03-30 01:59:59 CET", "2025-03-30 03:00:01 CEST"]))
    assert log.gaps.tolist() == [2]


@pytest.mark.parametrize("scale", [1, 1e3, 1e6, 1e9])
@pytest.mark.parametrize("mark", ".,")
def test_epoch_times(read, scale, mark):
    times = (f"{m.timestamp() * scale:.2f}".replace(".", mark) for m in MOMENTS)
    assert read(table(times)).gaps == pytest.approx(GAPS, abs=1e-6)


def test_small_numbers_are_seconds_with_a_note(read):
    log = read(table(SECONDS))
    assert log.gaps.tolist() == GAPS
    assert "--time-unit" in log.notes[0]


def test_a_date_column_of_its_own(read):
    rows = "".join(f"{m:%d/%m/%Y},{m:%H:%M:%S.%f},a\n" for m in MOMENTS)
    assert read(f"day,time,label\n{rows}", date="day").gaps.tolist() == GAPS


def test_an_ambiguous_date_order_needs_its_option(read):
    text = table(["03/04/2025 10:00", "04/04/2025 10:00"])
    with pytest.raises(
        InputError, match=r"line 2: '03/04/2025 10:00' is ambig.*--day-first or --m"
    ):
        read(text)
    assert read(text, date_order="day-first").gaps.tolist() == [86_400]
    assert read(text, date_order="month-first").gaps.tolist() == [31 * 86_400]


def test_a_late_row_settles_the_date_order(read):
    log = read(table(["03/04/2025", "04/04/2025", "04/13/2025"]))
    assert (log.gaps / 86_400).tolist() == [31, 9]


def test_spreadsheet_days_need_their_option(read):
    text = table([45720.4166666667, 45720.4167245370])
    with pytest.raises(InputError, match="--time-unit days"):
        read(text)
    assert read(text, time_unit="days").gaps.tolist() == [5]


def test_bad_times_are_left_out_each_with_its_reason(read):
    good = [m.timestamp() for m in MOMENTS]
    log = read(table([*good, "NaN", "inf", "-5", "soon", "31/02/2025", "", "0"]) + "1\t\n1\ta\tb\n")
    assert log.gaps.tolist() == GAPS
    assert left_out(log) == {
        "a time that is NaN": (1, 6),
        "an infinite time": (1, 7),
        "a negative time": (1, 8),
        "a time that cannot be read": (2, 9),
        "no time": (1, 11),
        "a time over 15 years from the rest": (1, 12),
        "no label": (1, 13),
        "more cells than the header": (1, 14),
    }


def test_rows_are_sorted_and_ties_keep_their_order(read):
    assert names(read("time,label\n5,d\n1,a\n2,c\n2,b\n")) == list("acbd")
    assert names(read("time,label\n5,d\n2,b\n2,c\n1,a\n")) == list("acbd")


def test_spellings_of_a_label_are_one(read):
    assert names(read("time,label\n1,scan.\n2,Scan\n3, SCAN \n4,Scan\n")) == ["Scan"] * 4


def test_filters(read):
    text = ",time,label,kind\n0,1,a,H\n1,2,b,H NR\n2,3,c,L\n3,4,d,L NR\n4,5,e,[x]\n"
    log = read(text, drop=("Kind = *nr",))
    assert (names(log), left_out(log)) == (list("ace"), {"kind is *nr": (2, 3)})
    assert names(read(text, keep=("kind=h", "kind=[x]"))) == list("ae")
    assert names(read(text, keep=("kind=H*", "kind=L"), drop=("label=b",))) == list("ac")


def test_verdicts(read):
    text = "time,label,verdict\n1,a,FP\n2,a,attack\n3,a,\n4,a,open\n5,a,benign\n"
    options = {"type": "verdict", "feint": ("fp", "benign")}
    log = read(text, **options)
    assert log.verdicts.tolist() == [FEINT, REAL, UNJUDGED, REAL, FEINT]
    assert any("Counted as real: attack, open" in note for note in log.notes)
    assert read(text, real=("attack",), **options).verdicts[3] == UNJUDGED


RECORDS = [{"time": k, "alert": {"kind": kind}, "fp": k < 2} for k, kind in enumerate("abc")]
LINES = "".join(f"{json.dumps(record)}\n" for record in RECORDS)


@pytest.mark.parametrize(
    "text",
    [
        LINES,
        LINES.encode("utf-16"),
        LINES.replace('"alert": {"kind"', '"alert.kind"').replace("},", ","),
        LINES.replace("kind", "Kind ", 1),
        f'ind": "cut short"}}\n{LINES}{{"time": 9, "al',
        LINES.replace('"fp"', '"score": NaN, "fp"'),
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2),
        "[\n" + ",\n".join(LINES.splitlines()) + "\n]",
        "".join(json.dumps(record, indent=2) + "\n" for record in RECORDS),
    ],
    ids=range(10),
)
def test_forms_of_json(read, text):
    log = read(text, label="Alert.Kind", type="fp", feint=("true",))
    assert (names(log), log.gaps.tolist()) == (list("abc"), [1, 1])
    assert log.verdicts.tolist() == [FEINT, FEINT, REAL]


def test_a_json_list_longer_than_one_read(read):
    records = [{"time": k, "label": "a", "padding": "x" * 1000} for k in range(3000)]
    assert read(json.dumps(records)).gaps.tolist() == [1] * 2999


def test_suricata_is_recognised_even_if_its_alerts_come_late(read, tmp_path):
    def event(second, kind, **more):
        time = f"2025-03-12T10:00:{second:02}.000000+0100"
        return json.dumps({"timestamp": time, "flow_id": 1, "event_type": kind} | more) + "\n"

    alerts = [event(k, "alert", alert={"category": f"C{k}"}) for k in (1, 3)]
    log = read(event(0, "dns") * 1500 + "".join(alerts), time="", label="")
    assert (names(log), log.gaps.tolist()) == (["C1", "C3"], [2])
    assert left_out(log) == {"event_type is not alert": (1500, 1)}
    assert outline(tmp_path / "log")[1:3] == ("timestamp", "alert.category")


def test_a_named_encoding_is_used(read):
    text = "time,label\n1,Да\n2,Да\n".encode("koi8-r")
    assert names(read(text, encoding="koi8-r")) == ["Да", "Да"]


def test_a_first_look_finds_the_header_and_the_likely_columns(tmp_path):
    (path := tmp_path / "log").write_text("Alarms;;\n\nNo;EventTime;Alarm tag\n1;10:00;P1\n")
    found = outline(path)
    assert (found.time, found.label) == ("EventTime", "Alarm tag")
    assert found.first_rows == [["10:00", "P1", "1"]]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (table([1, 2]), {"label": ""}, "(--label). The columns are: time, label."),
        (table([1, 2]), {"label": "lable"}, "no column 'lable'. Did you mean 'label'?"),
        (LINES, {"label": "alert.kinds"}, "Did you mean 'alert.kind'?"),
        (table([1]), {}, "at least two alerts, and the log has 1."),
        (table([-1, -2]), {}, "2 × a negative time (first on line 2: '-1')"),
        (table(["13/04/2025", "04/13/2025"]), {}, "on line 3 has the month first"),
        (table(["1,234", "2,345"]), {}, "could mean 1.234 or 1234"),
        (table([1, 2]), {"keep": ("label",)}, "Write COLUMN=VALUE"),
        (table([1, 2]), {"type": "label"}, "(--feint). Give both"),
        (table([1, 2]), {"type": "label", "feint": ("fp",)}, "Give --feint one of: a."),
        (table([1, 2]), {"encoding": "rot13"}, "there is no encoding 'rot13'"),
        (b"time,label\n1,\xff\n", {"encoding": "utf-8"}, "the file is not in utf-8"),
        ('[\n {"time": 1},\n {"time": }\n]', {}, "line 3: the record that starts here"),
    ],
)
def test_refusals(read, text, options, words):
    with pytest.raises(InputError) as raised:
        read(text, **options)
    assert words in str(raised.value)


@pytest.mark.parametrize("limit", ["MAX_LOG_ALERTS", "MAX_LOG_VALUES", "MAX_LOG_BYTES"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="past the limit"):
        read("time,label\n1,a\n2,b\n3,c\n4,d\n")
