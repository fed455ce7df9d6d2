"""Starts the app on loopback and turns its pages, for the browser tests and the benchmarks."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from typing import NamedTuple

TIGHTEN = "from tighten.pages.cli.command import main; main()"
STREAMLIT = "from streamlit.web.cli import main; main()"
PATIENCE_SECONDS = 120


class Server(NamedTuple):
    address: str
    pid: int


@contextmanager
def serving(folder, *arguments, prelude="", program=TIGHTEN):
    """Run `tighten ARGUMENTS` in `folder`, after the code in `prelude`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = ["--server.port", str(port), "--server.headless", "true"]
    command = [sys.executable, "-c", f"{prelude}\n{program}", *arguments, *flags]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not _answers(port):
            assert process.poll() is None, "the server ended while starting"
            assert time.monotonic() < deadline, "the server did not start"
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1:{port}", process.pid)
    finally:
        process.kill()
        process.wait()


def go_to(page, name):
    page.get_by_test_id("stTopNavLink").filter(has_text=name).click()


def _answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
