"""An archive is checked on a summary of its graph. The findings must be those of all shapes on the whole graph."""

import csv
import io
from contextlib import contextmanager

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from rdflib import SH, Graph

import crmweave
from archives import BASE, EXAMPLE, TYPES_HEADER, write_archive
from crm_cases import CASES, triples
from crmweave.export.temporary_files import private_folder
from crmweave.export.turtle import prefix_lines
from crmweave.inputs.reading import read_archive
from crmweave.mapping.mapper import Mapper
from crmweave.rdf.ontology import INVERSES, crm
from crmweave.rdf.terms import LABEL, TYPE
from crmweave.validation import checking, graph_index
from crmweave.validation.crm import GraphSummary, standard_shapes, term_shapes
from crmweave.validation.engines import ENGINES
from crmweave.validation.graph_file import graph_file

SEEDED = {"derandomize": True, "deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}


@contextmanager
def batches_of(size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(graph_index, "_BATCH", size)
        yield


def part_to_check(graph, batch=20_000):
    with private_folder() as folder, batches_of(batch):
        summary = GraphSummary(folder, checking._WATCHED).fill([triple] for triple in graph)
        return summary.part_to_check(lambda blocks, shapes: checking._run_on_blocks("fast", blocks, shapes))


def results_on(triples):
    with graph_file(checking._WATCHED) as graph:
        graph.fill([triples])
        return set(ENGINES["fast"](graph, prefix_lines() + standard_shapes() + term_shapes(graph)))


def misses_nothing(graph, batch=20_000):
    part = part_to_check(graph, batch)
    return part is None or results_on(part) == results_on(graph)


def test_the_summary_misses_no_failure_of_a_shipped_shape():
    """Each shape has a failing case there, so a new family of shapes that the summary does not cover is caught here."""
    some_of_each_family = {
        (frozenset(shape.partition("-")[0] for shape in case.fails), number % 25): case
        for number, case in enumerate(CASES)
        if case.fails
    }
    assert [case.turtle for case in some_of_each_family.values() if not misses_nothing(triples(case.turtle))] == []


MARRIAGE = triples("""
    :marriage a crm:E7_Activity ; crm:P2_has_type :kind ; crm:P14_carried_out_by :ann ; crm:P4_has_time-span :span .
    :one a crm:PC14_carried_out_by ; crm:P01_has_domain :marriage ; crm:P02_has_range :ann ;
        crm:P14.1_in_the_role_of :role .
    :other a crm:PC14_carried_out_by ; crm:P02_has_range :bob ; crm:P14.1_in_the_role_of :role .
    :marriage crm:P01i_is_domain_of :other .
    :kind a crm:E55_Type ; crm:P2_has_type :marker . :marker a crm:E55_Type ; rdfs:label "Relationship" .
    :ann a crm:E21_Person . :bob a crm:E39_Actor . :cy a crm:E74_Group . :role a crm:E55_Type .
    :span a crm:E52_Time-Span ; crm:P82a_begin_of_the_begin "1900-01-01"^^xsd:date ;
        crm:P82b_end_of_the_end "1910-01-01"^^xsd:date .
""")
NODES = st.sampled_from(sorted({subject for subject, _, _ in MARRIAGE}))
LINKS = sorted({predicate for _, predicate, _ in MARRIAGE if predicate in INVERSES})
CLASSES = sorted({value for _, predicate, value in MARRIAGE if predicate == TYPE} | {crm.E53_Place, "<urn:own>"})
DATE = "^^<http://www.w3.org/2001/XMLSchema#date>"
TEXTS = st.sampled_from(['"Relationship"', f'"1890-01-01"{DATE}', f'"1920-01-01"{DATE}', f'"1900-02-30"{DATE}'])
BOUNDS = st.sampled_from([crm.P82a_begin_of_the_begin, crm.P82b_end_of_the_end, crm.P81a_end_of_the_begin])
MORE = st.one_of(
    st.tuples(NODES, st.just(TYPE), st.sampled_from(CLASSES)),
    st.tuples(NODES, st.sampled_from([*LINKS, *map(INVERSES.get, LINKS)]), NODES | TEXTS),
    st.tuples(NODES, st.just(LABEL), TEXTS),
    st.tuples(st.just("<http://example.org/span>"), BOUNDS, TEXTS | NODES),
)


@pytest.mark.parametrize("batch", [1, 20_000])
def test_a_sound_relationship_passes_by_its_summary(batch):
    assert part_to_check(MARRIAGE, batch) == []


def test_of_a_graph_with_a_wrong_date_only_that_time_span_is_checked():
    late = triples("""
        :late crm:P82a_begin_of_the_begin "1920-01-01"^^xsd:date ; crm:P82b_end_of_the_end "1910-01-01"^^xsd:date .
    """)
    assert part_to_check(MARRIAGE + late) == late


@settings(max_examples=300, **SEEDED)
@given(
    st.sets(st.sampled_from(MARRIAGE), max_size=2),
    st.lists(MORE, max_size=2),
    st.sampled_from([1, 5, 99]),
    st.randoms(),
)
def test_the_summary_of_a_changed_graph_misses_nothing(lost, more, batch, chance):
    graph = list(dict.fromkeys(triple for triple in MARRIAGE + more if triple not in lost))
    chance.shuffle(graph)
    assert misses_nothing(graph, batch)


def test_the_example_archive_needs_no_check_of_its_whole_graph():
    blocks = Mapper(read_archive(EXAMPLE, None, None)).blocks()
    assert part_to_check([triple for block in blocks for triple in block]) == []


RULES = """
id,description,rule
1,Person,Type:^Reference;Subject:^People
2,Image,Type:^Image
3,Actor,@class:Actor
4,Person among people,@class:Person if other is Person
"""
NAMES = ("married to", "child of", "depicts", "member of", "created by", "knows")
ITEM = st.tuples(
    st.sampled_from(["Ann", "Bob", "Emma", ""]),
    st.sampled_from(["Reference", "Image", "Person", "Organization", "Place", "Event", ""]),
    st.sampled_from(["People", "People|Places", "Places", "Vessels", ""]),
    st.sampled_from(["", "1900", "1950-02-03", "circa 1800", "300 BCE"]),
    st.sampled_from(["", "1890", "1990-1980"]),
    st.sampled_from(["", "Ann", "Cy (printer)"]),
)
END = st.integers(0, 5)
LINK = st.tuples(END, st.sampled_from(NAMES), END, st.sampled_from(["", "1700", "1960"]), st.sampled_from(["", "1950"]))
RULE = st.sampled_from(["", "1", "2", "3", "4"])


def table(header, rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(","), *rows])
    return text.getvalue()


@settings(max_examples=25, phases=[Phase.generate], **SEEDED)  # shrinking would take minutes
@given(
    items=st.lists(ITEM, min_size=6, max_size=6),
    links=st.lists(LINK, min_size=4, max_size=12),
    rules=st.lists(st.tuples(RULE, RULE), min_size=len(NAMES), max_size=len(NAMES)),
    batch=st.sampled_from([1, 60, 20_000]),
)
def test_a_checked_build_finds_what_pyshacl_finds_in_the_written_file(tmp_path_factory, items, links, rules, batch):
    import pyshacl

    folder = tmp_path_factory.mktemp("archive")
    types = ((n, n, name, f"inverse of {name}", *rules[n], "", "", "", "") for n, name in enumerate(NAMES))
    source = write_archive(
        folder / "source",
        table("Identifier,Title,Type,Subject,Birth Date,Death Date,Creator", ((n, *i) for n, i in enumerate(items))),
        table("Source,Relationship,Target,Begin,End", links),
        table(TYPES_HEADER, types),
        RULES,
    )
    with batches_of(batch):
        report = crmweave.build(source, folder / "graph.nt", base=BASE).report
    shapes = crmweave.shapes(source, base=BASE)
    results = pyshacl.validate(Graph().parse(folder / "graph.nt"), shacl_graph=shapes)[1]
    facts = {"focus": SH.focusNode, "shape": SH.sourceShape}
    expected = {tuple(str(results.value(r, fact)) for fact in facts.values()) for r in results.objects(None, SH.result)}
    assert {tuple(map(each.details.get, facts)) for each in report.findings if "shape" in each.details} == expected
    with checking.graph_to_check() as whole:
        archive = read_archive(source, BASE, None)
        assert report == checking.Checking().report(whole.fill(Mapper(archive).blocks()), archive)
