"""A large archive is shared out among forks. Here a small one is, by telling the command that it is large."""

import sys
from functools import partial

import pytest
from benchmarks.generated import write_archive as write_generated

from archives import EXAMPLE, run, write_archive
from forking import run_forking

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

ON_FOUR_CORES = """
import os, sys
from crmweave.api import parallel_build
from crmweave.cli import main

parallel_build._SMALLEST_SHARE = 1
os.sched_getaffinity = lambda _: range(4)
os.register_at_fork(before=lambda: print("forked", file=sys.stderr, flush=True), after_in_child=lambda: {in_fork})
main()
"""
run_forked = partial(run_forking, ON_FOUR_CORES)


@pytest.mark.parametrize("format_", ["ttl", "nt", "nq", "trig", "jsonld"])
def test_the_bytes_are_the_same_on_any_number_of_cores(format_):
    call = "build", EXAMPLE, "-o", "-", "--format", format_, "--include-private"
    assert run_forked(*call).stdout == run(*call).stdout != ""


@pytest.mark.parametrize("name", ["harbor", "royals"])
def test_real_archives_give_the_same_graph_and_report(shared, name):
    archive = shared / "archives" / name
    for call in (("build", archive, "-o", "-", "--no-validate"), ("validate", archive, "--format", "json")):
        assert run_forked(*call).stdout == run(*call).stdout != ""


def test_more_shares_than_cores_are_written_in_their_order(tmp_path):
    write_generated(tmp_path / "archive", 300)
    call = "build", tmp_path / "archive", "-o", "-", "--no-validate"
    done = run_forked(*call)
    assert done.stderr.count("forked") > 4
    assert done.stdout == run(*call).stdout != ""


def test_findings_that_span_two_shares_are_found(tmp_path):
    items = "Identifier,Title,Type,Subject,Birth Date\nann,Ann,Reference,People,1900\nzoe,Zoe,Reference,People,1950"
    call = "validate", write_archive(tmp_path, items, "ann,child of,zoe"), "--format", "json"
    report = run_forked(*call).stdout
    assert "born before" in report
    assert report == run(*call).stdout


def test_the_share_of_a_fork_that_cannot_write_is_not_lost():
    call = "build", EXAMPLE, "-o", "-", "--include-private"
    in_fork = "__import__('resource').setrlimit(1, (2000, 2000))"
    assert run_forked(*call, in_fork=in_fork).stdout == run(*call).stdout != ""


KILLED = "os.kill(os.getpid(), 9)"
OUT_OF_MEMORY = "setattr(parallel_build.Mapper, 'items', lambda *_: bytes(1 << 60))"


@pytest.mark.parametrize(("in_fork", "cause"), [(KILLED, "was killed"), (OUT_OF_MEMORY, "ran out of memory")])
@pytest.mark.parametrize("command", ["build", "validate"])
def test_a_fork_that_is_killed_or_out_of_memory_gives_an_error_and_no_output(tmp_path, command, in_fork, cause):
    done = run_forked(command, EXAMPLE, *(["-o", tmp_path / "graph.ttl"] * (command == "build")), in_fork=in_fork)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert f"Error: A worker process {cause}" in done.stderr
