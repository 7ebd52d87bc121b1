"""The named queries find each modelling pattern, however a graph spells it."""

import csv
import io
import re

import pyoxigraph
import pytest
from click.testing import CliRunner

import crmweave
from archives import BASE, EXAMPLE, ROOT
from crmweave.cli.query import query as command
from crmweave.querying.graph_patterns import fitted, graph_patterns
from crmweave.querying.named_queries import FOLDER, named_query
from pattern_graphs import HEAD, backwards, erlangen, every_way

PATTERNS = pytest.mark.parametrize("pattern", graph_patterns(), ids=lambda pattern: pattern.name)
EXAMPLES = {pattern.name: pattern.example for pattern in graph_patterns()}


def cells(text):
    header, *lines = csv.reader(io.StringIO(text))
    return [",".join(line[: header.index("end") + 1]) for line in lines]


@pytest.fixture
def ask(tmp_path):
    def rows(turtle, name, year=1805):
        (tmp_path / "graph.ttl").write_text(turtle, encoding="utf-8")
        given = {"name": "in-force", "parameters": {"year": year}} if name == "memberships" else {"name": name}
        return cells(crmweave.query(crmweave.load(tmp_path / "graph.ttl"), **given).serialize("csv"))

    return rows


@PATTERNS
@pytest.mark.parametrize("written", [str, backwards, erlangen, every_way])
def test_an_example_gives_its_row(ask, pattern, written):
    assert ask(written(HEAD + pattern.example), pattern.gives) == [pattern.row]


@PATTERNS
def test_the_plain_file_gives_the_row_in_another_store(pattern):
    store = pyoxigraph.Store()
    store.load(HEAD + pattern.example, pyoxigraph.RdfFormat.TURTLE)
    text = named_query(pattern.gives.replace("memberships", "in-force"))
    answer = store.query(text.replace("WHERE {", "WHERE { VALUES ?year { 1805 }", 1))
    assert cells(answer.serialize(format=pyoxigraph.QueryResultsFormat.CSV).decode()) == [pattern.row]


@PATTERNS
def test_the_manual_shows_the_example_and_its_row(pattern):
    page = (ROOT / "docs/reference/modelling-patterns.md").read_text(encoding="utf-8")
    assert re.search(f"{re.escape(pattern.example)}# [^:]+: {re.escape(pattern.row)}\n", page)


def test_the_plain_files_are_up_to_date():
    templates = {file.stem: file.read_text(encoding="utf-8") for file in (FOLDER / "templates").glob("*.rq")}
    assert "roles" in templates
    for name, template in templates.items():
        assert named_query(name) == fitted(template, None), "Run tools/named_queries.py"


def dated(link, year):
    group = "crm:P144_joined_with" if "143" in link else "crm:P146_separated_from"
    return f'[] crm:{link} :ann ; {group} :guild ; crm:P4_has_time-span [ crm:P82_at_some_time_within "{year}" ] .\n'


@pytest.mark.parametrize(
    ("year", "dates"), [(1805, ["1800,1810"]), (1815, []), (1825, ["1820,1830"]), (1900, ["1840,"])]
)
def test_each_joining_ends_with_the_next_leaving(ask, year, dates):
    turtle = "".join(dated("P143_joined", joined) for joined in (1800, 1820, 1840))
    turtle += "".join(dated("P145_separated", left) for left in (1810, 1830))
    assert ask(HEAD + turtle, "memberships", year) == [f"Membership,Ann,,The Guild,,{each}" for each in dates]


def test_a_role_in_a_group_lasts_until_the_next_leaving(ask):
    turtle = "".join(dated("P143_joined", joined) for joined in (1800, 1820, 1840))
    turtle = turtle.replace("[] ", "[] crm:P2_has_type :Warden ; ")
    turtle += "".join(dated("P145_separated", left) for left in (1810, 1830))
    turtle += dated("P145_separated", 1850).replace(":guild", ":club")
    assert ask(HEAD + turtle, "roles") == [
        f"Ann,Warden,The Guild,{each}" for each in ("1800,1810", "1820,1830", "1840,")
    ]


@pytest.mark.parametrize("date", ["1822/1824", "18220101/18241231"])
def test_an_interval_in_p82_is_in_force_from_its_first_year_to_its_last(ask, date):
    turtle = HEAD + EXAMPLES["relationship-typed-activity"].replace("1822", date)
    assert [len(ask(turtle, "memberships", year)) for year in (1821, 1822, 1824, 1825)] == [0, 1, 1, 0]


def test_a_role_that_two_patterns_state_is_one_row(ask):
    assert len(ask(HEAD + EXAMPLES["role-pc144"] + ":joining crm:P2_has_type :Admission .", "roles")) == 1
    direct = ":wedlock crm:P14_carried_out_by :ann, :bob ."
    assert ask(HEAD + EXAMPLES["relationship-pc14"] + direct, "relationships") == ["Marriage,Ann,Wife,Bob,Husband,,"]


