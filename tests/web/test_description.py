"""What the dataset says of itself, and its downloads."""

import gzip
from io import BytesIO
from xml.etree import ElementTree

import pytest
from pyoxigraph import RdfFormat, parse
from rdflib import DCAT, DCTERMS, VOID, URIRef

import crmweave
from archives import BASE, EXAMPLE, iri, texts
from crmweave.api.loading import catalogue_of
from crmweave.export.rdflib_graph import rdflib_graph
from crmweave.web import description
from crmweave.web.downloads import DOWNLOADS

CC0 = "https://creativecommons.org/publicdomain/zero/1.0/"


def catalogue(source):
    return catalogue_of(source, BASE, None, False)


def download(source, name):
    DOWNLOADS[name](catalogue(source), file := BytesIO())
    return file.getvalue()


def locations(xml):
    return [element.text for element in ElementTree.fromstring(xml).iterfind(".//{*}loc")]


def test_the_counts_are_those_of_build():
    built, facts = crmweave.build(EXAMPLE, base=BASE, validate=False), description.summary(catalogue(EXAMPLE))
    assert (facts.items, facts.relationships, facts.triples) == (built.items, built.relationships, built.triples)


@pytest.mark.parametrize("infer", [False, True])
def test_a_repeat_counts_and_the_other_direction_does_not(archive, infer):
    source = archive(relationships="ann,married to,bob,1900\nbob,married to,ann,1920\ncy,married to,ann")
    assert description.summary(catalogue(crmweave.load(source, base=BASE, infer=infer))).relationships == 3


@pytest.mark.parametrize(("served", "endpoints"), [(True, [f"{BASE}sparql"]), (False, [])])
def test_void_and_dcat_give_licence_dumps_and_endpoint(served, endpoints):
    graph, dataset = rdflib_graph([description.void(catalogue(EXAMPLE), served)]), iri("dataset")
    dumps = [f"{BASE}downloads/archive.nt.gz", f"{BASE}downloads/archive.ttl.gz"]
    assert graph.value(dataset, DCTERMS.license) == URIRef(CC0)
    assert texts(graph, dataset, DCTERMS.title) == ["The Darwins and the Wedgwoods"]
    assert texts(graph, dataset, VOID.dataDump) == texts(graph, dataset, DCAT.distribution / DCAT.downloadURL) == dumps
    assert texts(graph, dataset, VOID.sparqlEndpoint) == endpoints


def test_an_archive_with_no_settings_is_still_described(archive):
    markup = description.schema_org(catalogue(archive()), served=False)
    assert markup["description"] == "Archive: 13 items and 0 relationships, as CIDOC CRM linked data."
    assert "license" not in markup


@pytest.mark.parametrize(
    ("name", "syntax"), [("archive.ttl.gz", RdfFormat.TURTLE), ("archive.nt.gz", RdfFormat.N_TRIPLES)]
)
def test_a_dump_is_the_graph_that_build_writes(archive, tmp_path, name, syntax):
    rows = [["Identifier", "Title", "Date"], ["a b", 'Ends . \nwith "quotes" \\ \u2028 .\n x', "44 BCE"]]
    for source in (EXAMPLE, archive(rows)):
        crmweave.build(source, tmp_path / "built.nt", base=BASE, validate=False)
        assert set(parse(gzip.decompress(download(source, name)), syntax)) == set(parse(path=tmp_path / "built.nt"))
        assert download(tmp_path / "built.nt", name) == download(source, name)


def test_the_shapes_are_those_of_the_shapes_command(tmp_path):
    crmweave.shapes(EXAMPLE, tmp_path / "shapes.ttl", base=BASE)
    assert download(EXAMPLE, "shapes.ttl") == (tmp_path / "shapes.ttl").read_bytes()


def test_a_large_sitemap_is_cut_up_under_an_index(archive, monkeypatch):
    three = catalogue(archive("Identifier,Title\n1,a\n2,b\n3&,c"))
    urls = [BASE, f"{BASE}1", f"{BASE}2", f"{BASE}3&"]
    assert locations(description.sitemap_files(three, BASE.__add__)["sitemap.xml"]) == urls
    monkeypatch.setattr(description, "_MOST_IN_A_SITEMAP", 3)
    assert {name: locations(xml) for name, xml in description.sitemap_files(three, BASE.__add__).items()} == {
        "sitemap.xml": [f"{BASE}sitemap-1.xml", f"{BASE}sitemap-2.xml"],
        "sitemap-1.xml": urls[:3],
        "sitemap-2.xml": urls[3:],
    }
