"""Real processes for tests, which never outlive them."""

import contextlib
import socket
import subprocess
import sys
import time
from pathlib import Path

RINGSTAR = [sys.executable, "-m", "ringstar"]
ROOT = Path(__file__).parents[1]


@contextlib.contextmanager
def running(command, cwd=ROOT, **options):
    arguments = [str(part) for part in command]
    with subprocess.Popen(
        arguments, cwd=cwd, stdout=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
