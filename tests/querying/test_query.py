"""`query`: prefixes, parameters, results and formats."""

import json
import subprocess
import sys
from io import BytesIO

import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import Literal, URIRef

import crmweave
from archives import BASE, EXAMPLE, iri, item, run

PARENT = "SELECT ?parent ?name ?none { <item/emma-darwin> relation:4 ?parent . ?parent rdfs:label ?name }"
ROW = (item("josiah-wedgwood-ii"), Literal("Josiah Wedgwood II"), None)
LINK = "CONSTRUCT WHERE { item:emma-darwin relation:4 ?parent }"
TRIPLE = (item("emma-darwin"), iri("relation/4"), item("josiah-wedgwood-ii"))


@pytest.fixture(scope="module")
def example():
    return crmweave.load(EXAMPLE, base=BASE)


def test_select_gives_rdflib_terms(example):
    result = crmweave.query(example, PARENT)
    assert (result.variables, result.rows) == (["parent", "name", "none"], [ROW])
    assert (result.boolean, result.graph) == (None, None)


def test_ask_gives_a_boolean(example):
    assert crmweave.query(example, "ASK { item:kent a crm:E53_Place }").boolean is True
    assert not crmweave.query(example, "ASK { item:kent a crm:E21_Person }")


def test_construct_and_describe_give_a_graph(example):
    assert list(crmweave.query(example, LINK).graph) == [TRIPLE]
    assert TRIPLE in crmweave.query(example, "DESCRIBE item:emma-darwin").graph


def test_the_users_declarations_win(example):
    sparql = "BASE <http://b.test/> PREFIX crm: <a:> SELECT (crm:x AS ?a) (<y> AS ?b) {}"
    assert crmweave.query(example, sparql).rows == [(URIRef("a:x"), URIRef("http://b.test/y"))]


@pytest.mark.parametrize("name", ["json", "xml", "tsv"])
def test_another_reader_gets_the_same_terms_from_a_w3c_format(example, name):
    text = crmweave.query(example, PARENT).serialize(name)
    assert list(rdflib.query.Result.parse(BytesIO(text.encode()), format=name)) == [ROW]


@pytest.mark.parametrize("name", ["turtle", "nt", "json-ld"])
def test_a_graph_is_written_in_an_rdf_format(example, name):
    assert list(rdflib.Graph().parse(data=crmweave.query(example, LINK).serialize(name), format=name)) == [TRIPLE]


def test_rdf_xml_names_a_numbered_property_by_its_stand_in(example):
    graph = rdflib.Graph().parse(data=crmweave.query(example, LINK).serialize("xml"), format="xml")
    assert (TRIPLE[0], iri("relation/_4"), TRIPLE[2]) in graph


@pytest.mark.parametrize(("sparql", "name"), [(PARENT, "turtle"), (LINK, "tsv"), (LINK, "pdf")])
def test_a_format_that_does_not_fit_is_refused(example, sparql, name):
    with pytest.raises(crmweave.InputError, match="is not a format"):
        crmweave.query(example, sparql).serialize(name)


def test_csv_keeps_text_from_becoming_a_formula_and_json_is_exact(example):
    values = """'=1+1' '+44' '-5' '@a'@en ' =1' '-1+A1'^^xsd:integer -5 -1.5 '-0043-03-15'^^xsd:date 'a-b'"""
    result = crmweave.query(example, f"SELECT ?v {{ VALUES ?v {{ {values} }} }}")
    cells = ["'=1+1", "'+44", "'-5", "'@a", "' =1", "'-1+A1", "-5", "-1.5", "-0043-03-15", "a-b"]
    assert result.serialize("csv").splitlines()[1:] == cells
    exact = [row["v"]["value"] for row in json.loads(result.serialize("json"))["results"]["bindings"]]
    assert exact == [cell.removeprefix("'") for cell in cells]


@given(st.text())
def test_a_parameter_is_a_term_whatever_it_holds(example, text):
    result = crmweave.query(example, "# Parameter: ?t (text)\nSELECT ?t {}", parameters={"t": text})
    assert result.rows == [(Literal(text),)]


@pytest.mark.parametrize(("text", "year"), [(1850, 1850), ("-43", -43), ("44 BCE", -43), ("1bc", 0), ("9 AD", 9)])
def test_a_year_may_be_before_the_common_era(example, text, year):
    result = crmweave.query(example, "# Parameter: ?y (year)\nSELECT ?y {}", parameters={"y": text})
    assert result.rows == [(Literal(year),)]


@pytest.mark.parametrize(
    ("call", "told"),
    [
        ({}, "Give one query"),
        ({"sparql": "ASK {}", "name": "roles"}, "Give one query"),
        ({"name": "ancestor"}, 'No query is named "ancestor". Did you mean "ancestors"'),
        ({"name": "ancestors"}, "The query needs --param person=ITEM"),
        ({"name": "ancestors", "parameters": {"who": "x"}}, 'no parameter "who". It takes person'),
        ({"name": "ancestors", "parameters": {"person": "emma-darwn"}}, "Did you mean emma-darwin"),
        ({"name": "ancestors", "parameters": {"person": "draft-1"}}, 'No item has the identifier "draft-1"'),
        ({"name": "in-force", "parameters": {"year": "soon"}}, '"soon" is not a year'),
        ({"file": "absent.rq"}, "absent.rq: The file cannot be read"),
    ],
)
def test_an_unusable_call_says_what_to_do(example, call, told):
    with pytest.raises(crmweave.InputError, match=told):
        crmweave.query(example, **call)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_query_file_is_read_however_it_was_saved(example, tmp_path, encoding):
    (tmp_path / "q.rq").write_bytes("SELECT\r\n('é' AS ?a) {}".encode(encoding))
    assert crmweave.query(example, file=tmp_path / "q.rq").rows == [(Literal("é"),)]


def test_the_command_prints_a_table_with_short_iris():
    done = run("query", EXAMPLE, "SELECT ?a ?b ?c { VALUES (?a ?b ?c) { (item:kent crm:E53_Place 'x\\u001By') } }")
    assert done.stdout.splitlines()[::2] == ["a            b              c", "<item/kent>  crm:E53_Place  x\ufffdy"]
    assert done.stderr == "1 row.\n"


def test_the_command_does_not_import_rdflib():
    command = [sys.executable, "-X", "importtime", "-m", "crmweave", "query", EXAMPLE, LINK]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "item/josiah-wedgwood-ii> ." in done.stdout
    assert "rdflib" not in done.stderr


@pytest.mark.parametrize(
    ("sparql", "answer"),
    [
        ("SELECT ?x { BIND (?t AS ?x) }", "Kent"),
        ("SELECT ?x { BIND (BOUND(?t) AS ?x) }", "true"),
        ("SELECT ?x { { ?i cw:identifier ?x ; rdfs:label ?l FILTER (BOUND(?t) && ?l = ?t) } }", "kent"),
        ("SELECT ?x { { SELECT ?x { [] cw:identifier ?x ; rdfs:label ?t } } }", "kent"),
        ("SELECT ?x { { SELECT ?x ?t { [] cw:identifier ?x ; rdfs:label ?t } } }", "kent"),
        ("SELECT ?x { [] cw:identifier ?x ; rdfs:label ?l } GROUP BY ?x HAVING (MIN(?l) = ?t)", "kent"),
    ],
)
def test_a_parameter_has_its_value_in_every_part_of_a_query(example, sparql, answer):
    result = crmweave.query(example, f"# Parameter: ?t (text)\n{sparql}", parameters={"t": "Kent"})
    assert result.serialize("csv").split() == ["x", answer]
