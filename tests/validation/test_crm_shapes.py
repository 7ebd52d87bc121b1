"""Every shipped shape has graphs that pass and fail it, and three engines judge them alike."""

from collections import defaultdict

import pytest
from benchmarks import jena
from rdflib import SH, Graph

from crm_cases import CASES, EX, triples
from crmweave.export.turtle import prefix_lines
from crmweave.rdf.terms import PREFIXES, by_subject, sh
from crmweave.shipped import shipped
from crmweave.validation.crm import WATCHED, observations, standard_shapes, term_shapes
from crmweave.validation.crm.generator import crm_shapes
from crmweave.validation.engines import ENGINES
from crmweave.validation.graph_file import graph_file

EXPECTED = {case.turtle: case.fails for case in CASES if case.fails}


@pytest.fixture(scope="module")
def cases():
    with graph_file(WATCHED) as graph:
        yield graph.fill(triples(case.turtle, f"{EX}{number}/") for number, case in enumerate(CASES))


def shapes_for(graph):
    return prefix_lines() + standard_shapes() + term_shapes(graph)


def by_case(results):
    failed = defaultdict(set)
    for focus, shape in results:
        case = CASES[int(focus.strip("<>").removeprefix(EX).partition("/")[0])]
        failed[case.turtle].add(shape.strip("<>").removeprefix(PREFIXES["cw"]))
    return dict(failed)


def test_the_shipped_shapes_are_those_that_the_ontology_gives():
    assert shipped("shapes/crm.ttl").read_text(encoding="utf-8") == crm_shapes()


def test_every_shape_that_can_give_a_result_has_a_name_a_message_and_a_passing_and_a_failing_graph():
    shapes = Graph().parse(data=prefix_lines() + standard_shapes(), format="turtle")
    targeted = {shape for shape, predicate, _ in shapes if predicate.startswith(f"{SH}target")}
    # cw:DateOrder only holds cw:BeginsBeforeEnd, and a sibling that cannot fail.
    names = {shape.fragment for shape in targeted} ^ {"DateOrder", "BeginsBeforeEnd"}
    assert names == {shape.fragment for shape in shapes.subjects(SH.message)}
    assert names == {shape for case in CASES for shape in case.passes}
    assert names == {shape for case in CASES for shape in case.fails if not shape.startswith("No")}


@pytest.mark.parametrize("engine", ENGINES)
def test_each_graph_fails_just_the_shapes_that_it_should(cases, engine):
    assert by_case((r.focus, r.shape) for r in ENGINES[engine](cases, shapes_for(cases))) == EXPECTED


def test_jena_agrees(cases, tmp_path):
    try:
        engine = jena.find()
    except jena.JenaUnavailable as reason:
        pytest.skip(str(reason))
    (tmp_path / "shapes.ttl").write_text(shapes_for(cases), encoding="utf-8")
    report = by_subject(triples(engine.validate(cases.path, tmp_path / "shapes.ttl")))
    results = (facts for facts in report.values() if sh.focusNode in facts)
    assert by_case((facts[sh.focusNode][0], facts[sh.sourceShape][0]) for facts in results) == EXPECTED


def test_each_failing_graph_is_explained_once(cases):
    seen = observations(ENGINES["fast"](cases, shapes_for(cases)), cases)
    assert by_case((o.focus, o.shape) for o in seen).keys() == EXPECTED.keys()
    assert len(seen) == sum(bool(case.fails) for case in CASES)
