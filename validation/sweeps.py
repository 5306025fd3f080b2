"""Kills a sweep again and again, and measures its throughput and memory. Needs a POSIX system.

python validation/sweeps.py [kills] [throughput] [memory]
"""

import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import tomli_w

WALL = Path(__file__).parent.resolve() / "reference" / "wool-2x12.5-100.toml"


def start(count, out, *options, **settings):
    resistivities = [5000 + 10 * index for index in range(count)]
    Path("sweep.toml").write_text(
        tomli_w.dumps({"wall": str(WALL), **settings, "vary": {"cavity.flow_resistivity": resistivities}})
    )
    command = [sys.executable, "-m", "studwall", "sweep", "sweep.toml", "--out", out, *options]
    return subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)


def stored(out):
    """A file that is written again gets a new inode and time."""
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in Path(out).glob("cases/*.h5")}


def family_bytes(pid):
    """The memory of a process and its descendants. Pages that they share count once for each."""
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        return sum(process.memory_info().rss for process in (parent, *parent.children(recursive=True)))
    return 0


def kills(count=160):
    generator = random.Random(0)
    finished = {}
    midway = 0
    assert start(count, "whole", max_hz=63).wait() == 0
    for attempt in range(21):
        sweep = start(count, "killed", max_hz=63)
        if attempt < 20:
            time.sleep(generator.uniform(0.5, 3.0))
            # By turns: the command alone, all of its processes, and Ctrl-C.
            with suppress(ProcessLookupError):
                (os.killpg if attempt % 3 else os.kill)(
                    sweep.pid, signal.SIGINT if attempt % 3 == 2 else signal.SIGKILL
                )
        midway += sweep.wait() != 0
        assert finished.items() <= stored("killed").items(), "a finished case was solved again"
        finished = stored("killed")
    assert Path("whole/summary.csv").read_bytes() == Path("killed/summary.csv").read_bytes()
    print(f"{midway} interruptions of {count} cases: the same summary, and no finished case solved twice")


def throughput(count=12):
    assert start(1, "cached").wait() == 0
    rates = []
    for jobs in ("1", "2"):
        begun = time.perf_counter()
        assert start(count, f"jobs-{jobs}", "--jobs", jobs).wait() == 0
        rates.append(3600 * count / (time.perf_counter() - begun))
    print(f"walls an hour to 5000 Hz: {rates[0]:.0f} on one worker, {rates[1]:.0f} on two ({rates[1] / rates[0]:.2f})")


def memory(count=200):
    sweep = start(count, "memory", max_hz=1000, lines_per_band=1, tolerance_db=1)
    samples = []
    while sweep.poll() is None:
        samples.append((len(stored("memory")), family_bytes(sweep.pid)))
        time.sleep(0.1)
    assert sweep.returncode == 0
    done, size = np.array(samples).T
    early, late = (np.median(size[(done >= first) & (done < first + 40)]) / 1e6 for first in (20, count - 40))
    print(f"memory of all processes: {early:.0f} MB over cases 20-60, {late:.0f} MB over the last 40 of {count}")


if __name__ == "__main__":
    checks = {check.__name__: check for check in (kills, throughput, memory)}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for chosen in sys.argv[1:] or checks:
            checks[chosen]()
