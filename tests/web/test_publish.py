"""The published site, and what publish refuses."""

import json
import re
import shutil
import subprocess
import sys
from functools import partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import PureWindowsPath
from threading import Thread
from unicodedata import normalize
from urllib.parse import quote, unquote, urljoin, urlsplit
from xml.etree import ElementTree

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdflib import RDFS, Graph
from rdflib.compare import isomorphic

import crmweave
from archives import BASE, EXAMPLE, iri, item, run, texts
from crmweave import InputError
from crmweave.web.static_site.names import folder_names

PLAIN = ["104", "N01234", "1999.12.3", "Box 7", "Élise", "東京", "104.ttl", "a&b+c", "static"]
AWKWARD = ["a/b", "../../out", ".", "..", ".git", "x.", "A1", "a1", "CON", "nul.txt", "a:b", "a%2Fb", "index.html"]
AWKWARD += ["é" * 200, "a\\b", "why?", "#1"]


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.data, self._is_data = [], [], False
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.links += [value for name, value in attributes if name in ("href", "src", "action", "xlink:href")]
        self._is_data = ("type", "application/ld+json") in attributes and tag == "script"

    def handle_data(self, text):
        if self._is_data and text.strip():
            self.data.append(text)


def crawl(site):
    """The files that are reached from the home page, when the site stands below a path that is not its base."""
    root, reached, waiting = "https://mirror.test/some/where/", set(), ["index.html"]
    while waiting:
        address = waiting.pop()
        if (name := unquote(address)) in reached:
            continue
        reached.add(name)
        assert (site / name).is_file(), name
        for link in Page(site / name).links if name.endswith(".html") else ():
            if not urlsplit(link).scheme:
                target = urljoin(root + address, link).partition("#")[0].partition("?")[0]
                assert target.startswith(root), link
                waiting.append(target.removeprefix(root))
    return reached


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    crmweave.publish(EXAMPLE, site := tmp_path_factory.mktemp("site"), base=BASE)
    return site


@pytest.fixture
def odd(archive):
    names = PLAIN + AWKWARD
    items = [["Identifier", "Title", "Type"], *([name, f"Title {n}", name] for n, name in enumerate(names))]
    return archive(items, [["Source", "Relationship", "Target"], *([name, "similar to", "104"] for name in names[1:])])


def test_every_link_leads_to_a_file_and_every_page_is_linked(example):
    for_scripts = ("static/", "browse/index.json", "search/words", "search/cards/")
    unlinked = {name for name in files(example).keys() - crawl(example) if not name.startswith(for_scripts)}
    assert unlinked == {
        *(".crmweave/manifest.json", "404.html", "SHA256SUMS", "dataset/index.html", "redirects.txt", "sitemap.xml")
    }


def test_a_page_embeds_the_graph_that_its_turtle_holds(archive, tmp_path):
    crmweave.publish(archive("Identifier,Title\n104,</script><b>Ann"), tmp_path / "site", base=BASE)
    turtle = Graph().parse(tmp_path / "site/item/104/index.ttl")
    [embedded] = Page(tmp_path / "site/item/104/index.html").data
    assert texts(turtle, item("104"), RDFS.label) == ["</script><b>Ann"]
    assert isomorphic(turtle, Graph().parse(data=embedded, format="json-ld"))


def test_a_plain_file_server_answers_for_each_iri_and_each_address_in_the_sitemap(odd, tmp_path):
    crmweave.publish(odd, site := tmp_path / "site", base=BASE)
    listed = [element.text for element in ElementTree.parse(site / "sitemap.xml").iterfind(".//{*}loc")]
    assert len(listed) == 1 + len(PLAIN + AWKWARD)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        root = f"http://127.0.0.1:{server.server_port}/"
        with httpx.Client(base_url=root, follow_redirects=True, trust_env=False, timeout=60) as client:
            assert {client.get(address.removeprefix(BASE)).status_code for address in listed} == {200}
            for number, name in enumerate(PLAIN):
                response = client.get(address := f"item/{quote(name, safe='')}")
                turtle = re.search(r'<link rel="alternate" type="text/turtle" href="(.*?)"', response.text)[1]
                graph = Graph().parse(data=client.get(response.url.join(turtle)).text)
                assert texts(graph, iri(address), RDFS.label) == [f"Title {number}"]
        server.shutdown()


