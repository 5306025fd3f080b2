import multiprocessing
import sys
from types import SimpleNamespace

import pytest

from studwall.web import worker


@pytest.mark.skipif(sys.platform != "linux", reason="helpers are forked on Linux only")
def test_helpers_that_are_forked_just_after_a_stop_are_killed_too():
    """This solve ends only when its helpers are killed, and it has none at the first look."""
    ours, theirs = multiprocessing.Pipe()
    looks = []

    def kill_helpers():
        looks.append(1)
        if len(looks) == 2:
            theirs.send(worker._DONE)

    assert worker._Process.stop_task(SimpleNamespace(pipe=ours, _kill_helpers=kill_helpers))
