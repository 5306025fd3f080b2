"""In processes of their own, because the test runner's threads would rule out forking."""

import sys

import pytest

from support import python, write_wall

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked on Linux only")

WORKER = """
import os, psutil
from studwall.batch.aside import Aside
parent = os.getpid()
def remember(notes): notes.append("prepared")
def die(notes): os._exit(1)
def fail(notes): raise KeyError("failed")
def tell(notes): return notes, os.getpid() == parent
"""


@pytest.mark.parametrize(
    ("spare_core", "prepared", "expected"),
    [
        (True, "remember", "(['prepared'], False)"),
        (False, "remember", "([], True)"),
        (True, "die", "([], True)"),
        (True, "fail", "([], True)"),
    ],
)
def test_the_result_comes_from_the_copy_or_else_from_here_and_no_process_is_left(spare_core, prepared, expected):
    script = f"with Aside([], {spare_core}) as aside: aside.prepare({prepared}); print(aside.ask(tell)())\n"
    found = python("-c", WORKER + script + "print(psutil.Process().children())")
    assert (found.stdout, found.stderr) == (f"{expected}\n[]\n", "")


def test_an_error_is_raised_in_the_caller():
    found = python("-c", WORKER + "with Aside([], True) as aside: aside.ask(fail)()")
    assert found.stderr.count("KeyError: 'failed'") == 1


@pytest.mark.slow
def test_a_run_writes_the_same_files_with_a_spare_core_and_without(tmp_path):
    wall = write_wall(tmp_path / "w.toml")
    written = []
    for threads in "12":
        python("-m", "studwall", "run", wall, "--quick", "--threads", threads, "--out", tmp_path / threads)
        files = (tmp_path / threads).iterdir()
        written.append({path.name: path.read_bytes() for path in files if path.suffix in (".png", ".csv", ".html")})
    assert "report.html" in written[0] and written[0] == written[1]
