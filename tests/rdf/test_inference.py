import os
from collections import Counter

import owlrl
import pytest
from rdflib import OWL, RDF, RDFS, Graph, Literal

import crmweave
from archives import BASE, CAST, CRM, EXAMPLE, ROOT, iri, item, run
from crmweave.rdf.closure import closure_text

# Each pair is linked from both of its ends' blocks, by properties that entail each other or the same thing.
TANGLED = """
    ann,married to,bob,1900
    bob,married to,ann,1910
    ann,child of,bob,,,,Father
    bob,child of,ann
    ann,member of,club,1920,1930,Chair
    ann,built,boat,1900
    ann,captain of,boat
    ann,took part in,fair
    photo,depicts,book
    book,about,photo
    photo,similar to,book
    book,part of,box
    boat,named for,ann
    ann,resided at,mill
    town,part of,land
    land,located at,town
    cy,married to,cy
"""
FOREIGN = f"""
    @prefix crm: <{CRM}> . @prefix : <{BASE}> . @prefix rdfs: <{RDFS}> . @prefix owl: <{OWL}> .
    :Sailor rdfs:subClassOf :Worker . :Worker rdfs:subClassOf crm:E21_Person, :Sailor .
    crm:E39_Actor rdfs:subClassOf :Agent .
    :steered rdfs:subPropertyOf crm:P14i_performed ; owl:inverseOf :steeredBy .
    :knows a owl:SymmetricProperty . :trusts rdfs:subPropertyOf :knows .
    :ann a :Sailor ; :trusts :bob, "nobody" . :voyage :steeredBy :ann ; crm:P7_took_place_at :bob .
"""


def said_of(subjects, graph):
    """OWL also says that everything is a Thing, and the same as itself."""
    return {(s, p, o) for s, p, o in graph if s in subjects and p != OWL.sameAs and o != OWL.Thing}


def closed_by_owlrl(data):
    graph = Graph().parse(ROOT / "ontology/crm.ttl").parse(ROOT / "ontology/crm-pc.ttl") + data
    graph.remove((None, RDFS.domain, None)).remove((None, RDFS.range, None))
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return graph


def everything(source, **options):
    result = crmweave.query(source, "CONSTRUCT WHERE { ?s ?p ?o }", **options)
    return Graph().parse(data=result.serialize("turtle"))


def repeats(path):
    return [line for line, times in Counter(path.read_text(encoding="utf-8").split("\n")).items() if times > 1 and line]


def test_the_shipped_closure_is_current():
    assert (ROOT / "ontology/closure.json").read_text(encoding="utf-8") == closure_text() + "\n"


def test_a_build_gives_what_owlrl_gives_and_no_triple_twice(archive, tmp_path):
    folder, output = archive(CAST, TANGLED), tmp_path / "inferred.nt"
    plain = crmweave.build(folder, base=BASE, validate=False).graph
    built = crmweave.build(folder, output, base=BASE, validate=False, infer=True)
    nodes = {node for node in plain.subjects() if not str(node).startswith((f"{BASE}relation/", f"{BASE}field/"))}
    assert said_of(nodes, built.graph) == said_of(nodes, closed_by_owlrl(plain))
    assert repeats(output) == []
    assert built.triples == len(built.graph) > len(plain)
    assert set(everything(folder, base=BASE, infer=True)) == set(built.graph)


def test_a_foreign_graph_gets_what_owlrl_gives_by_its_own_axioms_too(tmp_path):
    (path := tmp_path / "foreign.ttl").write_text(FOREIGN)
    nodes, found = {iri("ann"), iri("bob"), iri("voyage")}, everything(path, infer=True)
    assert said_of(nodes, found) == said_of(nodes, closed_by_owlrl(Graph().parse(path)))
    assert {(iri("voyage"), CRM.P11_had_participant, iri("ann")), (iri("ann"), RDF.type, iri("Agent"))} < set(found)
    assert (iri("ann"), iri("knows"), Literal("nobody")) in found
    assert list(found.objects(iri("bob"), RDF.type)) == []  # though the range of P7 is a place


def test_a_bidirectional_type_holds_both_ways_and_another_does_not(archive):
    graph = crmweave.build(archive(CAST, "ann,married to,bob\ncy,child of,ann"), base=BASE, infer=True).graph
    assert set(graph[: iri("relation/married-to") :]) == {(item("ann"), item("bob")), (item("bob"), item("ann"))}
    assert set(graph[: iri("relation/child-of") :]) == {(item("cy"), item("ann"))}


def test_the_bytes_are_the_same_in_every_process(tmp_path):
    for seed in "12":
        output = tmp_path / f"{seed}.nt"
        run("build", EXAMPLE, "-o", output, "--infer", "--no-validate", env=os.environ | {"PYTHONHASHSEED": seed})
    assert (tmp_path / "1.nt").read_bytes() == (tmp_path / "2.nt").read_bytes()
    assert repeats(tmp_path / "1.nt") == []


def test_validation_sees_the_graph_without_inference(archive):
    folder = archive(CAST, "ann,married to,boat")
    findings = crmweave.build(folder, base=BASE, infer=True).report.findings
    assert findings == crmweave.build(folder, base=BASE).report.findings
    assert [finding.details["end"] for finding in findings if finding.kind == "rule"] == ["target"]


def test_related_items_are_the_same_with_inference():
    plain, inferred = (crmweave.load(EXAMPLE, infer=infer) for infer in (False, True))
    names = [found.identifier for found in crmweave.search(plain)]
    assert [r.as_dict() for r in crmweave.related(inferred, *names)] == [
        r.as_dict() for r in crmweave.related(plain, *names)
    ]


def test_a_dataset_loaded_without_inference_cannot_be_asked_with_it(archive):
    with pytest.raises(crmweave.InputError, match=r"load\(source, infer=True\)"):
        crmweave.query(crmweave.load(archive()), "ASK {}", infer=True)
    assert crmweave.query(crmweave.load(archive(), infer=True), "ASK { ?s a crm:E39_Actor }", infer=True).boolean
