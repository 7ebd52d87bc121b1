import pytest
from hypothesis import given
from hypothesis import strategies as st

from crmweave.sources.field_names import field_name

SPELLINGS = {
    "Title": ["TITLE", " title ", "dc:title", "dcterms:Title", "dc.title", "Dublin Core : Title"],
    "Creator": ["item - Dublin Core - Creator", "http://purl.org/dc/elements/1.1/creator"],
    "Birth Date": ["Item Type Metadata:Birth Date", "birth_date", "foaf:birthday", "schema:birthDate"],
    "Is Part Of": ["dcterms:isPartOf", "https://purl.org/dc/terms/isPartOf"],
    "Date Issued": ["dcterms:issued", "dc.date.issued"],
    "Item Type": ["itemType", "item_type"],
    "File": ["Files", "Media url", "o:media[file]"],
    "Hull Number": ["Item Type Metadata:Hull Number"],
}


@pytest.mark.parametrize(("name", "spellings"), SPELLINGS.items())
def test_a_field_has_one_spelling(name, spellings):
    assert {field_name(spelling) for spelling in spellings} == {name}


@pytest.mark.parametrize("name", ["Artist", "created", "Note: internal", "Occupants - Residents", "File #", "dc:"])
def test_an_unknown_name_keeps_its_spelling(name):
    assert field_name(name) == name


@given(st.lists(st.sampled_from(["dc", "Item", "o", ":", ".", " - ", " ", "title", "created"]) | st.text(max_size=3)))
def test_a_name_is_settled_after_one_pass(parts):
    name = field_name("".join(parts))
    assert field_name(name) == name
