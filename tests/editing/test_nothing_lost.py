import contextlib
import shutil
import signal
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crmweave
from archives import EXAMPLE, run
from crmweave.editing import transaction
from crmweave.editing.folder import Folder

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.mark.parametrize(
    ("encoding", "delimiter", "end", "quote"),
    [
        ("utf-8-sig", ";", "\r\n", ""),
        ("utf-16", "\t", "\r\n", ""),
        ("cp1252", ",", "\r", ""),
        ("utf-8", ",", "\n", '"'),
    ],
)
def test_an_edit_touches_only_its_row_however_the_file_was_saved(tmp_path, encoding, delimiter, end, quote):
    def table(*rows):
        lines = (delimiter.join(f"{quote}{cell}{quote}" for cell in row.split(",")) if row else "" for row in rows)
        return end.join(lines).encode(encoding)

    path = tmp_path / "items.csv"
    path.write_bytes(table("Our things", "Title,Shelf,dc:identifier", "Café , B,2", "", "Old,C,1", "Last,,3"))
    crmweave.item.set(tmp_path, "1", "Title", "Née")
    crmweave.item.add(tmp_path, "4", {"Shelf": "D"})
    assert path.read_bytes() == table(
        "Our things", "Title,Shelf,dc:identifier", "Café , B,2", "", "Née,C,1", "Last,,3", ",D,4", ""
    )


def test_a_character_that_the_encoding_lacks_is_refused(tmp_path):
    (tmp_path / "items.csv").write_bytes("Identifier,Title\n1,Café\n".encode("cp1252"))
    with pytest.raises(crmweave.EditRefused, match='cannot hold "Ł"'):
        crmweave.item.set(tmp_path, "1", "Title", "Łódz")


def test_two_writers_at_once_lose_nothing(folder):
    script = "import crmweave, sys\nfor n in range(8): crmweave.item.add(sys.argv[1], sys.argv[2] + str(n))"
    writers = [subprocess.Popen([sys.executable, "-c", script, folder, name]) for name in "xy"]
    assert [writer.wait() for writer in writers] == [0, 0]
    assert crmweave.inspect(folder).items == 13 + 16


def test_what_a_spreadsheet_saves_in_mid_edit_is_kept(folder, monkeypatch):
    def saved_meanwhile(*arguments):
        monkeypatch.undo()
        with (folder / "items.csv").open("a") as file:
            file.write("late,Saved late,Image,\n")
        transaction.commit(*arguments)

    monkeypatch.setattr(transaction, "commit", saved_meanwhile)
    crmweave.item.add(folder, "new")
    assert [line.split(",")[0] for line in (folder / "items.csv").read_text().splitlines()[-2:]] == ["late", "new"]


def test_a_table_that_is_open_in_a_spreadsheet_is_left_alone(folder):
    (folder / ".~lock.items.csv#").touch()
    with pytest.raises(crmweave.EditRefused, match="is open in a spreadsheet"):
        crmweave.item.add(folder, "new")


RENAME_UNTIL = """
import os, signal, sys, crmweave
steps = int(sys.argv[2])
def step(event, arguments):
    global steps
    if event in ("open", "os.rename", "os.mkdir", "os.rmdir") and ".crmweave-edit" in str(arguments[0]):
        steps -= 1
        if steps < 0:
            os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(step)
crmweave.types.edit(sys.argv[1], "married to", new_name="wed to")
"""


def killed_after(folder, steps):
    return subprocess.run([sys.executable, "-c", RENAME_UNTIL, folder, str(steps)]).returncode == -signal.SIGKILL


@posix_only
def test_a_writer_killed_at_any_step_leaves_all_of_its_edit_or_none(folder, tmp_path):
    def graph(source):
        return frozenset(crmweave.build(source, validate=False).graph)

    outcomes = [graph(folder)]
    for steps in range(30):
        copy = shutil.copytree(folder, tmp_path / str(steps))
        killed = killed_after(copy, steps)
        outcomes.append(graph(copy))
        crmweave.item.add(copy, "next")
        assert sorted(path.name for path in copy.iterdir()) == sorted(path.name for path in folder.iterdir())
        if not killed:
            break
    assert steps > 8
    assert set(outcomes) == {outcomes[0], outcomes[-1]} != {outcomes[0]}


