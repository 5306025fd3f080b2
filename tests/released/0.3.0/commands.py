"""Runs every command of 0.3.0, and checks its flags and JSON fields against interface.json, which 0.3.0 wrote.

Run it in a copy of this folder. Flags that need a server, a cluster or a long solve are checked in the help alone.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

COMMANDS = [
    "new starter.toml",
    "run wall.toml --out results --method fast --max-hz 100 --quick --json --measured measured.csv --column A"
    " --sensitivity --tolerance-db 0.2 --seed 1 --threads 1",
    "audit wall.toml --out audit --max-hz 100 --json --measured measured.csv --column A --quick --threads 1",
    "stud wall.toml --out stud --max-hz 200 --json --shapes 2 --refine --at 125 --worth --threads 1",
    "validate laboratory --out checked --json --jobs 1 --lines-per-band 1",
    "sweep sweep.toml --out sweep --quick --threads 1",
    "fit laboratory/pane.toml --measured measured.csv --column A --free leaf1.boards.density=2000:3000 --out fit --json"
    " --threads 1",
    "optimise plan.toml --out search --json --jobs 1",
    "rate measured.csv --json --column A",
    "library --json",
    "cache show --json",
    "schema",
    "serve --help",
]


def studwall(*words):
    return subprocess.run([sys.executable, "-m", "studwall", *words], stdout=subprocess.PIPE, text=True, check=True).stdout


def fields(value, place=""):
    """Every field by its dotted place. The items of a list share one place."""
    if isinstance(value, list):
        return {field for item in value for field in fields(item, place)}
    if isinstance(value, dict):
        return {field for key, item in value.items() for field in (place + key, *fields(item, f"{place}{key}."))}
    return set()


def wall_keys(schema):
    return {key for table in (schema, *schema["$defs"].values()) for key in table.get("properties", ())}


found = {}
for command in COMMANDS:
    name, printed = command.split()[0], studwall(*command.split())
    found[name] = set(re.findall(r"--[a-z][a-z-]+", studwall(name, "--help")))
    if name == "schema":
        found[name] |= wall_keys(json.loads(printed))
    elif "--json" in command:
        found[name] |= fields(json.loads(printed))
assert studwall("--version").startswith("studwall ")

record = Path("interface.json")
if sys.argv[1:] == ["record"]:
    record.write_text(json.dumps({name: sorted(names) for name, names in found.items()}, indent=0) + "\n")
for name, released in json.loads(record.read_text()).items():
    assert set(released) <= found[name], f"{name} has lost {sorted(set(released) - found[name])}"
