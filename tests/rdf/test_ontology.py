import re

import pytest
from rdflib import OWL, RDF, RDFS, Graph

import crmweave
from archives import CRM, CW, EXAMPLE, ROOT

FACTS = (RDF.type, RDFS.subClassOf, RDFS.subPropertyOf, RDFS.domain, RDFS.range, OWL.inverseOf, CRM.P04_represents)


def facts_by_term(graph):
    terms = {term for term in graph.subjects() if term.startswith(CRM) and str(term) != str(CRM)}
    return {term: {fact: set(graph.objects(term, fact)) for fact in FACTS} for term in terms}


@pytest.mark.parametrize(
    ("ours", "theirs", "count"),
    [("crm.ttl", "CIDOC_CRM_v7.1.3.rdf", 385), ("crm-pc.ttl", "CIDOC_CRM_v7.1.3_PC.rdf", 39)],
)
def test_the_ontology_agrees_with_the_official_rdfs_term_by_term(shared, ours, theirs, count):
    official = facts_by_term(Graph().parse(shared / "crm" / theirs))
    assert len(official) == count
    assert facts_by_term(Graph().parse(ROOT / "ontology" / ours)) == official


def test_every_term_of_our_own_in_a_graph_is_defined():
    defined = set(Graph().parse(ROOT / "ontology/crmweave.ttl").subjects())
    graph = crmweave.build(EXAMPLE, include_private=True, validate=False).graph
    used = {term for triple in graph for term in triple if re.match(f"{CW}.", term)}
    assert len(used) > 20
    assert used <= defined
