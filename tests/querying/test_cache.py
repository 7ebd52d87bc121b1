import json
import os
import stat
import subprocess
import sys

import pyoxigraph
import pytest

import crmweave
from archives import run, write_archive
from crmweave.api.loading import catalogue_of
from crmweave.querying.cache.stored import Part


@pytest.fixture
def stores(tmp_path, monkeypatch):
    monkeypatch.setenv("CRMWEAVE_CACHE", str(tmp_path / "cache"))
    return lambda: sorted((tmp_path / "cache" / "stores").glob("*"))


def titles(source, **options):
    return [item.title for item in crmweave.search(source, **options)]


def test_a_second_call_uses_the_stored_graph_and_reads_no_table(archive, stores):
    folder = archive(relationships="ann,married to,bob")
    first = run("related", folder, "ann")
    second = run("related", folder, "ann", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    assert "Bob" in first.stdout == second.stdout
    assert "crmweave.sources.tables" not in second.stderr
    assert len(stores()) == 1


def test_a_change_is_seen_even_at_the_same_size_and_time_and_the_old_graph_goes(archive, stores):
    table = archive("Identifier,Title,Public\n1,One,1\n2,Two,1") / "items.csv"
    assert titles(table.parent) == ["One", "Two"]
    before = table.stat()
    table.write_bytes(table.read_bytes().replace(b"Two,1", b"Two,0"))
    os.utime(table, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert titles(table.parent) == ["One"]
    assert len(stores()) == 1


@pytest.mark.parametrize("name", ["items@page=1", "items/1.json"])
def test_a_change_is_seen_in_a_saved_page_whatever_its_name(stores, tmp_path, name):
    def record(number, public):
        texts = [{"text": f"Title {number}", "element": {"name": "Title"}}]
        return {"id": number, "url": f"https://site.test/api/items/{number}", "public": public, "element_texts": texts}

    ((folder := tmp_path / "pages") / "items").mkdir(parents=True)
    for public, expected in ((True, ["Title 1", "Title 2"]), (False, ["Title 1"])):
        (folder / name).write_text(json.dumps([record(1, True), record(2, public)]))
        assert titles(folder) == expected


def test_settings_and_options_all_count(archive, stores, tmp_path):
    folder = archive("Identifier,Title,Public\n1,One,1\n2,Two,0")
    assert titles(folder, include_private=True) == ["One", "Two"]
    assert titles(folder) == titles(folder / "items.csv") == ["One"]
    assert crmweave.search(folder, base="https://b.test/")[0].iri == "https://b.test/item/1"
    for text, expected in (("", ["One"]), ('private_fields = ["Title"]', ["1"])):
        (tmp_path / "other.toml").write_text(text)
        assert titles(folder, config=tmp_path / "other.toml") == expected
    (folder / "crmweave.toml").write_text('private_fields = ["Title"]')
    assert titles(folder) == titles(folder / "items.csv") == ["1"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_only_the_owner_can_read_it(archive, stores):
    titles(archive())
    paths = [stores()[0].parent, *stores()[0].parent.rglob("*")]
    assert len(paths) > 5
    assert [path for path in paths if stat.S_IMODE(path.stat().st_mode) & 0o077] == []


@pytest.mark.parametrize("damage", ["delete", "truncate", "rot", "manifest"])
def test_a_damaged_store_is_rebuilt(archive, stores, damage):
    folder = archive(relationships="ann,married to,bob")
    query = "query", folder, "SELECT ?s ?p ?o { ?s ?p ?o } ORDER BY ?s ?p ?o", "--format", "csv"
    expected = run(*query).stdout
    for path in stores()[0].rglob("manifest.json" if damage == "manifest" else "*.sst"):
        before, data = path.stat(), path.read_bytes()
        path.unlink() if damage == "delete" else path.write_bytes(b"\0" * 64 + data[64:] if damage == "rot" else b"x")
        if damage == "rot":
            os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert run(*query).stdout == expected != ""


def test_several_processes_at_once_agree_and_leave_one_store(archive, stores):
    command = [sys.executable, "-m", "crmweave", "search", archive(), "--json"]
    processes = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(4)]
    [output] = {process.communicate()[0] for process in processes}
    assert (output.count(b"\n"), [process.returncode for process in processes]) == (13, [0] * 4)
    assert len([store for store in stores() if not store.name.startswith("draft")]) == 1


def test_the_cache_keeps_within_its_bound(stores, tmp_path, monkeypatch):
    monkeypatch.setenv("CRMWEAVE_CACHE_MB", "1")
    for number in range(8):
        titles(write_archive(tmp_path / f"archive{number}"))
    assert 0 < len(stores()) < 8
    assert sum(path.stat().st_size for store in stores() for path in store.rglob("*")) <= 1_000_000


@pytest.mark.parametrize("setting", ["off", "a-file"])
def test_without_a_cache_the_answer_is_the_same(archive, tmp_path, setting):
    (tmp_path / "a-file").touch()
    (tmp_path / "temporary").mkdir()
    environment = {**os.environ, "CRMWEAVE_CACHE": setting, "TMPDIR": str(tmp_path / "temporary")}
    assert run("search", archive(), env=environment, cwd=tmp_path).stderr == "13 items.\n"
    assert list((tmp_path / "temporary").iterdir()) == []


def test_a_folder_of_graphs_is_read_anew_when_one_changes(stores, tmp_path):
    (tmp_path / "graphs" / "deep").mkdir(parents=True)
    for value in "12":
        (tmp_path / "graphs" / "deep" / "a.ttl").write_text(f"<urn:a> <urn:b> {value} .")
        assert [str(row[0]) for row in crmweave.query(tmp_path / "graphs", "SELECT ?o { ?s ?p ?o }")] == [value]


def test_the_whole_graph_takes_the_place_of_the_part_that_related_loaded(archive, stores):
    folder = archive(relationships="ann,married to,bob")
    first = run("related", folder, "ann").stdout
    [part] = stores()
    assert run("query", folder, "ASK { ?who a crm:E21_Person }").stdout == "true\n"
    [whole] = stores()
    assert run("related", folder, "ann").stdout == first
    assert stores() == [whole] != [part]


def test_a_part_leaves_a_whole_that_was_loaded_meanwhile(archive, stores):
    folder = archive()
    in_use = catalogue_of(folder, None, None, False, part=Part(is_built=True))
    [part] = stores()
    run("query", folder, "ASK {}")
    [whole] = set(stores()) - {part}
    del in_use
    assert whole in stores()


def test_related_sees_a_change_and_keeps_nothing_that_became_private(archive, stores):
    items = "Identifier,Title,Type,Public\nann,Ann,Person,1\nbob,Bob,Person,{}"
    assert "Bob" in run("related", archive(items.format(1), "ann,married to,bob"), "ann").stdout
    run("query", archive(items.format(1), "ann,married to,bob"), "ASK {}")
    assert "Bob" not in run("related", archive(items.format(0), "ann,married to,bob"), "ann").stdout
    [entry] = stores()
    held = pyoxigraph.Store.read_only(str(entry / "store")).dump(format=pyoxigraph.RdfFormat.N_QUADS).lower()
    assert (b"ann" in held, b"bob" in held) == (True, False)


def test_related_refuses_a_folder_of_a_table_and_a_graph(archive, stores):
    folder = archive(None, people="Identifier,Title\nann,Ann")
    (folder / "more.ttl").write_text("<urn:a> <urn:b> <urn:c> .")
    assert "holds both a table" in run("related", folder, "ann").stderr


def test_an_archive_with_no_roles_says_so_from_the_part(archive, stores):
    folder = archive("Identifier,Title,Type,Creator\nann,Ann,Person,\nrug,Rug,Textile,Ann")
    run("related", folder, "ann")
    [part] = stores()
    from_part = run("query", folder, "--name", "roles", "--format", "csv")
    assert stores() == [part]
    run("query", folder, "ASK {}")
    from_whole = run("query", folder, "--name", "roles", "--format", "csv")
    assert (from_part.stdout, from_part.stderr) == (from_whole.stdout, from_whole.stderr)
    assert "gives nobody a role" in from_part.stderr


@pytest.mark.parametrize("tie", ["ann,married to,bob,,,Bride", "ann,member of,club,1820,,Bride"])
def test_roles_are_listed_from_the_whole_graph(archive, stores, tie):
    folder = archive(relationships=tie)
    crmweave.related(folder, "ann")
    [part] = stores()
    listed = crmweave.query(folder, name="roles")
    assert (
        "Ann,Bride," in listed.serialize("csv") == crmweave.query(crmweave.load(folder), name="roles").serialize("csv")
    )
    assert (listed.note, len(set(stores()) - {part})) == ("", 1)
