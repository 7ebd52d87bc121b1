"""Runs what the README and the manual show, in a copy of the example archive."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from rdflib import Graph

import crmweave
from archives import BASE, CRM, EXAMPLE, ROOT, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def follow(page, folder):
    """A block that names a file is that file. Yields each `console` block when the files above it are written."""
    for language, name, text in re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M):
        if name:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        elif language == "console":
            yield text


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=name_of)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path / "data")
    return tmp_path


@pages_with("console")
def test_commands_print_what_the_page_shows(page, folder):
    """In a `console` block each `$ crmweave` line is run. `…` stands for anything; `# exits 1` expects that."""
    sessions = (session.replace("\\\n", "") for session in follow(page, folder))
    for step in (step for session in sessions for step in re.split(r"^\$ ", session, flags=re.M)[1:]):
        command, *shown = step.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "crmweave"
        done = run(*arguments, cwd=folder)
        assert done.returncode == int(command.partition("# exits ")[2] or 0), done.stderr
        for piece in (piece.strip() for line in shown for piece in line.split("…")):
            assert piece in done.stdout + done.stderr


@pages_with("python")
def test_python_examples_run(page, folder):
    list(follow(page, folder))
    subprocess.run([sys.executable, "-c", "\n".join(blocks(page, "python"))], cwd=folder, check=True)


@pages_with("toml")
def test_settings_examples_are_accepted(page, archive):
    for settings in blocks(page, "toml"):
        assert crmweave.inspect(archive("Identifier,Title,Donor\n1,a,b", settings=settings)).items == 1


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_between_pages_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def anchors(page):
    text = re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)
    return {
        re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in re.findall(r"^#+ (.*)", text, re.M)
    }


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_to_headings_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if link[1] not in anchors(page.parent / (link[0] or page.name))] == []


def test_the_readme_links_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [name_of(page) for page in PAGES[1:] if f"]({name_of(page)})" not in readme] == []


def test_the_readmes_row_and_triples_are_those_of_the_example_archive():
    (rows,), (turtle,) = blocks(PAGES[0], "csv"), blocks(PAGES[0], "turtle")
    assert set(rows.splitlines()) <= set((EXAMPLE / "relationships.csv").read_text(encoding="utf-8").splitlines())
    shown = set(Graph().parse(data=f"@base <{BASE}> . @prefix crm: <{CRM}> . {turtle}", format="turtle"))
    assert shown
    assert shown <= set(crmweave.build(EXAMPLE, base=BASE, validate=False).graph)
