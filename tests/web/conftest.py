"""A running `crmweave serve`, and a real browser to look at it with."""

import re
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx
import pytest

from archives import BASE, EXAMPLE

# The browser talks to the pages under test and to nothing else.
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


class Site(NamedTuple):
    url: str  # ends in "/"
    client: httpx.Client  # takes paths: client.get("/item/ann")
    process: subprocess.Popen
    log: Path  # its standard error
    announcement: str  # the first line of its standard output


@contextmanager
def _served(folder, source, *options):
    command = [sys.executable, "-m", "crmweave", "serve", str(source), "--port", "0", *map(str, options)]
    log = folder / "stderr.txt"
    with (
        log.open("w") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as process,
    ):
        try:
            address = re.search(r"http://\S+", announcement := process.stdout.readline())
            assert address, log.read_text()
            with httpx.Client(base_url=address[0], trust_env=False, timeout=60) as client:
                yield Site(address[0], client, process, log, announcement)
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()
    assert "Traceback" not in log.read_text(), log.read_text()


def _starter(tmp_path_factory):
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(_served(tmp_path_factory.mktemp("serve"), *arguments))


@pytest.fixture
def serve(tmp_path_factory):
    """`serve(source, *options)` starts the command on a free loopback port, until the end of the test."""
    yield from _starter(tmp_path_factory)


@pytest.fixture(scope="module")
def serve_for_module(tmp_path_factory):
    """As `serve`, for a site that several tests share."""
    yield from _starter(tmp_path_factory)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The example archive, served."""
    with _served(tmp_path_factory.mktemp("serve"), EXAMPLE, "--base", BASE) as running:
        yield running


# Not for the whole session: Playwright keeps an event loop running, which other tests must not meet.
@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser):
    """A Playwright page. A script's error or a breach of the Content-Security-Policy fails the test."""
    problems = []
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and problems.append(line.text))
        yield page
    assert problems == []
