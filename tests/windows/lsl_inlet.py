"""Runs a command beside real LSL inlets, and prints what they got. Start it with `unshare -n`.

It connects once the file that LSL_GO names exists.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    # LSL calls out by multicast and broadcast, so it may load only where there is just loopback.
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    assert subprocess.check_output(["ip", "-o", "link", "show", "up"]).count(b"\n") == 1
    import pylsl

    console = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
    try:
        while console.poll() is None and not Path(os.environ["LSL_GO"]).exists():
            time.sleep(0.05)
        inlets, found = {}, {}
        for kind in ("Markers", "Events") if console.poll() is None else ():
            [stream] = pylsl.resolve_byprop("type", kind, timeout=30)
            inlets[kind] = pylsl.StreamInlet(stream)
            found[kind] = {"about": inlets[kind].info().as_xml(), "samples": []}
        while console.poll() is None or any(each.samples_available() for each in inlets.values()):
            for kind, inlet in inlets.items():
                sample, stamp = inlet.pull_sample(timeout=0.02)
                found[kind]["samples"] += [(sample[0], stamp)] if sample else []
    finally:
        console.kill()
    print(json.dumps(found))
