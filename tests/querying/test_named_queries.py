"""The named queries, on our own graphs and on those of others."""

import csv
import io

import pyoxigraph
import pytest

import crmweave
from archives import BASE, EXAMPLE, ROOT, run
from crmweave.querying.named_queries import named_queries, parameters_of

FOREIGN = """
@prefix : <http://other.test/> . @prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:names {
  :ann rdfs:label "Ann"@en, "Anne"@fr . :bob rdfs:label "Robert"@fr, "Ruprecht"@de .
  :cy rdfs:label "Cy" . :di rdfs:label "Di" . :ed rdfs:label "Ed" . :twin rdfs:label "Twin" . :twin2 rdfs:label "Twin" .
  :marriage rdfs:label "Marriage"@en, "Mariage"@fr . :wife rdfs:label "Wife"@en, "Épouse"@fr .
  :husband rdfs:label "Husband"@en-GB, "Époux"@fr .
}
:facts {
  :wed a crm:E7_Activity ; crm:P2_has_type :marriage ;
    crm:P01i_is_domain_of [ a crm:PC14_carried_out_by ; crm:P02_has_range :ann ; crm:P14.1_in_the_role_of :wife ] ;
    crm:P4_has_time-span [ crm:P82a_begin_of_the_begin "-0043-01-01T00:00:00"^^xsd:dateTime ;
                           crm:P82b_end_of_the_end "0014-12-31"^^xsd:date ] .
  :bob crm:P02i_is_range_of [ a crm:PC14_carried_out_by ; crm:P01_has_domain :wed ; crm:P14.1_in_the_role_of :husband ].
  :cy crm:P98i_was_born [ crm:P96_by_mother :ann ; crm:P97_from_father :bob ] .
  :ann crm:P96i_gave_birth [ crm:P98_brought_into_life :di ] .
  :di crm:P152i_is_parent_of :ed .
}
"""
MARRIAGE = ["Marriage", "Ann", "Wife", "Robert", "Husband", "-0043-01-01T00:00:00", "0014-12-31"]


@pytest.fixture
def foreign(tmp_path):
    (tmp_path / "other.trig").write_text(FOREIGN, encoding="utf-8")
    return crmweave.load(tmp_path / "other.trig")


def rows(source, name, width, **parameters):
    lines = crmweave.query(source, name=name, parameters=parameters).serialize("csv").splitlines()
    return [line.split(",")[:width] for line in lines[1:]]


def names(source, name, **parameters):
    return [row[0] for row in rows(source, name, 1, **parameters)]


def test_karsh_married_gauthier(shared):
    (row,) = rows(shared / "chin-examples/0001_100_relationship.ttl", "relationships", 7)
    assert row[:5] == ["Marriage", "Yousuf Karsh (1908-2002)", "Spouse", "Solange Gauthier", "Spouse"]
    assert row[5:] == ["1939-01-01T00:00:00", "1961-12-31T23:59:59"]


def test_a_foreign_relationship_is_one_row_whatever_its_links_and_languages(foreign):
    assert rows(foreign, "relationships", 7) == [MARRIAGE]
    assert rows(foreign, "roles", 3) == [["Ann", "Wife", "Marriage"], ["Robert", "Husband", "Marriage"]]


@pytest.mark.parametrize(("year", "found"), [("45 BCE", []), ("44 BCE", [MARRIAGE]), (14, [MARRIAGE]), (15, [])])
def test_a_relationship_is_in_force_in_its_first_and_last_year(foreign, year, found):
    assert rows(foreign, "in-force", 7, year=year) == found


def test_foreign_parents_are_found_by_births_and_inverses(foreign):
    assert names(foreign, "ancestors", person="Ed") == ["Ann", "Di"]
    assert names(foreign, "descendants", person="http://other.test/ann") == ["Cy", "Di", "Ed"]
    assert names(foreign, "siblings", person="<http://other.test/cy>") == ["Di"]
    assert names(foreign, "common-ancestors", first="Cy", second="Ed") == ["Ann"]


@pytest.mark.parametrize(
    ("person", "told"),
    [("Robrt", 'Did you mean "Robert"'), ("Twin", "Several things"), ("http://other.test/x", "Nothing in the graph")],
)
def test_a_foreign_person_must_be_known_and_one(foreign, person, told):
    with pytest.raises(crmweave.InputError, match=told):
        names(foreign, "ancestors", person=person)


def test_every_dated_row_is_in_force_once_and_a_missing_end_is_open(archive):
    source = archive(
        relationships="""
        ann,married to,bob,1900,1910
        ann,married to,bob,1920,
        ann,resided at,house,,1925,Tenant
        ann,married to,cy"""
    )
    marriage = ["Marriage", "Ann", "Spouse", "Bob"]
    assert rows(source, "relationships", 4) == [marriage, marriage, ["Marriage", "Ann", "Spouse", "Cy"]]
    assert rows(source, "in-force", 4, year=1905) == [marriage, ["resided at", "Ann", "Tenant", "The House"]]
    assert rows(source, "in-force", 6, year=2000) == [[*marriage, "Spouse", "1920-01-01T00:00:00"]]


def test_builders_and_members_have_roles_but_no_relationship(archive):
    source = archive(relationships="ann,built,boat\nbob,built,boat\ncy,member of,club,,,Chair\nann,wrote,book")
    assert rows(source, "relationships", 4) == []
    assert rows(source, "roles", 3) == [
        ["Ann", "Author", "A Book"],
        ["Ann", "Builder", "The Boat"],
        ["Bob", "Builder", "The Boat"],
        ["Cy", "Chair", "The Club"],
    ]


