"""`related` loads only the properties that it reads, and must answer as it does from the whole graph."""

import pytest

import crmweave
from archives import CRM, EXAMPLE
from crmweave.api.loading import catalogue_of
from crmweave.querying.cache.stored import Part

ITEMS = """
    Identifier,Title,Type,Subject,Creator,Birthplace,Owner,Public,Item > parent,Item > order
    ann,Ann Lée,Person,,,Saltby,,1,,
    bob,Bob Quill,Person,,,,,1,,
    cy,Cy Marsh,Person,,,Saltby,,0,,
    town,Saltby,Village,,,,,1,,
    mill,The Mill,Reference,Structures;Businesses,,,,1,,
    album,Album,Set,,,,,1,,
    quilt,Quilt,Textile,,"Lée, Ann",,The Mill,1,album,2
    copy,Zebra,Painting,,After Bob Quill,,,1,album,1
    rug,Rug,Textile,,Cy Marsh,,,1,,
"""
TIES = """
    ann,married to,bob,1820,about 1850,Wife,Husband
    bob,married to,ann
    cy,child of,ann
    ann,employed by,mill,1810
"""
SOURCES = {
    "the example": lambda archive: EXAMPLE,
    "fields": lambda archive: archive(ITEMS, TIES),
    "titles": lambda archive: archive(ITEMS, TIES, settings='[title_relationships]\nCreator = "Created"'),
}


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CRMWEAVE_CACHE", str(tmp_path / "cache"))


def comparable(answers):
    """A store in memory gives its rows in another order than one on disk."""
    return [(answer.as_dict(), set(answer.family), len(answer.queries)) for answer in answers]


@pytest.mark.parametrize("include_private", [False, True])
@pytest.mark.parametrize("name", SOURCES)
def test_every_answer_is_that_of_the_whole_graph(archive, name, include_private):
    source = SOURCES[name](archive)
    whole = crmweave.load(source, include_private=include_private)
    identifiers = [item.identifier for item in crmweave.search(whole)]
    answers = crmweave.related(source, *identifiers, include_private=include_private)
    assert comparable(answers) == comparable(crmweave.related(whole, *identifiers))
    assert sum(bool(answer.groups) for answer in answers) > 5


@pytest.mark.parametrize("name", SOURCES)
def test_every_query_that_is_sent_has_the_same_rows_in_the_whole_graph(archive, name, monkeypatch):
    source = SOURCES[name](archive)
    part = catalogue_of(source, None, None, False, part=Part(is_built=True)).store
    dataset = crmweave.load(source)
    identifiers = [item.identifier for item in crmweave.search(crmweave.load(source))]  # `dataset` is asked nothing yet
    whole, sent = dataset._catalogue.store, {}
    rows = whole.rows
    monkeypatch.setattr(whole, "rows", lambda query: sent.setdefault(query, rows(query)))
    crmweave.related(dataset, *identifiers)
    with pytest.raises(crmweave.InputError):
        crmweave.related(dataset, "nobody")
    assert len(sent) > 20
    for query, found in sent.items():
        compared = len if "LIMIT 1" in query else sorted
        assert compared(part.rows(query)) == compared(found), query
    assert not part.query(f"ASK {{ ?name <{CRM.P190_has_symbolic_content}> ?text }}")


@pytest.mark.parametrize(
    "criteria",
    [{}, {"title": "lee"}, {"any": True}, {"none": True}, {"has": "married to"}, {"has_not": "employed by"},
     {"type": "Person"}, {"subject": "Businesses"}],
)  # fmt: skip
def test_a_search_finds_what_it_finds_in_the_whole_graph(archive, criteria):
    source = archive(ITEMS, TIES)
    crmweave.related(source, "ann")
    assert crmweave.search(source, **criteria) == crmweave.search(crmweave.load(source), **criteria) != []


def test_lines_stay_whole_wherever_a_batch_ends(monkeypatch):
    everything = "SELECT ?s ?p ?o { ?s ?p ?o } ORDER BY ?s ?p ?o"
    dataset = crmweave.load(EXAMPLE)
    expected = crmweave.query(dataset, everything).serialize("tsv")
    text = crmweave.query(dataset, "CONSTRUCT WHERE { ?s ?p ?o }").serialize("nt").encode()
    monkeypatch.setattr("crmweave.querying.store.EmbeddedStore._batch_bytes", 5000)
    store = dataset._catalogue.store
    store.oxigraph.clear()
    with store.loading() as file:
        file.writelines(text[start : start + 777] for start in range(0, len(text), 777))
    assert crmweave.query(dataset, everything).serialize("tsv") == expected
