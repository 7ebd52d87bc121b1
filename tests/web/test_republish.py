"""Publishing again skips what cannot have changed, and still gives the files of a fresh publish."""

import json
import random
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from PIL import Image

import crmweave
from archives import BASE, EXAMPLE, write_archive
from crmweave import InputError
from crmweave.api.loading import catalogue_of, catalogue_to_read_whole
from crmweave.inputs.source import Source
from crmweave.querying.indirect import IndirectItems
from crmweave.querying.related import related_to
from crmweave.querying.related_in_bulk import BulkAnswers
from crmweave.web.downloads import graph_texts
from crmweave.web.pages.item import ItemPages
from crmweave.web.resources import describe
from crmweave.web.static_site.contents import Contents
from crmweave.web.static_site.graph import WholeGraph, item_block

COLUMNS = ["Identifier", "Title", "Type", "Subject", "Creator", "Date", "Gender", "Image", "Collection", "Public"]
PEOPLE = [f"p{number}" for number in range(7)]
PHOTOS = [f"f{number}" for number in range(4)]
MANIFEST = ".crmweave/manifest.json"


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Archive:
    """Three generations and their photographs. Each method whose name begins with `edit_` is one kind of edit."""

    def __init__(self, folder, seed, monkeypatch):
        self.folder, self.site, self.monkeypatch = folder / "archive", folder / "site", monkeypatch
        self.chance = random.Random(seed)
        self.items = {name: {"Title": f"Person {name}", "Type": "Reference", "Subject": "People"} for name in PEOPLE}
        for name, maker in zip(PHOTOS, ["Person p0", "Person p3", "Ida Outsider", "Ida Outsider"], strict=True):
            self.items[name] = {"Title": f"Photo {name}", "Type": "Image", "Creator": maker, "Image": f"{name}.png"}
        self.links = [[f"p{child}", "child of", f"p{(child - 1) // 2}", "", ""] for child in range(1, 7)]
        self.links += [[photo, "depicts", self.chance.choice(PEOPLE), "", ""] for photo in PHOTOS]
        self.settings = {"title": "The archive", "licence": "CC0"}
        (self.folder / "look").mkdir(parents=True)
        for name in PHOTOS:
            Image.new("RGB", (8, 8), "red").save(self.folder / f"{name}.png")

    def write(self):
        rows = [{"Identifier": name, "Public": "yes", **row} for name, row in self.items.items()]
        settings = "".join(f'{name} = "{value}"\n' for name, value in self.settings.items())
        write_archive(
            self.folder,
            [COLUMNS, *([row.get(column, "") for column in COLUMNS] for row in rows)],
            [["Source", "Relationship", "Target", "Begin", "Target Role"], *self.links],
            settings=f'{settings}[title_relationships]\nCreator = "Created"\n[institution]\ntemplates = "look"\n',
        )

    def publish(self, to=None):
        self.write()
        return crmweave.publish(self.folder, to or self.site, base=BASE)

    def _word(self):
        return f"Word{self.chance.randrange(10**6)}"

    def _one(self, names):
        return self.items[self.chance.choice(names)]

    def _output(self):
        return self.site / self.chance.choice(sorted(files(self.site).keys() - {MANIFEST}))

    def edit_title(self):
        self._one(PEOPLE + PHOTOS)["Title"] = self._word()

    def edit_date(self):
        self._one(PHOTOS)["Date"] = str(self.chance.randrange(1900, 1990))

    def edit_maker(self):
        self._one(PHOTOS)["Creator"] = self.chance.choice([self._one(PEOPLE)["Title"], "IDA OUTSIDER", self._word()])

    def edit_type(self):
        self._one(PHOTOS)["Type"] = self.chance.choice(["Text", f"Image, {self._word()}"])

    def edit_collection(self):
        self._one(PHOTOS)["Collection"] = self._word()

    def edit_gender(self):
        self._one(PEOPLE)["Gender"] = self.chance.choice(["female", "male"])

    def edit_relationship(self):
        self.links.append([self.chance.choice(PHOTOS), "depicts", self.chance.choice(PEOPLE), "", ""])
        del self.links[self.chance.randrange(len(self.links) - 1)]

    def edit_role(self):
        self.chance.choice(self.links)[3:] = "1950", self._word()

    def edit_grandparent(self):
        name = self._word()
        self.items[name] = {"Title": name, "Type": "Reference", "Subject": "People"}
        self.links.append([self.chance.choice(PEOPLE[:3]), "child of", name, "", ""])

    def edit_privacy(self):
        self._one(PEOPLE + PHOTOS)["Public"] = "no"

    def edit_identifier_that_differs_in_case(self):
        self.items[self.chance.choice(PEOPLE).upper()] = {"Title": self._word(), "Type": "Image"}

    def edit_image_file(self):
        (self.folder / f"{self.chance.choice(PHOTOS)}.png").write_bytes(b"no image")

    def edit_setting(self):
        self.settings[self.chance.choice(["title", "licence"])] = self._word()

    def edit_template(self):
        text = f'{{% extends "crmweave/item.html" %}}{{% block citation %}}{self._word()}{{% endblock %}}'
        (self.folder / "look/item.html").write_text(text)

    def edit_version(self):
        page, word = ItemPages.page, self._word()
        self.monkeypatch.setattr("crmweave.web.static_site.installation.version", lambda _: word)
        self.monkeypatch.setattr(ItemPages, "page", lambda *arguments: page(*arguments) + word)

    def edit_output_by_deleting(self):
        self._output().unlink()

    def edit_output_by_cutting_short(self):
        path = self._output()
        path.write_bytes((content := path.read_bytes())[: len(content) // 2])

    def edit_manifest_to_that_of_the_release(self):
        content = json.loads((self.site / MANIFEST).read_text())
        (self.site / MANIFEST).write_text(json.dumps({"format": 1, "files": content["files"]}))


EDITS = [name for name in vars(Archive) if name.startswith("edit_")]


@pytest.mark.parametrize("seed", range(2))
def test_after_any_edit_it_gives_the_files_of_a_fresh_publish(tmp_path, monkeypatch, seed):
    archive = Archive(tmp_path, seed, monkeypatch)
    archive.publish()
    # Once it comes last, because with an institution's template every list depends on the whole graph.
    for edit in sorted(archive.chance.sample(EDITS, len(EDITS)), key=lambda edit: seed and edit == "edit_template"):
        getattr(archive, edit)()
        archive.publish()
        assert differences_from_a_fresh_publish(archive) == [], edit


def crowded(folder, monkeypatch):
    """Large enough for other processes, and for lists of several pages. It has no templates of its own."""
    archive = Archive(folder, 0, monkeypatch)
    for number in range(260):
        title, maker = f"{'ABPZ'[number % 4]} {number}", f"Maker {number % 2}"
        archive.items[f"n{number}"] = {"Title": title, "Type": "Image", "Creator": maker, "Date": 1800 + number % 150}
    archive.write()
    return archive


def publish_in_a_process(archive, before=""):
    """Which has one thread, and so may fork."""
    script = f"import crmweave\n{before}\ncrmweave.publish({str(archive.folder)!r}, 'site', base={BASE!r})"
    return subprocess.run([sys.executable, "-c", script], cwd=archive.site.parent, capture_output=True, text=True)


def differences_from_a_fresh_publish(archive):
    """That one is made in this process alone."""
    shutil.rmtree(fresh := archive.site.with_name("fresh"), ignore_errors=True)
    archive.monkeypatch.setattr("crmweave.web.static_site.writing._FEWEST_TASKS", 1000)
    archive.publish(fresh)
    again, anew = files(archive.site), files(fresh)
    return [name for name in again | anew if again.get(name) != anew.get(name)]


def test_several_processes_bring_long_lists_up_to_date(tmp_path, monkeypatch):
    archive = crowded(tmp_path, monkeypatch)
    assert publish_in_a_process(archive).stderr == ""
    edits = [
        lambda: archive.items["n7"].update(Title="C, under a new letter", Date="1750"),
        lambda: archive.items["n8"].update(Type="Text", Creator="Maker 1"),
        lambda: archive.items["n9"].update(Public="no"),
    ]
    for edit, lost in zip(edits, ["browse/2/index.html", "item/n100/index.ttl", "search/words.json"], strict=True):
        edit()
        archive.write()
        (archive.site / lost).unlink()
        assert publish_in_a_process(archive).stderr == ""
        assert differences_from_a_fresh_publish(archive) == []


_KILLING = """
import os, signal
from crmweave.web.pages.item import ItemPages
page, parent = ItemPages.page, os.getpid()
def fatal(pages, item, *rest):
    if item.identifier == "n100" and {condition}:
        os.kill({victim}, signal.SIGKILL)
    return page(pages, item, *rest)
ItemPages.page = fatal
"""
_WITH_A_THREAD = "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks.")
@pytest.mark.parametrize(
    "before",
    [_KILLING.format(condition="os.getpid() != parent", victim="os.getpid()"), _WITH_A_THREAD],
    ids=["a worker is killed", "forks are not safe"],
)
def test_the_site_is_the_same_whatever_becomes_of_the_workers(tmp_path, monkeypatch, before):
    archive = crowded(tmp_path, monkeypatch)
    assert publish_in_a_process(archive, before).stderr == ""
    assert differences_from_a_fresh_publish(archive) == []


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks.")
def test_a_killed_publish_leaves_the_site_whole_and_no_worker_behind(tmp_path, monkeypatch):
    archive = crowded(tmp_path, monkeypatch)
    archive.publish()
    before = files(archive.site)
    archive.edit_setting()
    archive.write()
    # A worker that lived on would hold the captured output open, and this would not return.
    assert publish_in_a_process(archive, _KILLING.format(condition="True", victim="parent")).returncode == -9
    assert {name: text for name, text in files(archive.site).items() if "/drafts/" not in name} == before
    archive.publish()
    assert differences_from_a_fresh_publish(archive) == []


def test_a_site_of_the_first_release_is_brought_up_to_date_in_place(tmp_path):
    released, site = Path(__file__).parents[1] / "released/format-1", tmp_path / "site"
    with tarfile.open(released / "site.tar.xz") as packed:  # what that release published of the archive beside it
        packed.extractall(site, filter="data")
    (site / "CNAME").write_text("archive.test")
    then, items = files(site), shutil.copytree(released / "archive", tmp_path / "archive") / "items.csv"
    assert crmweave.publish(items.parent, site, base=BASE).strays == []
    assert then.keys() - files(site).keys() == {"static/filter.js"}  # no page loads it any longer

    shutil.rmtree(site)
    for name, content in then.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_bytes(content)
    items.write_bytes(items.read_bytes().replace(b"\nemma-darwin,yes,", b"\nemma-darwin,no,"))
    for folder in (site, tmp_path / "fresh"):
        crmweave.publish(items.parent, folder, base=BASE)
    assert files(site) == files(tmp_path / "fresh") | {"CNAME": b"archive.test"}
    assert "item/emma-darwin/index.html" in then
    assert [name for name, content in files(site).items() if b"emma-darwin" in content] == []


def test_only_the_pages_that_an_edit_reaches_are_made_again(tmp_path, monkeypatch):
    archive, page, made = Archive(tmp_path, 0, monkeypatch), ItemPages.page, []
    archive.items["alone"] = {"Title": "Alone"}
    archive.publish()
    monkeypatch.setattr(ItemPages, "page", lambda *given: made.append(given[1].identifier) or page(*given))
    assert (archive.publish().written, made) == (0, [])
    archive.items["alone"]["Title"] = "Still alone"
    archive.publish()
    assert made == ["alone"]


def test_an_edited_page_is_noticed_though_nothing_else_changed(tmp_path, monkeypatch):
    archive = Archive(tmp_path, 0, monkeypatch)
    archive.publish()
    page = archive.site / "item/p1/index.html"
    page.write_bytes(page.read_bytes().replace(b"Person", b"Parson"))
    with pytest.raises(InputError, match="changed after it was published"):
        archive.publish()


def test_a_publish_that_fails_while_it_makes_pages_leaves_the_site_as_it_was(tmp_path, monkeypatch):
    archive, page = Archive(tmp_path, 0, monkeypatch), ItemPages.page
    archive.publish()
    before = files(archive.site)
    archive.edit_setting()

    def interrupted(pages, item, *rest):
        if item.identifier == "p5":
            raise KeyboardInterrupt
        return page(pages, item, *rest)

    monkeypatch.setattr(ItemPages, "page", interrupted)
    with pytest.raises(KeyboardInterrupt):
        archive.publish()
    assert files(archive.site) == before


def test_the_graph_is_the_same_whether_it_is_read_at_once_or_in_batches(monkeypatch):
    monkeypatch.setattr("crmweave.web.downloads._BATCH", 7)
    in_memory = catalogue_to_read_whole(Source(EXAMPLE), BASE, None)
    on_disk = catalogue_of(EXAMPLE, BASE, None, include_private=False)
    lines = sorted(in_memory.store.dump().splitlines(keepends=True))
    for catalogue in (in_memory, on_disk):
        texts = list(graph_texts(catalogue))
        assert b"".join(texts) == b"".join(lines)
        subjects = [subject for text in texts for subject in {line.split()[0] for line in text.splitlines()}]
        assert len(texts) > 1
        assert len(subjects) == len(set(subjects))


def test_an_item_has_the_same_triples_and_related_items_as_on_the_served_site():
    catalogue = catalogue_of(EXAMPLE, BASE, None, include_private=False)
    items = Contents(catalogue).items()
    graph = WholeGraph(catalogue)
    bulk = BulkAnswers(catalogue)
    assert items
    for item in items:
        assert item_block(BASE, item.iri, graph.around(item.iri)) == describe(catalogue, item.iri)
        ours, served = related_to(catalogue, item, bulk=bulk), related_to(catalogue, item)
        assert (ours.groups, set(ours.family)) == (served.groups, set(served.family))
        ours, served = (related_to(catalogue, item, abridged=IndirectItems(catalogue, each)) for each in (bulk, None))
        assert repr(ours.groups) == repr(served.groups)
