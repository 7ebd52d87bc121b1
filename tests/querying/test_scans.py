"""A named query with many rows gets another plan, and must give the same answer."""

import pytest

import crmweave
from archives import EXAMPLE
from crmweave.querying import scans
from crmweave.querying.named_queries import for_graph, named_query

ITEMS = """
    Identifier,Title,Title@fr,Type,Creator,Creator Role,Date
    ann,Ann,Anne,Person,,,
    bob,,Robert,Person,,,
    cy,Cy,,Person,,,
    club,The Club,,Organization,,,
    print,A Print,,Print,Ann;Cy,Engraver;Printer,1820
    book,A Book,,Book,Cy,Author,
"""
TIES = """
    ann,married to,bob,1820,about 1850,Wife,Husband
    ann,married to,bob,1855,,,
    bob,married to,ann,1820
    cy,apprentice of,ann
    cy,member of,club,1830,1840,Treasurer
    bob,member of,club
"""


@pytest.mark.parametrize("name", ["roles", "relationships", "all-relationships", "network"])
@pytest.mark.parametrize("source", ["the example", "languages and makers"])
def test_the_answer_is_the_same(archive, monkeypatch, name, source):
    dataset = crmweave.load(EXAMPLE if source == "the example" else archive(ITEMS, TIES))
    store, expected = dataset._catalogue.store, crmweave.query(dataset, name=name).serialize("tsv")
    usual = for_graph(named_query(name), store)
    monkeypatch.setattr(scans, "_FEWEST_ROWS", 0)
    monkeypatch.setattr(scans, "_LABELS_PER_ROW", 1000)
    assert for_graph(named_query(name), store) != usual
    assert crmweave.query(dataset, name=name).serialize("tsv") == expected
    assert expected.count("\n") > 3
