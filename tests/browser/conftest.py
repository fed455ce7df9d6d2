"""A real server on loopback, and a real browser that can reach nothing else."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

START = "from tighten.pages.cli.command import main; main()"

expect.set_options(timeout=60_000)


@contextmanager
def serving(folder, *files, prelude=""):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = ["--server.port", str(port), "--server.headless", "true"]
    process = subprocess.Popen([sys.executable, "-c", f"{prelude}\n{START}", *files, *flags], cwd=folder)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            assert process.poll() is None, "the server ended while starting"
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """The address of a server that the tests share."""
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture
def start_server(browser, tmp_path):
    """`start_server(*files, prelude=code)` gives the address of a cold server, after running `code` in it."""
    with ExitStack() as servers:
        yield lambda *files, prelude="": servers.enter_context(serving(tmp_path, *files, prelude=prelude))


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        if os.environ.get("TIGHTEN_REQUIRE_BROWSER"):
            pytest.fail("the browser tests are required, and there is no Chromium on the PATH")
        pytest.skip("there is no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """A new visitor. The test fails if the app shows a traceback or asks another host for anything."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.set_default_timeout(60_000)
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(lambda url: urlsplit(url).hostname not in (None, "127.0.0.1"), refuse)
    page = context.new_page()
    yield page
    tracebacks = page.get_by_test_id("stException").all_inner_texts()
    tracebacks += page.get_by_text("it is our fault").all_inner_texts()
    context.close()
    assert not tracebacks
    assert not outside
