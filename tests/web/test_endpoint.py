"""/sparql under `crmweave serve`, as programs and browsers meet it."""

import csv
import html
import io
import json
import re
import socket
from urllib.error import HTTPError

import pyoxigraph
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.plugins.stores.sparqlstore import SPARQLStore, SPARQLUpdateStore

import crmweave
from archives import BASE, CRM, item, write_archive

SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
BROWSER = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}
DIRECT = {"Content-Type": "application/sparql-query"}
ITEMS = """
    Identifier,Title,Type,Subject,Public
    ann,Ann Élise,Reference,People,yes
    bob,<b>Bob</b>,Reference,People,yes
    cy,=1+1,Reference,People,yes
    dot,Secret Dot,Reference,People,no
"""
NAMES = "SELECT ?name { ?person a crm:E21_Person ; rdfs:label ?name } ORDER BY ?name"
EXPECTED = ["<b>Bob</b>", "=1+1", "Ann Élise"]
LABEL = "CONSTRUCT WHERE { item:ann rdfs:label ?name }"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return write_archive(tmp_path_factory.mktemp("archive"), ITEMS, "ann,child of,bob")


@pytest.fixture(scope="module")
def served(serve_for_module, source):
    return serve_for_module(source, "--base", BASE)


@pytest.fixture(scope="module")
def client(served):
    return served.client


def ask(client, sparql, headers=None, **fields):
    return client.post("/sparql", data={"query": sparql, **fields}, headers=headers)


def names(response):
    return [row["name"]["value"] for row in response.json()["results"]["bindings"]]


def cells(response):
    return re.findall(r"<td[^>]*>(.*?)</td>", response.text)


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
@pytest.mark.parametrize("format_", ["xml", "json"])
def test_rdflib_selects_by_each_method(served, method, format_):
    store = SPARQLStore(served.url + "sparql", method=method, returnFormat=format_)
    assert [str(row[0]) for row in store.query(NAMES)] == EXPECTED


def test_rdflib_reads_the_endpoint_as_a_graph(served, source):
    remote = rdflib.Graph(SPARQLStore(served.url + "sparql"))
    built = crmweave.build(source, base=BASE, validate=False).graph
    assert len(remote) == len(built)
    assert set(remote.subjects(rdflib.RDF.type, CRM.E21_Person)) == {item("ann"), item("bob"), item("cy")}
    assert remote.query("ASK { item:ann ?p item:bob }").askAnswer is True
    assert set(remote.query("CONSTRUCT WHERE { ?s ?p ?o }").graph) == set(built)


@pytest.mark.parametrize("update", ["CLEAR ALL", "DELETE WHERE { ?s ?p ?o }"])
def test_rdflib_cannot_update(served, client, update):
    with pytest.raises(HTTPError, match="403") as refused:
        SPARQLUpdateStore(served.url + "sparql", served.url + "sparql").update(update)
    refused.value.close()
    assert names(ask(client, NAMES)) == EXPECTED


def test_a_private_item_is_in_no_answer(client):
    assert "Secret" not in ask(client, "SELECT * { ?s ?p ?o }").text
    private, unknown = (client.get("/sparql", params={"name": "ancestors", "$person": id_}) for id_ in ("dot", "dox"))
    assert (private.status_code, private.text.replace("dot", "dox")) == (400, unknown.text)


@pytest.mark.parametrize(
    ("sparql", "accept", "media_type"),
    [
        (NAMES, "", "application/sparql-results+json"),
        (NAMES, "*/*", "application/sparql-results+json"),
        (NAMES, "application/json", "application/sparql-results+json"),
        (NAMES, "application/sparql-results+json;q=0, */*", "application/sparql-results+xml"),
        (NAMES, "text/csv;q=0.5, Text/Tab-Separated-Values; charset=utf-8", "text/tab-separated-values"),
        (NAMES, "text/turtle, text/csv;q=0.1", "text/csv"),
        (NAMES, BROWSER["Accept"], "text/html"),
        (LABEL, "*/*", "text/turtle"),
        (LABEL, "application/sparql-results+xml, application/rdf+xml", "application/rdf+xml"),
    ],
)
def test_accept_chooses_the_format(client, sparql, accept, media_type):
    response = ask(client, sparql, {"Accept": accept})
    assert (response.status_code, response.headers["content-type"].split(";")[0]) == (200, media_type)
    assert "Accept" in response.headers["vary"]


@pytest.mark.parametrize(
    "accept", ["text/turtle", "application/n-triples", "application/ld+json", "application/rdf+xml"]
)
def test_a_graph_and_the_service_description_come_in_each_syntax(served, client, accept):
    graph = rdflib.Graph().parse(data=ask(client, LABEL, {"Accept": accept}).text, format=accept)
    assert list(graph) == [(item("ann"), rdflib.RDFS.label, rdflib.Literal("Ann Élise"))]
    description = rdflib.Graph().parse(data=client.get("/sparql", headers={"Accept": accept}).text, format=accept)
    service = description.value(None, SD.endpoint, rdflib.URIRef(served.url + "sparql"))
    assert list(description.objects(service, SD.supportedLanguage)) == [SD.SPARQL11Query]


