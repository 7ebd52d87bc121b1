"""The records of a large XML source are shared out among forks. Here a small one's are, two records at a turn."""

import sys
import zipfile
from functools import partial

import pytest

from archives import run
from forking import run_forking

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

ON_THREE_CORES = """
import os, pathlib, sys
from crmweave.cli import main
from crmweave.sources.xml import reading, shares

reading._SMALLEST_SHARE, shares.TURN = 1, 2
os.sched_getaffinity = lambda _: range(3)
os.register_at_fork(before=lambda: print("forked", file=sys.stderr, flush=True), after_in_child=lambda: {in_fork})
absorb = shares.Share.absorb
shares.Share.absorb = lambda *given: print("absorbed", file=sys.stderr) or absorb(*given)
main()
"""
SETTINGS = """
[xml.ead]
"did/shelf" = { field = "Shelf", pattern = "identifier" }
"did/bay" = { field = "Shelf", pattern = "statement" }
"did/secret" = { private = true }
"did/mistyped" = "Nothing"
"""
EXTRAS = [
    "",
    "<shelf>S 4</shelf>",
    "<secret>Hush</secret><unknown>Loose</unknown>",
    '<origination><persname role="creator">Quill, Ann</persname></origination>',
    '<abstract audience="internal">Hush</abstract><physloc>Hush</physloc>',
    '<abstract xml:lang="fr">Lettres</abstract><other>Loose too</other><unknown>Loose again</unknown>',
    '<bay xml:lang="de">Regal</bay>',
]
run_forked = partial(run_forking, ON_THREE_CORES)


def finding_aid(name):
    """Its second series is private, and is read by another core than some of its parts."""

    def series(number, title, attribute=""):
        files = (f"<c><did><unittitle>{title} {at}</unittitle>{extra}</did></c>\n" for at, extra in enumerate(EXTRAS))
        return f"<c {attribute}><did><unittitle>{title}</unittitle><unitid>{number}</unitid></did>{''.join(files)}</c>"

    parts = series(1, "Letters") + series(2, "Hush", 'audience="internal"') + "Between" + series(3, "Maps")
    return (
        f'<ead xmlns="urn:isbn:1-931666-22-9"><eadheader><eadid>{name}</eadid></eadheader>'
        f"<archdesc><did><unittitle>Mill papers</unittitle></did><dsc>{parts}</dsc></archdesc></ead>"
    )


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.xml").write_text(finding_aid("A"))
    with zipfile.ZipFile(tmp_path / "more.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in "BC":
            archive.writestr(f"{name}.xml", finding_aid(name))
    (tmp_path / "crmweave.toml").write_text(SETTINGS)
    return tmp_path


@pytest.mark.parametrize(
    "call",
    [("build", "-o", "-", "--include-private", "--no-validate"), ("validate", "--format", "json"), ("inspect",)],
)
def test_the_result_is_the_same_on_any_number_of_cores(folder, call):
    done = run_forked(*call, folder)
    assert done.stderr.count("absorbed") == 2
    assert done.stdout == run(*call, folder).stdout != ""


def test_what_is_private_stays_so_whichever_core_reads_it(folder):
    graph = run_forked("build", folder, "-o", "-", "--no-validate").stdout
    assert "Maps 6" in graph
    assert "Hush" not in graph


@pytest.mark.parametrize("name", ["archives-nationales", "dpla"])
def test_real_sources_give_the_same_graph(shared, name):
    call = "build", shared / "xml" / name, "-o", "-", "--no-validate"
    assert run_forked(*call).stdout == run(*call).stdout != ""


def test_the_records_of_a_fork_that_fails_are_not_lost(folder):
    call = "build", folder, "-o", "-", "--no-validate"
    assert run_forked(*call, in_fork="delattr(shares.Share, 'done')").stdout == run(*call).stdout != ""


def test_a_fork_that_is_killed_stops_the_build(folder):
    done = run_forked("build", folder, "-o", "-", "--no-validate", in_fork="os.kill(os.getpid(), 9)")
    assert (done.returncode, done.stdout) == (2, "")


def test_a_source_that_changes_meanwhile_is_read_again(folder):
    call = "build", folder, "-o", "-", "--no-validate"
    change = f"pathlib.Path({str(folder / 'new.xml')!r}).write_text({finding_aid('D')!r})"
    graph = run_forked(*call, in_fork=change).stdout
    assert "item/D" in graph
    assert graph == run(*call).stdout


@pytest.mark.parametrize("fault", ["cut off", "XPath"])
def test_a_fault_is_reported_as_on_one_core(folder, fault):
    if fault == "cut off":
        (folder / "a.xml").write_text(finding_aid("A")[:-300])
    else:
        (folder / "crmweave.toml").write_text('[xml.ead]\n"did/secret" = { field = "Secret", each = "text()" }')
    done, alone = run_forked("build", folder, "-o", "-"), run("build", folder, "-o", "-")
    assert done.returncode == 2
    assert done.stderr.replace("forked\n", "") == alone.stderr


def test_a_value_has_its_language_whatever_the_records_before_it_hold(tmp_path):
    """The pattern of Note is the user's, and an identifier has no language, even before the user's line is met."""
    parts = (
        '<c xml:lang="fr"><odd>Avant</odd></c><c><did><shelf>4</shelf></did></c><c xml:lang="fr"><odd>Après</odd></c>'
    )
    (tmp_path / "a.xml").write_text(f"<ead><archdesc><dsc>{parts}</dsc></archdesc></ead>", encoding="utf-8")
    (tmp_path / "crmweave.toml").write_text('[xml.ead]\n"did/shelf" = { field = "Note", pattern = "identifier" }')
    graph = run("build", tmp_path, "-o", "-", "--no-validate").stdout
    assert '"Avant"' in graph
    assert '"Après"' in graph
    assert "@fr" not in graph
