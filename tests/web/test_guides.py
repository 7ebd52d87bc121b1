"""The examples of serving.md and endpoint.md, against the real server. Only the port differs."""

import os
import shlex
import shutil
import subprocess

import pytest

from archives import ROOT, guide_blocks

SHOWN = "http://127.0.0.1:8000/"


def source_in(guide):
    program, command, source, *options = shlex.split(guide_blocks(guide, "sh")[0])
    assert (program, command) == ("crmweave", "serve")
    assert options in ([], ["--port", "8000"])
    return ROOT / source


@pytest.fixture(scope="module")
def served(serve_for_module):
    assert source_in("serving.md") == source_in("endpoint.md")
    return serve_for_module(source_in("serving.md"))


def test_serve_prints_its_address_and_shows_the_page_in_the_picture(served):
    first, second = guide_blocks("serving.md", "text")[0].splitlines()
    assert first.replace(SHOWN, served.url) == served.announcement.strip()
    assert "Josiah Wedgwood" in served.client.get("/item/josiah-wedgwood").raise_for_status().text
    assert second in served.log.read_text()


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not on PATH")
def test_each_curl_command_gets_the_answer_under_it(served):
    commands, answers = guide_blocks("endpoint.md", "sh")[1:], guide_blocks("endpoint.md", "csv")
    assert commands
    for command, answer in zip(commands, answers, strict=True):
        arguments = shlex.split(command.replace("\\\n", "").replace(SHOWN, served.url))
        environment = os.environ | {"no_proxy": "127.0.0.1"}
        done = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=True, env=environment)
        assert done.stdout.startswith(answer.removesuffix("…\n"))


@pytest.mark.filterwarnings("ignore::RuntimeWarning:SPARQLWrapper", "ignore::DeprecationWarning")
def test_the_python_clients_get_answers(served, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    names = {}
    for code in guide_blocks("endpoint.md", "py"):
        exec(code.replace(SHOWN, served.url), names)
    assert "Emma Darwin" in {str(row.name) for row in names["rows"]}
    assert "HMS Beagle" in set(map(str, names["graph"].objects()))
