"""What a killed run leaves is removed by the next."""

import os
import subprocess
import sys

import pytest

import crmweave
from archives import run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps the temporary folder")

PAUSED_BUILD = """
import sys, crmweave
from crmweave.validation.checking import Checking
Checking._gathered = lambda *_: print("paused", flush=True) or input()
crmweave.build(sys.argv[1], sys.argv[2])
"""


def test_the_files_of_a_build_are_kept_while_it_runs_and_removed_once_it_is_killed(archive, tmp_path):
    source, out, temporary = archive(), tmp_path / "out", tmp_path / "temporary"
    out.mkdir(), temporary.mkdir()
    environment = os.environ | {"TMPDIR": str(temporary)}
    command = [sys.executable, "-c", PAUSED_BUILD, source, out / "a.ttl"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as paused:
        assert paused.stdout.readline() == b"paused\n"
        parts = [*out.iterdir(), *temporary.iterdir()]
        assert run("build", source, "-o", out / "a.ttl", env=environment).returncode == 0
        assert [part.exists() for part in parts] == [True, True]
        paused.kill()
    assert run("build", source, "-o", out / "b.ttl", env=environment).returncode == 0
    assert sorted(path.name for path in [*out.iterdir(), *temporary.iterdir()]) == ["a.ttl", "b.ttl"]


def test_only_crmweaves_own_files_are_removed(archive, tmp_path):
    source = archive()
    theirs = ["a.ttl.part", ".a.ttl.part", ".a.ttl.my-notes.part", "a.ttl.0123abcd.part", ".film.0123abcd.part"]
    for name in [*theirs, ".a.ttl.0123abcd.part"]:
        (tmp_path / name).write_text("text")
    (tmp_path / ".a.ttl.11111111.part").symlink_to(theirs[0])
    crmweave.build(source, tmp_path / "a.ttl", validate=False)
    assert {path.name for path in tmp_path.glob("*.part")} == {*theirs, ".a.ttl.11111111.part"}