@posix_only
def test_a_file_saved_after_a_writer_was_killed_is_kept_beside_the_edit(folder):
    steps = next(n for n in range(30) if killed_after(folder, n) and (folder / ".crmweave-edit/plan").exists())
    (folder / "relationships.csv").write_text("Source,Relationship,Target\n")
    assert "Both versions are kept" in run("build", folder).stderr, steps
    assert (folder / "relationships.csv").read_text() == "Source,Relationship,Target\n"
    assert "wed to" in next(folder.glob("*.unsaved")).read_text()


@posix_only
def test_a_full_disk_changes_nothing(folder, files):
    # The limit on a file's size stands in for the disk; the trial's small files still fit.
    import resource

    with (folder / "items.csv").open("a") as file:
        file.writelines(f"filler{n},{'x' * 200},Image,\n" for n in range(1000))
    before = files()
    done = run(
        "item", "add", folder, "new", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (150_000,) * 2)
    )
    assert (done.returncode, files()) == (2, before)
    assert "The edit cannot be saved: File too large. Nothing was changed." in done.stderr


ITEM = st.sampled_from(["charles-darwin", "emma-darwin", "annie-darwin", "beagle", "kent", "england", "1840.1", "new"])
NAME = st.sampled_from(["married to", "child of", "parent of", "part of", "depicts", "captain of", "wed to", "knew"])
YEAR = st.sampled_from(["", "1830", "1850"])
EDIT = st.one_of(
    st.tuples(
        st.just(crmweave.link.add), st.tuples(ITEM, NAME, ITEM), st.fixed_dictionaries({"begin": YEAR, "end": YEAR})
    ),
    st.tuples(st.just(crmweave.link.remove), st.tuples(ITEM, NAME, ITEM), st.just({})),
    st.tuples(
        st.just(crmweave.link.update),
        st.sampled_from([("emma-darwin", "married to", "charles-darwin"), ("annie-darwin", "child of", "emma-darwin")]),
        st.fixed_dictionaries({}, optional={"new_target": ITEM, "new_name": NAME, "end": YEAR}),
    ),
    st.tuples(
        st.just(crmweave.item.add), st.tuples(ITEM, st.just({"Type": "Reference", "Subject": "People"})), st.just({})
    ),
    st.tuples(
        st.just(crmweave.item.set),
        st.tuples(
            ITEM,
            st.sampled_from(["Subject", "Type", "Identifier", "Public"]),
            st.sampled_from(["People", "Image", "new", "no", ""]),
        ),
        st.just({}),
    ),
    st.tuples(
        st.just(crmweave.item.remove), st.tuples(ITEM), st.fixed_dictionaries({"with_relationships": st.booleans()})
    ),
    st.tuples(st.just(crmweave.types.add), st.tuples(NAME), st.just({})),
    st.tuples(st.just(crmweave.types.remove), st.tuples(NAME), st.just({})),
    st.tuples(
        st.just(crmweave.types.edit),
        st.tuples(NAME),
        st.fixed_dictionaries({}, optional={"new_name": NAME, "source_rule": st.sampled_from("0128")}),
    ),
    st.tuples(
        st.just(crmweave.rules.edit),
        st.tuples(st.sampled_from("1268")),
        st.fixed_dictionaries({"rule": st.sampled_from(["Type:.", "Subject:^People", "Type:("])}),
    ),
    st.tuples(st.just(crmweave.rules.remove), st.tuples(st.sampled_from("1268")), st.just({})),
)


@settings(max_examples=25)
@given(st.lists(EDIT, min_size=6, max_size=14))
def test_a_valid_folder_stays_valid_under_random_edits(tmp_path_factory, edits):
    """The folder is kept open, as in the browser; what it remembers must be what a fresh reading gives."""
    path = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("random") / "archive")
    opened = Folder(path)
    for edit, arguments, options in edits:
        with contextlib.suppress(crmweave.EditRefused, crmweave.InputError):
            edit(opened, *arguments, **options)
    report = crmweave.validate(path)
    assert report.conforms, report.render()
    assert "cycle" not in {finding.kind for finding in report.findings}

    def state(tables):
        links = [(index, a, type_.id, b) for index, a, type_, b in tables.links()]
        return links, [(row, item.identifier, item.fields, item.public) for row, item in tables.items.records()]

    assert state(opened.now()) == state(Folder(path).now())
