import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdflib import RDFS

from archives import CRM, iri, item, texts
from crmweave.values import media
from crmweave.values.phrases import phrase

MADE_BY = CRM.P108i_was_produced_by / CRM.P32_used_general_technique / RDFS.label
MADE_OF = CRM.P45_consists_of / RDFS.label
STATEMENT = CRM.P67i_is_referred_to_by / CRM.P190_has_symbolic_content


@pytest.mark.parametrize(
    ("text", "materials", "techniques"),
    [
        ("Oil on canvas", "oil, canvas", ""),
        ("Etching and aquatint on ivory wove paper", "wove paper", "etching, aquatint"),
        ("Watercolour on ivory", "watercolour, ivory", ""),
        ("Gelatin silver prints", "", "Gelatin silver prints"),
        ("Gold-toned albumen silver print from glass negative", "", "albumen silver print"),
        ("Bone black and lead white on panel", "panel", ""),
        ("Oil on canvas, transferred from wood", "oil, canvas", ""),
        ("Marble, formerly gilded", "marble", ""),
        ("Wax in a wooden frame with glass front", "wax", ""),
        ("Framed oil painting", "oil", "painting"),
        ("Felt-tipped pen on paper", "felt-tipped pen, paper", ""),
        ("Imitation leather on wood", "wood", ""),
        ("Pastel on paper in a gilded oak frame", "pastel, paper", ""),
        ("Oil on tin (?)", "oil", ""),
        ("Bronze or copper", "", ""),
        ("Color lithograph on zinc", "", "color lithograph"),
        ("Wood engraving", "", "Wood engraving"),
        ("Bronze (metal)", "bronze", ""),
        ("It was lost", "", ""),
        ("Huile sur toile", "huile, toile", ""),
        ("or, argent doré", "or, argent", "doré"),
        ("Öl auf Leinwand", "Öl, Leinwand", ""),
        ("Oleo sobre lienzo", "oleo, lienzo", ""),
        ("acquaforte su carta", "carta", "acquaforte"),
        ("olieverf op paneel", "olieverf, paneel", ""),
    ],
)
def test_a_medium_gives_what_the_work_is_made_of_and_no_more(text, materials, techniques):
    assert (", ".join(media.materials(text)), ", ".join(media.techniques(text))) == (materials, techniques)


def test_a_medium_is_a_statement_too(graph):
    built = graph("Identifier,Type,Medium\n1,Print,Etching on paper", settings='[fields]\nMedium = "medium"')
    found = [texts(built, item("1"), path) for path in (STATEMENT, MADE_OF, MADE_BY)]
    assert found == [["Etching on paper"], ["paper"], ["etching"]]


def test_a_column_of_materials_keeps_unknown_ones_and_holds_no_technique(graph):
    values = ["Brass", "Red granite", "Oak, Tagua, turned", "Etching", "unknown"]
    built = graph([["Identifier", "Type", "Material"], *([str(n), "Object", v] for n, v in enumerate(values))])
    found = [sorted(texts(built, item(str(n)), MADE_OF)) for n in range(5)]
    assert found == [["Brass"], ["Red granite", "granite"], ["Tagua", "oak"], [], []]
    assert built.value(item("0"), CRM.P45_consists_of) == iri("type/material/brass")
    assert texts(built, item("3"), MADE_BY) == ["Etching"]


PIECES = st.sampled_from(["oil", "Öl", "on", "paper", "etching", "or", "frame", "(", ")", "?", ",", ";", "-", "gold"])


@given(
    st.lists(PIECES | st.text(max_size=4), max_size=9).map(" ".join),
    st.sampled_from(["medium", "material", "technique"]),
)
def test_each_term_stands_in_the_text_once_and_is_of_one_kind(text, column):
    labels = [" ".join(phrase(label)) for label in (*media.materials(text, column), *media.techniques(text, column))]
    assert len(set(labels)) == len(labels)
    assert all(label and label in " ".join(phrase(text)) for label in labels)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("Screenprint, 5 colors on Beige American Etching Paper", {"screenprint", "paper"}),
        ("Graphite on pastel paper", {"graphite", "paper"}),
        ("Ink on charcoal laid paper", {"ink", "laid paper"}),
        ("Drawing pencil on pastel board", {"pencil", "board"}),
        ("Watercolor pencil on paper", {"watercolor", "pencil", "paper"}),
        ("Etching/paper", {"etching", "paper"}),
        ("Painted paper", {"painted", "paper"}),
    ],
)
def test_what_a_paper_or_a_tool_is_sold_for_was_not_used(text, terms):
    assert {label.lower() for label in (*media.materials(text), *media.techniques(text))} == terms
