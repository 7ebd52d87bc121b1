"""No answer is silently short."""

import json
import random

import pytest

import crmweave
from crmweave import InputError

ALL = "SELECT ?s ?p ?o { ?s ?p ?o }"


def capped(most, change=lambda rows, query: rows):
    def meddle(request, forward):
        status, headers, body = forward(request)
        if status != 200 or "results" not in (document := json.loads(body)):
            return status, headers, body
        rows = change(document["results"]["bindings"], request.fields["query"])
        document["results"]["bindings"] = rows[:most]
        return status, headers, json.dumps(document).encode()

    return meddle


@pytest.fixture
def through(proxy):
    return lambda store, meddle: store.holding().replace(store.root, proxy(store, meddle).url)


@pytest.mark.parametrize("most", [150, 200, 700])
def test_a_cap_without_a_word_is_paged_through(store, through, example, most):
    rows = crmweave.query(through(store, capped(most)), ALL).rows
    assert sorted(rows) == sorted(crmweave.query(example, ALL).rows)
    assert len(rows) > 2000


def test_even_a_tiny_cap_changes_no_answer(store, through, example):
    remote = crmweave.load(through(store, capped(4)))
    assert crmweave.search(remote) == crmweave.search(example)
    assert crmweave.related(remote, "charles-darwin")[0].groups == crmweave.related(example, "charles-darwin")[0].groups
    for name, parameters in (("roles", {}), ("relationships", {}), ("descendants", {"person": "josiah-wedgwood"})):
        theirs, ours = (crmweave.query(source, name=name, parameters=parameters) for source in (remote, example))
        assert len(ours.rows) > 4
        assert theirs.serialize("csv") == ours.serialize("csv")


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?p { ?s ?p ?o } ORDER BY DESC(STR(?p))",
        "SELECT ?p { ?s ?p ?o } ORDER BY STR(?s) STR(?p) LIMIT 1500 OFFSET 300",
        "SELECT ?p { ?s ?p ?o } ORDER BY STR(?p) LIMIT 5000 OFFSET 2000",
    ],
)
def test_virtuosos_limits_on_rows_and_sorting_keep_order_and_repeats(virtuoso, example, query):
    assert crmweave.query(virtuoso.holding(), query).rows == crmweave.query(example, query).rows != []


def test_virtuoso_really_caps(virtuoso):
    virtuoso.holding()
    assert len(virtuoso.column("SELECT ?p { ?s ?p ?o }")) == 1000


def test_an_anytime_answer_is_refused(virtuoso):
    endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (CONCAT(STR(?c), STR(?f)) < STR(?i)) }"
    with pytest.raises(InputError, match="only a part of the answer"):
        crmweave.query(virtuoso.holding() + "&timeout=1000", endless)


def shuffled(rows, query):
    return random.Random(query).sample(rows, len(rows))


@pytest.mark.parametrize(
    ("most", "change", "reason"),
    [
        (500, shuffled, "changed places"),
        (500, lambda rows, query: [] if "OFFSET" in query and "OFFSET 0" not in query else rows, "end after 500"),
        (500, lambda rows, query: [] if "COUNT" in query else rows, "does not say how many"),
        (500, lambda rows, query: [*rows[:9], rows[2], *rows[10:]] if "OFFSET" in query else rows, "changed"),
        (1, lambda rows, query: rows, "end after 1 of"),
    ],
)
def test_a_store_that_cannot_be_paged_is_an_error(oxigraph, through, most, change, reason):
    with pytest.raises(InputError, match=f"may have left out rows.*{reason}"):
        crmweave.query(through(oxigraph, capped(most, change)), ALL)


def test_an_answer_that_is_cut_off_is_an_error(oxigraph, through):
    def cut(request, forward):
        status, headers, body = forward(request)
        return status, headers, body[:100_000]

    with pytest.raises(InputError, match="cut off"):
        crmweave.query(through(oxigraph, cut), ALL)