@pytest.mark.parametrize(
    ("sparql", "expected"),
    [
        ("ASK {}", "true\r\n"),
        ("SELECT ?a ?b { BIND(1 AS ?b) }", "a,b\r\n,1\r\n"),
        ("SELECT ?a { ?a <a:b> 1 }", "a\r\n"),
    ],
)
def test_booleans_unbound_values_and_empty_answers_survive_conversion(client, sparql, expected):
    assert ask(client, sparql, format="csv").text == expected


def test_a_formula_stays_text_in_a_download(client):
    response = ask(client, NAMES, BROWSER, format="csv")
    assert response.headers["content-disposition"] == 'attachment; filename="answer.csv"'
    assert list(csv.reader(io.StringIO(response.text))) == [["name"], ["<b>Bob</b>"], ["'=1+1"], ["Ann Élise"]]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\t=1", 'a"\t"=1', "a\n=1"])
def test_a_tsv_download_holds_the_exact_text_and_no_formula(client, text):
    sparql = f"SELECT ?a ?b {{ BIND ({json.dumps(text)} AS ?a) BIND (?a AS ?b) }}"
    saved = ask(client, sparql, format="tsv").text
    [row] = pyoxigraph.parse_query_results(saved, pyoxigraph.QueryResultsFormat.TSV)
    assert [term.value for term in row] == [text, text]
    _, as_a_spreadsheet_reads_it = csv.reader(io.StringIO(saved), "excel-tab")
    assert not {cell.strip()[0] for cell in as_a_spreadsheet_reads_it} & set("=+-@")


def test_negotiated_tsv_is_as_written(client):
    assert ask(client, NAMES, {"Accept": "text/tab-separated-values"}).text.splitlines()[2] == '"=1+1"'


def test_other_sites_may_ask_and_read_errors(client):
    preflight = client.options("/sparql", headers={"Origin": "https://a.test", "Access-Control-Request-Method": "POST"})
    assert (preflight.status_code, preflight.headers["access-control-allow-methods"]) == (204, "GET, POST, OPTIONS")
    for response in (preflight, ask(client, NAMES), ask(client, "nonsense")):
        assert response.headers["access-control-allow-origin"] == "*"


def test_other_sites_may_not_read_a_private_view(serve, source):
    response = ask(serve(source, "--include-private").client, NAMES)
    assert "Secret Dot" in names(response)
    assert "access-control-allow-origin" not in response.headers


@pytest.mark.parametrize(
    ("request_", "status", "told"),
    [
        ({"data": {"query": "SELECT ?s { ?s ?p }"}}, 400, 'The query, line 1, column 19: "}" is not expected here.'),
        ({"data": {"query": ""}}, 400, "The query is empty."),
        ({"data": {"query": [NAMES, NAMES]}}, 400, "Send exactly one query."),
        ({"data": {"other": "1"}}, 400, "Send exactly one query."),
        ({"data": {"query": NAMES, "default-graph-uri": "a:g"}}, 400, "which default-graph-uri cannot change"),
        ({"content": NAMES, "headers": DIRECT, "params": {"named-graph-uri": "a:g"}}, 400, "named-graph-uri cannot"),
        ({"data": {"query": NAMES, "format": "ttl"}}, 400, "Choose json, xml, csv or tsv."),
        ({"data": {"query": "SELECT (<a:f>(1) AS ?x) {}"}}, 400, "<a:f>"),
        ({"data": {"name": "ancestors"}}, 400, "The query needs a value for $person."),
        ({"data": {"name": "ancestor"}}, 404, 'Did you mean "ancestors"?'),
        ({"content": b"ASK {} #\xff", "headers": DIRECT}, 400, "The request is not UTF-8 text."),
        ({"data": {"query": "DELETE WHERE { ?s ?p ?o }"}}, 400, "DELETE is an update"),
        ({"data": {"update": "CLEAR ALL"}}, 403, "read-only"),
        ({"content": "CLEAR ALL", "headers": {"Content-Type": "application/sparql-update"}}, 403, "read-only"),
        ({"data": {"query": NAMES}, "headers": {"Accept": "image/png"}}, 406, "Ask for application/sparql-results"),
        ({"data": {"query": "ASK {}" + " " * 100_000}}, 413, "longer than 100,000 characters"),
        ({"content": " " * 1_000_001, "headers": DIRECT}, 413, "larger than 1 MB"),
        ({"json": {"query": NAMES}}, 415, "Content-Type application/sparql-query"),
        ({"data": {"query": f"ASK {{ FILTER ({'+'.join('1' * 49_000)}) }}"}}, 400, "more than 4,000 terms"),
    ],
)
def test_a_refusal_has_a_status_and_a_reason(client, request_, status, told):
    response = client.post("/sparql", **request_)
    assert (response.status_code, response.headers["content-type"]) == (status, "text/plain; charset=utf-8")
    assert told in response.text
    assert names(ask(client, NAMES)) == EXPECTED


