import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest


@contextmanager
def serving(folder):
    """The test's own server, on a free port of the loopback address."""
    arguments = [sys.executable, "-m", "studwall", "serve", "--port", "0", "--no-browser", "--threads", "1"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, cwd=folder) as process:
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
