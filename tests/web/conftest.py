import re
import signal
from contextlib import contextmanager

import pytest

from support import started


@contextmanager
def serving(folder):
    """The test's own server, on a free port of the loopback address."""
    with started("serve", "--port", 0, "--no-browser", "--threads", 1, cwd=folder) as process:
        try:
            process.port = int(re.search(r"127.0.0.1:(\d+)", process.stderr.readline())[1])
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            process.wait(30)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as process:
        yield process


@pytest.fixture
def own_server(tmp_path):
    with serving(tmp_path) as process:
        yield process
