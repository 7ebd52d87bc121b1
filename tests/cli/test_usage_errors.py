"""A command that is typed wrongly, or that may surprise, says what to do."""

import os
import pty
import subprocess
import sys

import pytest

from archives import run


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("build archive out.ttl", "The file to write goes after -o."),
        ("inspect My archive", "Put quotation marks around anything that has a space"),
        ("link add archive ann married to bob", 'Example: crmweave link add my-archive annie-darwin "resided at"'),
        ("search archive Ann", "Words to look for go after --title."),
        ("init new archive", "What to copy into it goes after --from."),
        ("publish archive site", "Example: crmweave publish my-archive --to site"),
        ("publish archive -o site", "The site's folder goes after --to."),
        ("query archive --name roles --output roles.csv", "end the command with > FILE"),
        ("query archive roles", "give --name roles"),
        ("validate archive --json", "Give --format json."),
        ("archive build", "The command comes first, and is one of: build, inspect,"),
        ("link archive add", "The command comes first, and is one of: add,"),
        ("help build", "crmweave build --help"),
        ("item list archive", "crmweave search DIR lists the items."),
        ("related ann archive", "If archive is the SOURCE, put it first."),
        ("path ann bob archive", "If archive is the SOURCE, put it first."),
    ],
)
def test_a_slip_is_answered_with_what_to_type(tmp_path, typed, advice):
    (tmp_path / "archive").mkdir()
    done = run(*typed.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert advice in done.stderr


def test_a_group_alone_still_shows_its_help():
    shown = run("link").stderr
    assert "Commands:" in shown
    assert "Error" not in shown


def test_a_report_in_a_file_is_summed_up_in_a_sentence(archive, tmp_path):
    done = run("validate", archive(relationships="ann,married to,boat"), "-o", tmp_path / "report.txt")
    assert done.stderr == f"Wrote {tmp_path / 'report.txt'}. 1 violation.\n"


def test_a_graph_that_went_to_the_screen_is_said_to_be_unsaved(archive):
    folder = archive("Identifier,Title\n1,A")
    terminal, device = pty.openpty()
    command = [sys.executable, "-m", "crmweave", "build", folder]
    with subprocess.Popen(command, stdout=device, stderr=subprocess.PIPE, text=True) as process:
        assert os.read(terminal, 1 << 16)
        assert "add -o archive.ttl" in process.stderr.read()
    assert "add -o" not in run("build", folder).stderr


def test_words_without_quotation_marks_are_said_to_be_separate_values(archive):
    folder = archive()
    assert "2 separate values" in run("item", "set", folder, "ann", "Title", "Ann", "Lee").stderr
    assert run("item", "set", folder, "ann", "Title", "Ann Lee").stderr == ""
