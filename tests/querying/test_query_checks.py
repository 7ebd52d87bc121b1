"""What a user's query may not do, and how its mistakes are shown."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

import crmweave
from archives import EXAMPLE


@pytest.fixture(scope="module")
def example():
    return crmweave.load(EXAMPLE)


@pytest.fixture
def endpoint():
    """A SPARQL endpoint on the loopback address, and the requests that reach it."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            requests.append(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_error(500)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}/", requests
        server.shutdown()


def refusal(source, sparql):
    with pytest.raises(crmweave.InputError) as raised:
        crmweave.query(source, sparql)
    return str(raised.value)


@pytest.mark.parametrize(
    "sparql",
    [
        "ASK { SERVICE <URL> {} }",
        "ASK{sErViCe<URL>{}}",
        "ASK{SERVICESILENT<URL>{}}",
        "ASK { # a comment\rSERVICE <URL> {} }",
        "ASK { BIND('#' AS ?a) BIND(<a:b#> AS ?b) SERVICE <URL> {} }",
        "PREFIX : <URL> ASK { FILTER(1<2)SERVICE:x#>\n{} }",
        "PREFIX : <URL> ASK { FILTER('!'<'>') SERVICE :x {} FILTER('a'='a') }",
        "PREFIX : <URL> PREFIX SERq0qVICE: <a:> ASK { SERVICE:x {} }",
        "ASK { FILTER EXISTS { SERVICE <URL> {} } }",
    ],
)
def test_service_is_refused_however_it_is_written(example, endpoint, sparql):
    url, requests = endpoint
    sparql = sparql.replace("URL", url)
    assert refusal(example, sparql).startswith("The query, line ")
    assert requests == []
    with suppress(OSError, RuntimeError):
        pyoxigraph.Store().query(sparql)
    assert len(requests) == 1, "unchecked, this query does reach the endpoint"


@pytest.mark.parametrize(
    "sparql", [r"ASK { \u0053ERVICE <URL> {} }", r"ASK { # \u000A SERV\U00000049CE <URL> {}" + "\n}"]
)
def test_service_is_refused_behind_escapes(example, endpoint, sparql):
    assert refusal(example, sparql.replace("URL", endpoint[0])).startswith("The query, line ")


def test_the_refusal_of_service_says_why(example, endpoint):
    assert refusal(example, f"ASK {{ ?s ?p ?o . service <{endpoint[0]}> {{}} }}").startswith(
        "The query, line 1, column 18: SERVICE is refused"
    )


def test_the_word_service_is_free_everywhere_else(example):
    sparql = """PREFIX service: <a:service/>  # SERVICE <a:b> {}
        SELECT ?service { VALUES ?service { "Civil SERVICE" service:service <a:SERVICE> } }"""
    assert [str(value) for (value,) in crmweave.query(example, sparql)] == [
        "Civil SERVICE",
        "a:service/service",
        "a:SERVICE",
    ]


@pytest.mark.parametrize(
    ("sparql", "told"),
    [
        ("", "line 1, column 1: The query is empty."),
        ("SELEC * {}", 'line 1, column 1: "SELEC" is not expected here.'),
        ("SELECT * {?s ?p }", 'line 1, column 17: "}" is not expected here.'),
        ("SELECT * {?s ?p 'é😀' FILTR(?o)}", 'line 1, column 22: "FILTR" is not expected here.'),
        ("SELECT * {?s ?p ?o\r\n ?a ?b ?c}", 'line 2, column 2: "?a" is not expected here.'),
        ("SELECT * {?s ?p '''a\nb''' . ?s foo:bar ?o}", 'line 2, column 11: The prefix "foo" is not declared.'),
        ("SELECT * {?s ?p ?o", 'line 1, column 19: The query ends too soon: a "}" is missing.'),
        ('SELECT * {?s ?p "open }', "line 1, column 17: This text has no closing quotation mark."),
        ("SELECT * {} LIMIT x", 'line 1, column 19: "x" is not expected here.'),
        ("SELECT ?s (COUNT(*) AS ?n) {?s ?p ?o}", "line 1, column 38: With an aggregate"),
        ("PREFIX a: <a:>\ndelete where {?s ?p ?o}", "line 2, column 1: DELETE is an update"),
        ("INSERT DATA { <a:a> <a:b> 1 }", "line 1, column 1: INSERT is an update"),
        ("ASK" + "{" * 5000 + "}" * 5000, "line 1, column 68: Brackets are nested more than 64 deep."),
        ("ASK { '\udcff' }", "line 1, column 8: This is not a character."),
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_a_mistake_is_told_at_its_own_line_and_column(example, sparql, told):
    assert refusal(example, sparql).startswith(f"The query, {told}")


def test_a_caret_stands_under_the_mistake(example):
    assert refusal(example, "SELECT *\n\t{ ?s ?p ?o ) }").splitlines()[1:] == ["   { ?s ?p ?o ) }", " " * 14 + "^"]


def test_an_unknown_function_is_named(example):
    assert refusal(example, "ASK { FILTER(<a:f>(1)) }") == "The query: The custom function <a:f> is not supported."


PIECES = ["ASK", "SELECT", "*", "?s", "x:y", "<a:b>", "\\u0022", "'''", "FILTER", *"{}()<>'\"#\\\n\r .1é\0"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_answered_or_refused_with_a_caret(example, sparql):
    try:
        crmweave.query(example, sparql)
    except crmweave.InputError as error:
        assert str(error).endswith("^")