def test_the_home_page_is_a_schema_org_dataset(example):
    [markup] = map(json.loads, Page(example / "index.html").data)
    assert markup["@type"] == "Dataset"
    assert {(example / d["contentUrl"].removeprefix(BASE)).is_file() for d in markup["distribution"]} == {True}


def test_a_source_and_its_graph_give_the_same_bytes(example, tmp_path):
    crmweave.build(EXAMPLE, tmp_path / "graph.ttl", base=BASE, validate=False)
    shutil.copytree(EXAMPLE / "images", tmp_path / "images")
    assert run("publish", tmp_path / "graph.ttl", "--to", tmp_path / "site").returncode == 0
    assert files(tmp_path / "site") == files(example)


def test_a_script_with_no_main_guard_gets_the_same_site_from_several_cores(archive, tmp_path):
    source = archive([["Identifier", "Title"], *([n, f"Item {n}"] for n in range(320))])
    (script := tmp_path / "script.py").write_text(
        f"import crmweave\nprint('once')\ncrmweave.publish({str(source)!r}, 'many', base={BASE!r})"
    )
    assert subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True).stdout == "once\n"
    crmweave.publish(crmweave.load(source, base=BASE), tmp_path / "one")
    assert files(tmp_path / "many") == files(tmp_path / "one")
    assert sum(name.startswith("item/") for name in crawl(tmp_path / "many")) == 960


def test_odd_identifiers_get_pages_of_their_own(odd, tmp_path):
    result = crmweave.publish(odd, site := tmp_path / "site", base=BASE)
    assert sorted(result.renamed) == sorted(AWKWARD)
    reached = crawl(site)
    for number, name in enumerate(PLAIN + AWKWARD):
        page = result.renamed.get(name, f"item/{name}/") + "index.html"
        assert page in reached
        assert f"<title>Title {number} ·" in (site / page).read_text(encoding="utf-8")
    lines = [line for line in (site / "redirects.txt").read_text().splitlines() if line.startswith("item/")]
    assert {unquote(line.split()[0])[5:]: line.split()[1] for line in lines} == result.renamed
    assert sorted(path.name for path in tmp_path.iterdir()) == ["archive", "site"]


def test_a_stand_in_never_changes():
    assert folder_names(["a/b"]) == {"a/b": "a-b~c14cddc033f64b9d"}


@given(st.sets(st.text("aAéÉe\u0301ßSsıI./\\~ :", min_size=1, max_size=3) | st.text(min_size=1)))
def test_folders_are_distinct_and_single_on_any_system(identifiers):
    names = folder_names(identifiers).values()
    for fold in (str.upper, str.casefold):
        assert len({fold(normalize("NFD", name)).rstrip(". ") for name in names}) == len(identifiers)
    assert all(PureWindowsPath("item", name).parts == ("item", name) and name[0] != "." for name in names)


def test_the_404_page_leads_a_browser_from_an_iri_to_its_page(odd, tmp_path, page):
    result = crmweave.publish(odd, site := tmp_path / "site", base=(base := f"{BASE}sub/"))

    def host(route):
        path = site / unquote(route.request.url.removeprefix(base))
        route.fulfill(path=path) if path.is_file() else route.fulfill(path=site / "404.html", status=404)

    page.route("**/*", host)
    for path, folder in {"item/a%2Fb": result.renamed["a/b"], "item/104/record": "item/104/"}.items():
        page.goto(base + path, wait_until="commit")
        page.wait_for_url(f"{base}{folder}index.html")


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        ([], "Give the site's own address with --base"),
        (["--base", BASE, "--include-private"], "Leave out --include-private"),
        (["--base", "https://archive.test/id#"], 'Give a base that ends in "/"'),
    ],
)
def test_a_call_is_refused_with_its_fix(tmp_path, options, fix):
    done = run("publish", EXAMPLE, "--to", tmp_path / "site", *options)
    assert (done.returncode, fix in done.stderr, (tmp_path / "site").exists()) == (2, True, False)


