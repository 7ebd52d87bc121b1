"""How the dataset describes itself to catalogues and search engines."""

from collections.abc import Callable, Iterable, Iterator
from html import escape
from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

from crmweave.querying.catalogue import Catalogue
from crmweave.querying.templates import iri, sparql
from crmweave.rdf import terms
from crmweave.rdf.terms import PREFIXES, TYPE, Block, Node, Triple, dcterms, integer, is_web_address, literal
from crmweave.web.downloads import DUMPS, SHAPES
from crmweave.words import counted

_MOST_IN_A_SITEMAP = 50_000
_GZIP = "application/gzip"


class Summary(NamedTuple):
    """`description` and `licence` are empty if the settings give none. `types` counts relationship types."""

    title: str
    description: str
    licence: str
    items: int
    relationships: int
    triples: int
    types: int


_summaries: WeakKeyDictionary[Catalogue, Summary] = WeakKeyDictionary()
_counting = Lock()


def summary(catalogue: Catalogue) -> Summary:
    """Counting reads the whole graph, so it is done once, however many visitors ask at the same time."""
    with _counting:
        if catalogue not in _summaries:
            _summaries[catalogue] = _count(catalogue)
        return _summaries[catalogue]


def _count(catalogue: Catalogue) -> Summary:
    rows, relations = catalogue.store.rows, catalogue.relations.values()
    title, description, licence = rows(sparql("dataset-words", dataset=iri(f"{catalogue.base}dataset")))[0]
    items, repeats, triples = map(int, rows(sparql("count-dataset", base=literal(catalogue.base)))[0])
    pairs = sum(
        int(rows(sparql("count-pairs", relation=r.node, bidirectional=str(r.bidirectional).lower()))[0][0])
        for r in relations
    )
    return Summary(title or "Archive", description, licence, items, pairs + repeats, triples, len(relations))


def _in_words(facts: Summary) -> str:
    """DCAT profiles and search engines both demand a description."""
    counts = f"{counted(facts.items, 'item')} and {counted(facts.relationships, 'relationship')}"
    return facts.description or f"{facts.title}: {counts}, as CIDOC CRM linked data."


def _dcat(name: str) -> Node:
    return f"<http://www.w3.org/ns/dcat#{name}>"


def _media_type(name: str) -> Node:
    return f"<https://www.iana.org/assignments/media-types/{name}>"


def void(catalogue: Catalogue, served: bool) -> Block:
    """VoID and DCAT. Only a site that is `served` has a SPARQL endpoint."""
    return list(_void(catalogue.base, summary(catalogue), served))


def _void(base: str, facts: Summary, served: bool) -> Iterator[Triple]:
    node, void = iri(f"{base}dataset"), terms.void
    licence = iri(facts.licence) if is_web_address(facts.licence) else literal(facts.licence)
    yield node, TYPE, void.Dataset
    yield node, TYPE, _dcat("Dataset")
    yield node, dcterms.title, literal(facts.title)
    yield node, dcterms.description, literal(_in_words(facts))
    if facts.licence:
        yield node, dcterms.license, licence
    yield node, _dcat("landingPage"), iri(base)
    yield node, dcterms.conformsTo, iri(f"{base}downloads/{SHAPES}")
    yield node, void.uriSpace, literal(base)
    yield node, void.vocabulary, iri(PREFIXES["crm"])
    yield node, void.entities, integer(facts.items)
    yield node, void.triples, integer(facts.triples)
    for name, format_ in DUMPS.items():
        file, distribution = iri(f"{base}downloads/{name}"), iri(f"{base}dataset#{format_.name}")
        yield node, void.dataDump, file
        yield node, _dcat("distribution"), distribution
        yield distribution, TYPE, _dcat("Distribution")
        yield distribution, _dcat("accessURL"), file
        yield distribution, _dcat("downloadURL"), file
        yield distribution, _dcat("mediaType"), _media_type(format_.media_type)
        yield distribution, _dcat("compressFormat"), _media_type(_GZIP)
        if facts.licence:
            yield distribution, dcterms.license, licence
    if served:
        endpoint, service = iri(f"{base}sparql"), iri(f"{base}dataset#sparql")
        yield node, void.sparqlEndpoint, endpoint
        yield service, TYPE, _dcat("DataService")
        yield service, _dcat("endpointURL"), endpoint
        yield service, _dcat("servesDataset"), node


def schema_org(catalogue: Catalogue, served: bool) -> dict[str, object]:
    """JSON-LD for the home page."""
    base, facts = catalogue.base, summary(catalogue)
    places = {f"{base}downloads/{name}": f"{format_.media_type}+gzip" for name, format_ in DUMPS.items()}
    if served:
        places[f"{base}sparql"] = "application/sparql-query"
    return {
        "@context": "https://schema.org/",
        "@type": "Dataset",
        "@id": f"{base}dataset",
        "url": base,
        "name": facts.title,
        "description": _in_words(facts),
        **({"license": facts.licence} if facts.licence else {}),
        "distribution": [
            {"@type": "DataDownload", "contentUrl": url, "encodingFormat": kind} for url, kind in places.items()
        ],
    }


def sitemap_files(catalogue: Catalogue, url_of: Callable[[str], str], root: str = "") -> dict[str, str]:
    """By file name. `url_of` gives the full address of an identifier's page; `root` is the home page's."""
    root = root or catalogue.base
    urls = [root, *map(url_of, sorted({row[0] for row in catalogue.store.rows(sparql("items"))}))]
    if len(urls) <= _MOST_IN_A_SITEMAP:
        return {"sitemap.xml": _sitemap("urlset", "url", urls)}
    parts = {
        f"sitemap-{number}.xml": _sitemap("urlset", "url", urls[start : start + _MOST_IN_A_SITEMAP])
        for number, start in enumerate(range(0, len(urls), _MOST_IN_A_SITEMAP), 1)
    }
    return {"sitemap.xml": _sitemap("sitemapindex", "sitemap", (root + name for name in parts)), **parts}


def _sitemap(whole: str, entry: str, urls: Iterable[str]) -> str:
    entries = "".join(f"<{entry}><loc>{escape(url)}</loc></{entry}>\n" for url in urls)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<{whole} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{entries}</{whole}>\n'
    )
