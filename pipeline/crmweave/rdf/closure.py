"""Closes the ontology with owlrl. That takes seconds, so the result is shipped. After a change to ontology/:

python -m crmweave.rdf.closure > ontology/closure.json
"""

import json

import owlrl  # type: ignore[import-untyped]
from rdflib import RDF, RDFS, Graph, Namespace, URIRef

from crmweave.rdf.terms import PREFIXES
from crmweave.shipped import shipped

_PROBE = Namespace("urn:probe:")


def closure_text() -> str:
    """What follows from each term, as JSON. `^` marks a property that holds from the value to the subject."""
    graph = Graph()
    for name in ("crm.ttl", "crm-pc.ttl"):
        graph.parse(shipped(f"ontology/{name}"))
    # From these, a wrong link would give its ends the classes that make it look right.
    graph.remove((None, RDFS.domain, None))
    graph.remove((None, RDFS.range, None))
    classes, properties = (_names(list(graph.subjects(RDF.type, kind))) for kind in (RDFS.Class, RDF.Property))
    crm = Namespace(PREFIXES["crm"])
    # Each term is used once, on nodes of its own, to see what owlrl makes of that.
    for name in classes:
        graph.add((_PROBE[name], RDF.type, crm[name]))
    for name in properties:
        graph.add((_PROBE[name], crm[name], _PROBE[f"{name}/value"]))
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    follows = {name: _names(list(graph.objects(_PROBE[name], RDF.type))) for name in classes}
    for name in properties:
        subject, value = _PROBE[name], _PROBE[f"{name}/value"]
        backward = _names(list(graph.predicates(value, subject)))
        follows[name] = [*_names(list(graph.predicates(subject, value))), *(f"^{other}" for other in backward)]
    lines = (f'  "{name}": {json.dumps([o for o in others if o != name])}' for name, others in follows.items())
    return "{\n" + ",\n".join(lines) + "\n}"


def _names(terms: list[object]) -> list[str]:
    iris = (str(term) for term in terms if isinstance(term, URIRef))
    return sorted(iri.removeprefix(PREFIXES["crm"]) for iri in iris if iri.startswith(PREFIXES["crm"]))


if __name__ == "__main__":
    print(closure_text())