def test_a_graph_with_private_items_is_refused(tmp_path):
    crmweave.build(EXAMPLE, tmp_path / "all.ttl", base=BASE, include_private=True, validate=False)
    for source in (tmp_path / "all.ttl", crmweave.load(EXAMPLE, base=BASE, include_private=True)):
        with pytest.raises(InputError, match="includes private items"):
            crmweave.publish(source, tmp_path / "site")


def test_options_that_a_built_graph_would_ignore_are_refused(tmp_path):
    crmweave.build(EXAMPLE, graph := tmp_path / "graph.ttl", base=BASE, validate=False)
    with pytest.raises(InputError, match="settings cannot hide anything"):
        crmweave.publish(graph, tmp_path / "site", config=EXAMPLE / "crmweave.toml")
    with pytest.raises(InputError, match="To change it, publish its source"):
        crmweave.publish(graph, tmp_path / "site", base="https://other.test/")


def test_settings_are_refused_for_every_built_graph_since_they_would_hide_nothing(tmp_path):
    (folder := tmp_path / "graphs").mkdir()
    crmweave.build(EXAMPLE, graph := folder / "graph.ttl", base=BASE, validate=False)
    (config := tmp_path / "hide.toml").write_text('private_fields = ["Creator"]')
    calls = (
        partial(crmweave.publish, to=tmp_path / "site"),
        partial(crmweave.serve, port=0, ready=pytest.fail),
        partial(crmweave.query, name="roles"),
        crmweave.search,
    )
    cases = [(call, source) for source in (folder, graph, crmweave.load(graph)) for call in calls]
    for call, source in (*cases, (crmweave.load, folder), (crmweave.load, graph)):
        with pytest.raises(InputError, match="settings cannot hide anything"):
            call(source, config=config)
    assert not (tmp_path / "site").exists()


def test_a_graph_from_elsewhere_is_refused(tmp_path):
    (tmp_path / "other.ttl").write_text("<urn:a> <urn:b> <urn:c> .")
    with pytest.raises(InputError, match="crmweave did not build this graph"):
        crmweave.publish(tmp_path / "other.ttl", tmp_path / "site")


def test_api_pages_are_refused_until_private_fields_is_set(tmp_path):
    text = {"text": "Ann", "html": False, "element": {"name": "Title"}, "element_set": {"name": "Dublin Core"}}
    record = {"id": 1, "url": f"{BASE}api/items/1", "public": True, "element_texts": [text]}
    (pages := tmp_path / "items.json").write_text(json.dumps([record]))
    with pytest.raises(InputError, match=r"private_fields = \[\] if there are none"):
        crmweave.publish(pages, tmp_path / "site", base=BASE)
    crmweave.build(pages, graph := tmp_path / "graph.ttl", base=BASE, validate=False)
    with pytest.raises(InputError, match="Then build the graph again"):
        crmweave.publish(graph, tmp_path / "site")
    assert not (tmp_path / "site").exists()
    (tmp_path / "crmweave.toml").write_text("private_fields = []")
    assert crmweave.publish(pages, tmp_path / "site", base=BASE).items == 1


def test_a_folder_that_holds_the_source_is_refused(archive, tmp_path):
    with pytest.raises(InputError, match="The source is inside this folder"):
        crmweave.publish(archive(), tmp_path, base=BASE)