def test_a_cycle_of_5000_parents_ends(tmp_path):
    parent = "<http://www.cidoc-crm.org/cidoc-crm/P152_has_parent>"
    (tmp_path / "ring.nt").write_text("".join(f"<a:{n}> {parent} <a:{(n + 1) % 5000}> .\n" for n in range(5000)))
    ring = crmweave.load(tmp_path / "ring.nt")
    assert len(names(ring, "ancestors", person="a:0")) == len(names(ring, "descendants", person="a:0")) == 4999
    assert len(names(ring, "common-ancestors", first="a:0", second="a:9")) == 5000


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("relationships", {}),
        ("roles", {}),
        ("in-force", {"year": 1850}),
        ("ancestors", {"person": "gwen-raverat"}),
        ("descendants", {"person": "erasmus-darwin"}),
        ("siblings", {"person": "annie-darwin"}),
        ("common-ancestors", {"first": "charles-darwin", "second": "emma-darwin"}),
    ],
)
def test_a_copy_of_the_file_runs_elsewhere_with_a_values_block(tmp_path, name, parameters):
    crmweave.build(EXAMPLE, tmp_path / "graph.nt", base=BASE, validate=False)
    store = pyoxigraph.Store()
    store.load(path=tmp_path / "graph.nt")
    terms = {key: value if key == "year" else f"<{BASE}item/{value}>" for key, value in parameters.items()}
    values = "".join(f" VALUES ?{key} {{ {term} }}" for key, term in terms.items())
    text = (ROOT / f"pipeline/crmweave/querying/named/{name}.rq").read_text(encoding="utf-8")
    answer = store.query(text.replace("WHERE {", "WHERE {" + values, 1))
    ours = crmweave.query(tmp_path / "graph.nt", name=name, parameters=parameters)
    assert ours
    assert answer.serialize(format=pyoxigraph.QueryResultsFormat.TSV).decode() == ours.serialize("tsv")


def table(source, name):
    return list(csv.DictReader(io.StringIO(crmweave.query(source, name=name).serialize("csv"))))


def test_all_relationships_has_every_row_of_the_example_and_relationships_its_e7s():
    found = {(row["source"], row["relationship"], row["target"]): row for row in table(EXAMPLE, "all-relationships")}
    assert (len(found), len(table(EXAMPLE, "relationships"))) == (58, 7)
    marriage = found["Charles Darwin", "married to", "Emma Darwin"]
    assert list(marriage.values())[3:7] == ["Husband", "Wife", "29 January 1839", "19 April 1882"]
    assert found["John Stevens Henslow", "mentored", "Charles Darwin"]["begin"] == "about 1828"
    captaincy = found["Robert FitzRoy", "captain of", "HMS Beagle"]
    assert (captaincy["sourceRole"], captaincy["targetRole"]) == ("Captain", "")


def test_the_network_is_an_edge_table_of_identifiers(archive):
    items = 'Identifier,Title,Type\na,"Pell, Ann",Person\nb,"Pell, Ann",Person'
    edges = table(archive(items, "a,married to,b,1826,1871\nb,employed by,a,1830"), "network")
    assert ["|".join(edge.values()) for edge in edges] == [
        "a|b|Directed|employed|employed|Pell, Ann|Pell, Ann|Employer|Employee|1830-01-01||from 1830",
        "a|b|Undirected|married to|married to|Pell, Ann|Pell, Ann|Spouse|Spouse|1826-01-01|1871-12-31|1826 to 1871",
    ]
    assert list(edges[0])[:5] == ["Source", "Target", "Type", "Kind", "Label"]


@pytest.mark.parametrize(
    ("dates", "shown"),
    [("1820,", "1820-01-01,"), ("1820,1830", "1820-01-01,1830-12-31"), (",1830", ",1830-12-31"), (",", ",")],
)
def test_a_members_role_has_the_dates_of_its_row(archive, dates, shown):
    [row] = rows(archive(relationships=f"ann,member of,club,{dates},Warden"), "roles", 5)
    assert ",".join(date[:10] for date in row[3:]) == shown


@pytest.mark.parametrize("name", named_queries())
@pytest.mark.parametrize("graph", ["archive", "foreign"])
def test_a_named_query_with_no_rows_says_why(archive, tmp_path, name, graph):
    people = "<urn:ann> <{0}label> 'ann' . <urn:bob> <{0}label> 'bob' .".format("http://www.w3.org/2000/01/rdf-schema#")
    (tmp_path / "other.ttl").write_text(people, encoding="utf-8")
    values = {"person": "ann", "first": "ann", "second": "bob", "year": 1800}
    given = {parameter: values[parameter] for parameter in parameters_of(named_queries()[name])}
    result = crmweave.query(archive() if graph == "archive" else tmp_path / "other.ttl", name=name, parameters=given)
    assert not result
    assert result.note.endswith(".")


def test_the_reason_for_no_rows_stays_out_of_the_table(tmp_path):
    (tmp_path / "other.trig").write_text(FOREIGN, encoding="utf-8")
    done = run("query", tmp_path / "other.trig", "--name", "network", "--format", "csv")
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 1)
    assert "needs an archive, or a graph that crmweave built" in done.stderr