def test_a_declared_subproperty_of_p2_gives_a_role_and_another_property_does_not(ask):
    turtle = HEAD + EXAMPLES["role-typed-part-extension"].replace("mus:U31_had_function", ":as")
    assert ask(turtle, "roles") == []
    assert ask(turtle + ":as rdfs:subPropertyOf crm:P2_has_type .", "roles") == ["Ann,Librettist,Composing,,"]


def test_a_crowd_is_no_relationship(ask):
    turtle = HEAD + ":fair a crm:E7_Activity ; crm:P2_has_type :Fair ; crm:P11_had_participant :ann, :bob"
    assert ask(turtle + " .", "relationships") == ["Fair,Ann,,Bob,,,"]
    assert ask(turtle + ", :cy .", "relationships") == []


def test_a_text_in_the_place_of_an_appellation_is_a_name(ask):
    turtle = HEAD + ':cy crm:P1_is_identified_by "Cy", :nameless .' + EXAMPLES["role-pc14"].replace(":ann", ":cy")
    assert ask(turtle, "roles") == ["Cy,Engraver,Printing,,"]


def test_an_identifier_is_no_name(ask):
    names = """:cy crm:P1_is_identified_by [ a crm:E42_Identifier ; crm:P190_has_symbolic_content "007" ],
        [ crm:P190_has_symbolic_content "Cy" ] ."""
    assert ask(HEAD + names + EXAMPLES["role-pc14"].replace(":ann", ":cy"), "roles") == ["Cy,Engraver,Printing,,"]


def test_a_graph_with_no_known_pattern_says_so(tmp_path):
    (tmp_path / "graph.ttl").write_text(HEAD + EXAMPLES["membership-joining"], encoding="utf-8")
    done = CliRunner().invoke(command, [str(tmp_path / "graph.ttl"), "--name", "roles", "--format", "csv"])
    assert "No known pattern for roles occurs" in done.output
    assert "this year" in crmweave.query(tmp_path / "graph.ttl", name="in-force", parameters={"year": 1700}).note


@pytest.fixture(scope="module")
def archive_triples():
    return crmweave.query(EXAMPLE, "CONSTRUCT WHERE { ?s ?p ?o }", base=BASE).serialize("ntriples")


@PATTERNS
def test_data_merged_with_an_archive_adds_its_row_and_no_other(ask, archive_triples, pattern):
    alone = ask(archive_triples, pattern.gives)
    assert sorted(ask(archive_triples + HEAD + pattern.example, pattern.gives)) == sorted([*alone, pattern.row])


@pytest.mark.parametrize("name", ["roles", "relationships", "memberships"])
def test_the_plain_file_gives_an_archive_no_second_rows(ask, archive_triples, name):
    store = pyoxigraph.Store()
    store.load(archive_triples, pyoxigraph.RdfFormat.N_TRIPLES)
    text = named_query(name.replace("memberships", "in-force")).replace("WHERE {", "WHERE { VALUES ?year { 1850 }", 1)
    found = cells(store.query(text).serialize(format=pyoxigraph.QueryResultsFormat.CSV).decode())
    assert found == ask(archive_triples, name, 1850) != []


def test_a_declared_subproperty_stands_for_its_parent(ask):
    turtle = HEAD + EXAMPLES["role-typed-part"].replace("crm:P14_carried_out_by", ":by")
    assert ask(turtle + ":by rdfs:subPropertyOf crm:P14_carried_out_by .", "roles") == ["Ann,Engraver,Printing,,"]


def test_an_exhibition_is_no_relationship_between_its_organisers(ask):
    turtle = HEAD + EXAMPLES["relationship-typed-activity"] + ":firm crm:P16_used_specific_object :vase ."
    assert ask(turtle, "relationships") == []


def test_a_name_may_be_an_rdf_value_as_in_early_linked_art(ask):
    turtle = """:vase crm:P1_is_identified_by [ rdf:value "Vase" ] ; crm:P108i_was_produced_by [ crm:P9_consists_of
        [ crm:P2_has_type :Potter ; crm:P14_carried_out_by [ crm:P1_is_identified_by [ rdf:value "Cy" ] ] ] ] ."""
    assert ask(HEAD + turtle, "roles") == ["Cy,Potter,Vase,,"]


def test_an_e13_relates_members_of_a_declared_subclass_of_actor(ask):
    turtle = HEAD + EXAMPLES["relationship-e13"].replace(":bob", ":cy") + ':cy a :Painter ; rdfs:label "Cy" .'
    assert ask(turtle, "relationships") == []
    turtle += ":Painter rdfs:subClassOf :Artist . :Artist rdfs:subClassOf crm:E21_Person ."
    assert ask(turtle, "relationships") == ["student of,Ann,,Cy,,,"]
