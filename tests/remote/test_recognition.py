"""What an address is, which graph it means, and who is sent which credentials."""

import json
from base64 import b64encode

import pytest

import crmweave
from archives import BASE, EXAMPLE, run
from crmweave import InputError

ARCHIVE = '<{0}dataset> <https://w3id.org/crmweave#format> 1 ; <http://rdfs.org/ns/void#uriSpace> "{0}" .'
BASIC = "Basic " + b64encode(b"loader:SECRET-pass").decode()


def guarded(expected):
    def meddle(request, forward):
        if request.headers.get("authorization") != expected:
            return 401, {"WWW-Authenticate": expected.split()[0] + ' realm="store"'}, b""
        return forward(request._replace(path=request.path.replace("/odd", "/query")))

    return meddle


def test_the_only_archive_is_found_and_a_staging_graph_is_not(empty_store, example):
    empty_store.add("urn:crmweave:staging:1:a", ARCHIVE.format("https://half.test/"))
    with pytest.raises(InputError, match="still being loaded"):
        crmweave.search(empty_store.endpoint)
    empty_store.holding()
    empty_store.add("urn:crmweave:staging:1:a", ARCHIVE.format("https://a-half.test/"))
    assert crmweave.search(empty_store.endpoint) == crmweave.search(empty_store.root) == crmweave.search(example)
    with pytest.raises(InputError, match="not the IRI of a finished graph"):
        crmweave.search(empty_store.endpoint + "?default-graph-uri=urn:crmweave:staging:1:a")


def test_among_several_archives_the_message_says_how_to_choose(empty_store):
    empty_store.holding()
    empty_store.add("https://other.test/a#b", ARCHIVE.format("https://other.test/"))
    done = run("search", empty_store.endpoint)
    assert done.returncode == 2
    assert f"?default-graph-uri={BASE}dataset or ?default-graph-uri=https://other.test/a%23b" in done.stderr
    assert crmweave.search(empty_store.endpoint + "?default-graph-uri=https://other.test/a%23b") == []


def test_a_store_with_no_archive_can_be_queried_as_it_is(empty_store):
    empty_store.add("urn:theirs", "<urn:s> <urn:p> [] .")
    assert len(crmweave.query(empty_store.endpoint, "SELECT ?o { GRAPH <urn:theirs> { ?s ?p ?o } }").rows) == 1
    with pytest.raises(InputError, match="did not build this graph"):
        crmweave.search(empty_store.endpoint)


@pytest.mark.parametrize("command", [["build"], ["validate"], ["inspect"], ["shapes"], ["diff", EXAMPLE]], ids=str)
def test_a_command_that_needs_an_archive_says_so(oxigraph, command):
    done = run(*command, oxigraph.endpoint)
    assert done.returncode == 2
    assert "This is a SPARQL endpoint, and this command needs an archive" in done.stderr


@pytest.mark.parametrize("path", ["/query", "/odd"])
def test_a_store_is_not_sent_the_omeka_key_nor_credentials_that_it_did_not_ask_for(oxigraph, proxy, monkeypatch, path):
    monkeypatch.setenv("CRMWEAVE_OMEKA_KEY", "SECRET")
    oxigraph.clear()
    oxigraph.holding()
    server = proxy(oxigraph, lambda request, forward: forward(request._replace(path="/query")))
    assert crmweave.search(server.url + path)
    with pytest.raises(InputError, match="SPARQL endpoint"):
        crmweave.inspect(server.url + path)
    assert "SECRET" not in str(server.asked)
    assert "authorization" not in str(server.asked)


@pytest.mark.parametrize("path", ["", "/s/site/page/query"])
@pytest.mark.parametrize("status", [200, 401, 404])
def test_an_omeka_site_is_not_sent_the_stores_credentials(proxy, path, status):
    def omeka(request, _):
        item = {"id": 1, "url": "https://site.test/api/items/1", "public": True, "element_texts": []}
        if request.path == "/api/items":
            return 200, {}, json.dumps([item]).encode()
        return status, {"WWW-Authenticate": 'Basic realm="site"'}, b"<html>"

    server = proxy(None, omeka)
    assert [item.identifier for item in crmweave.search(server.url + path)] == ["1"]
    assert "authorization" not in str(server.asked)


def test_an_unknown_server_gets_credentials_only_once_it_is_said_to_be_a_store(oxigraph, proxy):
    server, graph = proxy(oxigraph, guarded(BASIC)), oxigraph.holding().partition("?")[2]
    with pytest.raises(InputError, match=r"add \?default-graph-uri="):
        crmweave.search(f"{server.url}/odd")
    assert "authorization" not in str(server.asked)
    assert crmweave.search(f"{server.url}/odd?{graph}")


@pytest.mark.parametrize("how", ["basic", "bearer", "address"])
def test_a_guarded_store_is_read_and_written(oxigraph, proxy, monkeypatch, how):
    server = proxy(oxigraph, guarded("Bearer SECRET-token" if how == "bearer" else BASIC))
    root = server.url.replace("//", "//loader:SECRET-pass@") if how == "address" else server.url
    if how != "basic":
        monkeypatch.setenv("CRMWEAVE_STORE_TOKEN", "SECRET-token")
    published = run("publish", EXAMPLE, "--to", f"{root}/store", "--base", BASE)
    found = run("search", f"{root}/query?default-graph-uri={BASE}dataset")
    assert (published.returncode, found.returncode) == (0, 0), published.stderr + found.stderr
    assert "charles-darwin" in found.stdout
    assert "SECRET" not in published.stdout + published.stderr + found.stderr


def test_virtuoso_is_read_by_digest_and_says_what_is_missing(virtuoso, monkeypatch):
    address = virtuoso.holding().replace("/sparql", "/sparql-auth")
    assert crmweave.search(address)
    monkeypatch.setenv("CRMWEAVE_STORE_PASSWORD", "SECRET-wrong")
    with pytest.raises(InputError, match="refuses these credentials"):
        crmweave.publish(EXAMPLE, virtuoso.root, base=BASE)
    monkeypatch.delenv("CRMWEAVE_STORE_PASSWORD")
    monkeypatch.delenv("CRMWEAVE_STORE_USER")
    with pytest.raises(InputError, match="Set CRMWEAVE_STORE_USER"):
        crmweave.search(address)


def test_credentials_follow_no_redirect_and_are_not_repeated_from_an_error(oxigraph, proxy):
    other = proxy(oxigraph)

    def after_login(reply):
        return proxy(None, lambda request, _: guarded(BASIC)(request, lambda _: reply)).url + "/sparql"

    with pytest.raises(InputError, match="not sent to another address"):
        crmweave.search(after_login((307, {"Location": other.url + "/query"}, b"")))
    assert other.asked == []
    with pytest.raises(InputError, match=r"status 500: No Basic … or …$"):
        crmweave.search(after_login((500, {}, f"No {BASIC} or SECRET-pass".encode())))