def test_an_empty_graph_parameter_is_none(client):
    assert names(client.get("/sparql", params={"query": NAMES, "default-graph-uri": ""})) == EXPECTED


@pytest.mark.parametrize(
    ("field", "text", "status"),
    [
        ("query", "SELECT * { SERVICE <URL> { ?s ?p ?o } }", 400),
        ("query", "SELECT * { VALUES ?u { <URL> } service silent ?u { ?s ?p ?o } }", 400),
        ("query", "ASK{SERVICESILENT<URL>{}}", 400),
        ("query", r"ASK { \u0053ERVICE <URL> {} }", 400),
        ("query", "ASK { FILTER NOT EXISTS { SeRvIcE # why not\n <URL> {} } }", 400),
        ("query", "LOAD <URL>", 400),
        ("query", "ASK {} ; load silent <URL>", 400),
        ("update", "LOAD <URL>", 403),
        ("query", "SELECT * FROM <URL> { ?s ?p ?o }", 200),
        ("query", "SELECT * FROM NAMED <URL> { GRAPH <URL> { ?s ?p ?o } }", 200),
        ("query", "DESCRIBE <URL>", 200),
    ],
)
def test_nothing_is_ever_fetched(client, field, text, status):
    with socket.create_server(("127.0.0.1", 0)) as mock:
        url = f"http://127.0.0.1:{mock.getsockname()[1]}/"
        assert client.post("/sparql", data={field: text.replace("URL", url)}).status_code == status
        mock.setblocking(False)
        with pytest.raises(BlockingIOError):
            mock.accept()


def test_from_reads_no_file(client, tmp_path):
    (file := tmp_path / "other.ttl").write_text('<a:a> <a:b> "Elsewhere" .')
    assert names(ask(client, f"SELECT ?name FROM <{file.as_uri()}> {{ ?s ?p ?name }}")) == []


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from(["query=", "name=", "format=", "ASK{}", "&", "%", "%ff", "%00", "é", "+"])).map("".join),
    st.lists(st.sampled_from(["text/html", "*/*", "*", ",", ";", "q=", "0", "nan", '"', "/"])).map("".join),
)
def test_no_request_is_a_server_error(client, body, accept):
    headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": accept}
    assert client.post("/sparql", content=body, headers=headers).status_code in (200, 400, 404, 406)


def test_only_our_own_and_web_iris_are_links(client):
    values = 'item:ann <https://a.test/?a&b> <javascript:alert(1)> "https://a.test/" "<b>" crm:E21_Person'
    assert cells(ask(client, f"SELECT ?x {{ VALUES ?x {{ {values} }} }}", BROWSER)) == [
        '<a href="./item/ann" rel="nofollow">&lt;item/ann&gt;</a>',
        '<a href="https://a.test/?a&amp;b" rel="nofollow">&lt;https://a.test/?a&amp;b&gt;</a>',
        "&lt;javascript:alert(1)&gt;",
        "https://a.test/",
        "&lt;b&gt;",
        f'<a href="{CRM.E21_Person}" rel="nofollow">crm:E21_Person</a>',
    ]


def test_the_page_keeps_a_mistaken_query_as_text(client):
    response = ask(client, "</textarea><script>", BROWSER)
    assert response.status_code == 400
    assert "<script>" not in response.text
    assert html.unescape(re.search(r"<textarea.*?>\n(.*)</textarea>", response.text)[1]) == "</textarea><script>"


def test_the_page_says_when_it_shows_only_a_part(client):
    response = ask(client, "SELECT ?a { ?a ?b ?c . ?d ?e ?f }", BROWSER)
    assert len(cells(response)) == 1000
    assert "The answer is longer than this page, which shows 1,000 rows." in response.text
    assert "longer than this page" not in ask(client, "SELECT ?a { ?a ?b ?c . ?d ?e ?f } LIMIT 1000", BROWSER).text


def test_a_visitor_without_javascript_runs_a_named_query_and_downloads_it(served, browser):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(served.url + "sparql")
        page.get_by_role("link", name="ancestors", exact=True).click()
        page.get_by_label("person", exact=True).fill("ann")
        page.get_by_role("button", name="Run query").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="CSV").click()
        assert "<b>Bob</b>" in download.value.path().read_text()
        page.get_by_role("link", name="<item/bob>").click()
        assert page.get_by_role("heading", level=1).inner_text() == "<b>Bob</b>"
