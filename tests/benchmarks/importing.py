"""How long `idos import` takes on a million rows, in how much memory, and how that grows.

python -m tests.benchmarks.importing
"""

import subprocess
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import psutil

from tests.support import IDOS, ROOT

ROWS = 1_000_000
COLUMNS = ("--time", "time", "--label", "label", "--type", "verdict", "--feint", "benign")
EVE = (
    '{{"timestamp":"{0:%Y-%m-%dT%H:%M:%S.%f}+0000","flow_id":549050341944409,"in_iface":"eth0",'
    '"event_type":"alert","src_ip":"192.0.2.32","src_port":42032,"dest_ip":"192.0.2.52",'
    '"dest_port":445,"proto":"TCP","alert":{{"action":"allowed","gid":1,"signature_id":9000001,'
    '"rev":15,"signature":"A made-up signature that is about as long as the real ones are",'
    '"category":"{1}","severity":3}},"verdict":"{2}"}}\n'
)
FAST = (
    "{0:%m/%d/%Y-%H:%M:%S.%f}  [**] [1:9000001:15] A made-up signature of the usual length [**] "
    "[Classification: {1}] [Priority: 3] {{TCP}} 192.0.2.32:42032 -> 192.0.2.52:445\n"
)
CEF = (
    "<134>{0:%b %d %H:%M:%S} host CEF:0|Maker|Product|1.0|9000001|{1}|5|src=192.0.2.32 "
    "rt={0:%b %d %Y %H:%M:%S} dst=192.0.2.52 act={2} msg=A made-up message\n"
)
# The header, a row, and the options.
FORMS = {
    "CSV, ISO 8601": ("time,label,verdict\n", "{0:%Y-%m-%dT%H:%M:%S.%f}Z,{1},{2}\n", COLUMNS),
    "CSV, day first": ("time;label;verdict\n", "{0:%d/%m/%Y %H:%M:%S,%f};{1};{2}\n", COLUMNS),
    "JSON lines (eve)": ("", EVE, COLUMNS[4:]),
    "fast.log": ("", FAST, ()),
    "CEF over syslog": ("", CEF, ()),
}


def write_log(path, header, row, count):
    """Simulated, bursty and out of order."""
    rng, start = np.random.default_rng(1), datetime(2025, 1, 1)
    seconds = np.cumsum(rng.exponential(rng.choice([0.05, 5, 600], count, p=[0.6, 0.39, 0.01])))
    alerts = zip(
        rng.permutation(seconds), rng.zipf(1.5, count) % 50, rng.random(count), strict=True
    )
    with path.open("w", encoding="utf-8") as file:
        file.write(header)
        for at, label, luck in alerts:
            verdict = "benign" if luck < 0.8 else "attack"
            file.write(row.format(start + timedelta(seconds=at), f"Category {label}", verdict))


def measure(*arguments):
    """Seconds on the clock, seconds of CPU, and the most memory in MB, of the real command."""
    start, cpu, peak = time.perf_counter(), 0, 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen([*IDOS, "import", *arguments], cwd=ROOT, **quiet) as process:
        while process.poll() is None:
            try:
                cpu, peak = sum(process.cpu_times()[:2]), max(peak, process.memory_info().rss)
            except psutil.NoSuchProcess:
                break
            time.sleep(0.01)
    if process.returncode:
        raise SystemExit(f"idos import failed: {arguments}")
    return time.perf_counter() - start, cpu, peak / 1e6


def main():
    with tempfile.TemporaryDirectory() as folder:
        log, out = Path(folder) / "log", Path(folder) / "scenario.toml"
        for name, (header, row, options) in FORMS.items():
            for count in (ROWS // 4, ROWS):
                write_log(log, header, row, count)
                seconds, cpu, peak = measure(log, *options, "--playable", "--out", out)
                print(
                    f"{name:<17}{count:>10,} rows, {log.stat().st_size / 1e6:4.0f} MB file: "
                    f"{seconds:5.1f} s ({cpu:4.1f} s of CPU), {peak:4.0f} MB",
                    flush=True,
                )


if __name__ == "__main__":
    main()
