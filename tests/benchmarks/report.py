"""How long `idos report` takes, from start to exit, on sessions of the built-in study.

python -m tests.benchmarks.report [MOST_SESSIONS]
"""

import sys
import tempfile
import time
from pathlib import Path

from msgspec.structs import replace

from engine.journal.record import read_session
from engine.journal.writer import Journal
from engine.report.page import DEBRIEFED_SESSIONS, MOST_DEBRIEFED
from engine.scenario.loading import load_scenario
from tests.people import scripted_session
from tests.support import idos

USUAL_SESSIONS = 200


def seconds_for(originals, sessions, participants):
    """The originals are dealt out again under new codes, which is quicker than playing them."""
    with tempfile.TemporaryDirectory() as folder:
        for k in range(sessions):
            record = originals[k % len(originals)]
            header = replace(record.header, session=f"{k:012}", participant=f"P{k % participants}")
            with Journal.create(Path(folder), header, rescuable=False) as journal:
                journal.append(record.events)
        start = time.perf_counter()
        result = idos("report", folder, "--out", Path(folder, "report.html"), timeout=None)
        seconds = time.perf_counter() - start
    assert result.returncode == 0, result.stderr
    print(
        f"{sessions:>5} sessions of {participants:>4} participants: {seconds:5.1f} s, "
        f"{1000 * seconds / sessions:4.1f} ms each, {result.stderr.count('%')} lines of progress"
    )
    return seconds


def main(most=2000):
    scenario = load_scenario("period-study")
    with tempfile.TemporaryDirectory() as folder:
        paths = [scripted_session(Path(folder), scenario, k, number=k + 1) for k in range(41)]
        originals = [read_session(path) for path in paths]
    print("The first two have debriefs.")
    seconds_for(originals, DEBRIEFED_SESSIONS, MOST_DEBRIEFED)
    seconds_for(originals, USUAL_SESSIONS, 1)
    base = seconds_for(originals, USUAL_SESSIONS, USUAL_SESSIONS)
    growth = seconds_for(originals, most, most) / base
    print(f"Growth: {growth:.1f} times the time; linear is {most / USUAL_SESSIONS:.1f}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
