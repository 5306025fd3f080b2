"""Times the solver, perhaps against an earlier commit that is installed beside it. Needs a POSIX system.

    python validation/benchmark.py [--against COMMIT] [NAME ...]

The two versions take turns, each in a process and a cache of its own, so their ratio is from one run.
Short times are the median of three turns.
"""

import argparse
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import tomllib
from contextlib import chdir
from http.client import HTTPConnection
from pathlib import Path
from statistics import median

import numpy as np
import tomli_w

import speed_walls
import studwall
from studwall.prediction.interval import airborne_doubt, interval_of
from sweeps import family_bytes
from verify import REFERENCE

ROOT = Path(__file__).parent.parent.resolve()
WOOL, AIR = (REFERENCE.resolve() / f"{name}.toml" for name in ("wool-2x12.5-100", "air-1x12.5-50"))
TURNS = range(3)
# Only names that every release has. The first solve fills the cache on disk, and is not timed.
PREDICT = """
import json, sys, time, studwall
wall, options = studwall.load_wall(sys.argv[1]), json.loads(sys.argv[2])
studwall.predict(wall.model_copy(update={"name": "another"}), studwall.Settings(lines_per_band=1, tolerance_db=3))
start = time.perf_counter()
curve = studwall.predict(wall, studwall.Settings(**options)).hybrid
print(json.dumps([time.perf_counter() - start, curve.r_db, curve.ratings.rw]))
"""


class Version:
    def __init__(self, name, python):
        self.name = name
        self.python = python
        self.cache = Path(f"cache-{name}").resolve()

    @classmethod
    def at(cls, commit):
        """The commit's source, in an environment of its own."""
        source = Path("source")
        source.mkdir()
        archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        subprocess.run([sys.executable, "-m", "venv", "earlier"], check=True)
        subprocess.run(["earlier/bin/pip", "install", "-q", source.resolve()], check=True, capture_output=True)
        return cls("earlier", Path("earlier/bin/python").absolute())

    def run(self, *arguments, cache=None):
        """Seconds, peak gigabytes over all its processes, and the output."""
        environment = os.environ | {"STUDWALL_CACHE": str(cache or self.cache)}
        # As for a user, both versions start from compiled files.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        start = time.perf_counter()
        with tempfile.TemporaryFile() as output:
            command = [self.python, *map(str, arguments)]
            memory = [0]
            process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, env=environment)
            while True:
                try:
                    assert process.wait(0.5) == 0, f"{arguments[-3:]} failed"
                    break
                except subprocess.TimeoutExpired:
                    memory.append(family_bytes(process.pid))
            output.seek(0)
            return time.perf_counter() - start, max(memory) / 1e9, output.read()

    def predict(self, wall, **options):
        _, gigabytes, output = self.run("-c", PREDICT, wall, json.dumps(options))
        return *json.loads(output), gigabytes


def variant(path, name, **changes):
    Path(name).write_text(tomli_w.dumps(tomllib.loads(path.read_text()) | changes))
    return name


def written(table):
    Path("wall.toml").write_text(tomli_w.dumps(table))
    return "wall.toml"


def in_turns(ours, theirs, wall, turns=3, **options):
    """Our median turn, whole, and their median time, if there is an earlier version."""
    now = []
    earlier = []
    for _ in range(turns):
        now.append(ours.predict(wall, **options))
        if theirs:
            earlier.append(theirs.predict(wall, **options)[0])
    return sorted(now)[turns // 2], earlier and median(earlier)


def against(now, earlier):
    return f"{now:.2g} s" + (f" | {earlier:.2g} s | {earlier / now:.1f}" if earlier else "")


def predict(ours, theirs):
    print("| wall | full | earlier | ratio | draft | earlier | ratio | draft minus full: RMS, worst, Rw |")
    for path in (WOOL, AIR):
        for model in ("published", "refined"):
            wall = variant(path, "wall.toml", model=model)
            full, earlier = in_turns(ours, theirs, wall)
            draft, earlier_draft = in_turns(ours, theirs, wall, quick=True)
            misses = np.subtract(draft[1], full[1])
            errors = f"{np.sqrt(np.mean(misses**2)):.2f}, {np.abs(misses).max():.2f}, {draft[2] - full[2]:+}"
            times = f"{against(full[0], earlier)} | {against(draft[0], earlier_draft)}"
            print(f"| {path.stem}, {model} | {times} | {errors} |")


def furred(ours, theirs):
    walls = {
        "steel joists and channels": speed_walls.floor("steel"),
        "timber joists and channels": speed_walls.floor("timber"),
        "steel studs and channels": speed_walls.steel_wall("channel"),
        "steel studs and clips": speed_walls.steel_wall("clips"),
    }
    for name, table in walls.items():
        now, earlier = in_turns(ours, theirs, written(table), turns=1 if "joists" in name else 3)
        print(f"| {name} | {against(now[0], earlier)} |", flush=True)


def impact(ours, _):
    """A floor with its impact level, against the same as a wall."""
    for joists in ("steel", "timber"):
        table = speed_walls.floor(joists)
        alone, both = (ours.predict(written(table | {"element": element}))[0] for element in ("wall", "floor"))
        print(f"| R and Ln on {joists} joists | {both:.2g} s | {both / alone:.2f} times R alone |", flush=True)


def profile(ours, theirs):
    wall = written(speed_walls.finely_drawn_wall())
    draft = "import studwall, sys; studwall.predict(studwall.load_wall(sys.argv[1]), studwall.Settings(quick=True))"
    now = ours.run("-c", draft, wall, cache=tempfile.mkdtemp(dir="."))[0]
    earlier = theirs and theirs.run("-c", draft, wall, cache=tempfile.mkdtemp(dir="."))[0]
    print(f"| the first draft of a profile of 200 points | {against(now, earlier)} |")


def _median_of_turns(ours, theirs, seconds):
    versions = list(filter(None, (ours, theirs)))
    times = np.median([[seconds(version) for version in versions] for _ in TURNS], axis=0)
    return against(times[0], theirs and times[1])


def commands(ours, theirs):
    """Whole processes, with their reports. A first run has an empty cache."""
    (theirs or ours).run("-m", "studwall", "new", "starter.toml")
    floor = ROOT / "examples" / "timber-floor.toml"
    steel = variant(WOOL, "wall.toml", model="refined")
    runs = {
        "`run` of the starter wall, modes cached": (["starter.toml"], True),
        "`run --quick`": (["starter.toml", "--quick"], True),
        "the first `run` of the timber floor": ([floor], False),
        "the first `run` of a steel wall": ([steel], False),
    }
    for version in filter(None, (ours, theirs)):
        version.run("-m", "studwall", "run", "starter.toml", "--quick", "--out", tempfile.mkdtemp(dir="."))
    for name, (arguments, is_cached) in runs.items():

        def seconds(version, arguments=arguments, is_cached=is_cached):
            cache = None if is_cached else tempfile.mkdtemp(dir=".")
            return version.run("-m", "studwall", "run", *arguments, "--out", tempfile.mkdtemp(dir="."), cache=cache)[0]

        print(f"| {name} | {_median_of_turns(ours, theirs, seconds)} |", flush=True)


def sweep(ours, theirs, count=10):
    """Each from an empty cache."""
    steel = variant(WOOL, "wall.toml", model="refined")
    timber = str(ROOT / "examples" / "timber.toml")
    varied = {
        "cavity.flow_resistivity": [5000 + 10 * index for index in range(count)],
        "frame.screws.spacing_mm": [240 + 3 * index for index in range(count)],
    }

    def seconds(version, wall, key):
        Path("sweep.toml").write_text(tomli_w.dumps({"wall": wall, "vary": {key: varied[key]}}))
        command = "-m", "studwall", "sweep", "sweep.toml", "--out", tempfile.mkdtemp(dir=".")
        return version.run(*command, cache=tempfile.mkdtemp(dir="."))[0]

    for name, wall in (("steel", steel), ("timber", timber)):
        for version in filter(None, (ours, theirs)):
            wool, screws = np.median([[seconds(version, wall, key) for key in varied] for _ in TURNS], axis=0)
            cells = f"{3600 * count / wool:.0f} walls an hour | the screws take {screws / wool:.2f} times the wool"
            print(f"| a sweep of {count}, {name}, {version.name} | {cells} |", flush=True)


def layered(ours, _):
    """As drafts."""
    plain = in_turns(ours, None, variant(WOOL, "wall.toml", model="refined"), quick=True)[0][0]
    floor = in_turns(ours, None, ROOT / "examples" / "clt-floor.toml", quick=True)[0][0]
    print(f"| a CLT floor with a floating floor | {floor:.2g} s | {floor / plain:.1f} times a plain wall |")


def large(ours, _):
    """Each wall at 10 x 10 m with 16 studs, against the same build at the paper's size."""
    wool = tomllib.loads(WOOL.read_text()) | {"model": "refined"}
    on_channels = wool | {
        "cavity": wool["cavity"] | {"depth_mm": wool["cavity"]["depth_mm"] + 13},
        "frame": wool["frame"] | {"channel": {"spacing_mm": 610}},
    }
    empty = tomllib.loads(AIR.read_text())
    walls = {
        "with wool": wool,
        "with channels": on_channels,
        "empty": empty | {"model": "refined"},
        "empty, published": empty | {"model": "published"},
    }
    for name, table in walls.items():
        usual = in_turns(ours, None, written(table), max_hz=4000)[0][0]
        frame = table["frame"] | {"positions_mm": [500 + 600 * index for index in range(16)]}
        wall = written(table | {"width_m": 10, "height_m": 10, "frame": frame})
        seconds, *_, gigabytes = ours.predict(wall, max_hz=4000)
        cells = f"{seconds:.0f} s | {seconds / usual:.0f} usual walls | {gigabytes:.1f} GB"
        print(f"| ten times the area, {name} | {cells} |", flush=True)


def builds(ours, _):
    triple = ROOT / "examples" / "triple-leaf.toml"
    studwall.save_wall(studwall.load_wall(triple).replace(dict.fromkeys(("leaf3", "cavity2", "frame2"))), "double.toml")
    for path in (
        "double.toml",
        triple,
        *(ROOT / "examples" / f"{name}.toml" for name in ("timber", "resilient-channels")),
    ):
        print(f"| {Path(path).stem} | {ours.predict(path)[0]:.2g} s |")


def studies(*_):
    """In this process: a fit from starts that are 1.5 and 3 times off, and the cost of the interval."""
    wall = studwall.load_wall(ROOT / "examples" / "two-boards.toml")
    modulus = "leaf1.boards.youngs_modulus_gpa"
    keys = [f"{modulus},{modulus.replace('leaf1', 'leaf2')}", "cavity.flow_resistivity"]
    truth = studwall.predict(wall.replace(dict(zip(keys, (3.75, 15_000), strict=True))), studwall.Settings(seed=7))
    times = [time.perf_counter()]
    full = studwall.predict(wall)
    times.append(time.perf_counter())
    interval_of(full.hybrid, airborne_doubt(wall, full.settings.bands_hz, full.lines))
    times.append(time.perf_counter())
    found = studwall.fit(wall, truth.hybrid, keys)
    run, spread, fit = np.diff([*times, time.perf_counter()])
    print(f"the interval is {spread / run:.1%} of a run; a fit takes {fit / run:.0f} runs, and finds {found!r}")


def page(ours, _):
    """From sending an edit to receiving its draft, while the full solve of the edit before is being stopped."""
    wall = variant(WOOL, "wall.toml", model="refined")
    table = tomllib.loads(Path(wall).read_text())
    draft = in_turns(ours, None, wall, quick=True)[0][0]
    seconds = []
    command = [sys.executable, "-m", "studwall", "serve", "--port", "0", "--no-browser"]
    environment = os.environ.copy()
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, env=environment | {"STUDWALL_CACHE": str(ours.cache)}
    ) as server:
        port = int(re.search(rb":(\d+)/", server.stderr.readline())[1])
        for index in range(7):
            start = time.perf_counter()
            connection = HTTPConnection("127.0.0.1", port)
            request = {"table": table, "changes": {"cavity.flow_resistivity": 5000 + index}}
            connection.request("POST", "/api/edit", json.dumps(request), {"Content-Type": "application/json"})
            request = {"table": json.load(connection.getresponse())["table"]}
            connection.request("POST", "/api/solve", json.dumps(request), {"Content-Type": "application/json"})
            next(line for line in connection.getresponse() if line.startswith(b'{"draft"'))
            seconds.append(time.perf_counter() - start)
            connection.close()
        server.send_signal(signal.SIGINT)
    typical = median(seconds[1:])
    print(f"from an edit to its draft: {typical:.2f} s, {typical / draft:.2f} times a quick predict")


if __name__ == "__main__":
    every = (predict, furred, impact, profile, commands, sweep, layered, large, builds, studies, page)
    benchmarks = {benchmark.__name__: benchmark for benchmark in every}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("chosen", nargs="*", metavar="NAME", help=", ".join(benchmarks))
    parser.add_argument("--against", metavar="COMMIT")
    arguments = parser.parse_args()
    if unknown := set(arguments.chosen) - set(benchmarks):
        parser.error(f"there is no benchmark {unknown.pop()}")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        versions = Version("ours", sys.executable), arguments.against and Version.at(arguments.against)
        os.environ["STUDWALL_CACHE"] = str(versions[0].cache)
        for name in arguments.chosen or benchmarks:
            benchmarks[name](*versions)
            sys.stdout.flush()
