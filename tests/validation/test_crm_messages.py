"""What the CRM checks say, and how many nodes they say it of."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crm_cases import ACTOR, MARRIAGE, PART, ROLE, span, triples, typed
from crmweave.export.turtle import prefix_lines
from crmweave.rdf.ontology import FACTS, crm
from crmweave.rdf.terms import PREFIXES
from crmweave.shipped import shipped_toml
from crmweave.validation.crm import WATCHED, checked, current_term, observations, standard_shapes, term_shapes
from crmweave.validation.engines import ENGINES
from crmweave.validation.graph_file import graph_file

CRM, ERLANGEN = PREFIXES["crm"], "http://erlangen-crm.org/current/"


def observed(turtle):
    with graph_file(WATCHED) as graph:
        graph.fill([triples(turtle, "x:")])
        return observations(ENGINES["fast"](graph, prefix_lines() + standard_shapes() + term_shapes(graph)), graph)


def counts(turtle):
    with graph_file(WATCHED) as graph:
        return list(checked(graph.fill([triples(turtle)])).values())


@pytest.mark.parametrize(
    ("turtle", "advice"),
    [
        (":a a crm:E21_Persn", "Did you mean E21_Person?"),
        (":a a crm:E21", "Did you mean E21_Person?"),
        (":a a crm:E22_Person", "Did you mean E21_Person or E22_Human-Made_Object?"),
        (":a crm:P4_has_timespan :b", "Did you mean P4_has_time-span?"),
        (":a crm:zzz :b", "Put a term of your own in your own namespace."),
        (":a a crm:P2_has_type", "Use a class."),
        (":a crm:E55_Type :b", "Use a property."),
        (":a a crm:E22_Man-Made_Object", "In 7.1.3, use E22_Human-Made_Object."),
        (":a crm:P131F.is_identified_by :b", "In 7.1.3, use P1_is_identified_by."),
        (
            ":a crm:P117_occurs_during :b",
            "Use P176i_starts_after_the_start_of and P185_ends_before_the_end_of together.",
        ),
        (":a a <https://www.cidoc-crm.org/cidoc-crm/E21_Person>", f"Use <{CRM}E21_Person>."),
        (":a a <http://cidoc-crm.org/cidoc-crm#E21_Person>", f"Use <{CRM}E21_Person>."),
        (":a a <http://www.cidoc-crm.org/cidoc-crmE21_Person>", f"Use <{CRM}E21_Person>."),
        (":a a <http://www.cidoc-crm.com/cidoc-crm/E21_Person>", f"Use <{CRM}E21_Person>."),
        (f":a a <{CRM}7.1.3/E21_Person>", f"Use <{CRM}E21_Person>."),
        (f":a a <{ERLANGEN}E21_Persn>", f"Did you mean E21_Person? The namespace of CIDOC CRM is {CRM}"),
    ],
)
def test_a_mistaken_term_comes_with_the_right_one(turtle, advice):
    assert [(o.kind, o.text.split(". ", 1)[1]) for o in observed(f"{turtle} .")] == [("term", advice)]


@pytest.mark.parametrize(
    "iri",
    [
        f"{CRM}CRMarchaeo/AP11_has_physical_relation",
        "http://www.cidoc-crm.org/extensions/crmsci/O8_observed",
        "http://erlangen-crm.org/efrbroo/R3_is_realised_in",
        "http://www.wikidata.org/prop/direct/P31",
        "http://example.org/cidoc-crm/P2_has_colour",
    ],
)
def test_terms_of_extensions_and_other_vocabularies_are_no_errors(iri):
    assert observed(f":a a <{iri}> ; <{iri}> :b .") == []


def test_every_old_name_leads_to_a_term_of_today():
    names = shipped_toml("ontology/crm-names.toml")
    assert [old for old in names["replaced"] if current_term(f"<{ERLANGEN}{old}>") not in FACTS] == []
    old = [*names["replaced"], *names["withdrawn"]]
    seen = observed("".join(f":a {'a crm:' + n if n[0] == 'E' else f'crm:{n} :b'} ." for n in old))
    assert sorted(o.cause.split()[0] for o in seen) == sorted(old)


@pytest.mark.parametrize(
    ("term", "current"),
    [
        (f"<{ERLANGEN}E21_Person>", crm.E21_Person),
        ("<http://erlangen-crm.org/170309/E82_Actor_Appellation>", crm.E41_Appellation),
        ("<http://erlangen-crm.org/091125/P1I.identifies>", crm.P1i_identifies),
        (f"<{ERLANGEN}P115_finishes>", f"<{ERLANGEN}P115_finishes>"),
        (f"<{CRM}E38_Image>", f"<{CRM}E38_Image>"),
    ],
)
def test_only_erlangen_terms_are_translated(term, current):
    assert current_term(term) == current


@settings(max_examples=15)
@given(st.lists(st.from_regex(r"[EP]C?[0-9]{1,3}[iFB]?[._]?[a-zé_.~-]{0,8}", fullmatch=True), min_size=1, max_size=20))
def test_any_name_that_the_crm_lacks_is_reported(names):
    terms = {f"<{CRM}{name}>" for name in names} - FACTS.keys()
    assert {o.path for o in observed("".join(f":a {term} :b ." for term in terms))} == terms


@pytest.mark.parametrize(
    ("turtle", "kind", "focus", "text"),
    [
        (
            ":a a crm:E74_Group ; crm:P98i_was_born :b . :b crm:P98_brought_into_life :a .",
            "domain",
            "<x:a>",
            "It is an E74_Group, but only an E21_Person can have P98i_was_born."
            " The same goes for P98_brought_into_life. Correct the class, or use another property.",
        ),
        (
            ":a crm:P7_took_place_at :b . :b a crm:E21_Person .",
            "range",
            "<x:a>",
            "Its P7_took_place_at is <x:b>, which is an E21_Person and not an E53_Place."
            " Correct the class, or use another property.",
        ),
        (
            ':a crm:P7_took_place_at "Ottawa" .',
            "range",
            "<x:a>",
            'Its P7_took_place_at is "Ottawa". Link to an E53_Place, and put the text on that node.',
        ),
        (
            "_:it a crm:E67_Birth, crm:E21_Person, crm:E39_Actor .",
            "disjoint",
            "_:it",
            "It is an E21_Person, an E39_Actor and an E67_Birth. Remove the wrong class, or split it into two nodes.",
        ),
        (
            span(typed("1961-01-01", "date"), typed("1939-01-01", "date")),
            "date-order",
            "<x:a>",
            'It begins at "1961-01-01" and ends at "1939-01-01". Correct one of the dates, or swap them.',
        ),
        (
            f"{PART} :bob crm:P02i_is_range_of :part .",
            "pattern",
            "<x:part>",
            "It has 2 actors: <x:ann> and <x:bob>. Make one PC14 for each.",
        ),
    ],
)
def test_a_mistake_is_told_once_with_what_is_there_and_what_is_wanted(turtle, kind, focus, text):
    assert [(o.kind, o.focus, o.text) for o in observed(turtle)] == [(kind, focus, text)]


@pytest.mark.parametrize(
    ("turtle", "cause"),
    [
        (MARRIAGE + PART.replace(ACTOR, ""), "A PC14 has no actor"),
        (f"{MARRIAGE}{PART} :ann a crm:E53_Place .", "The actor of a PC14 is not an E39_Actor"),
        (
            f"{MARRIAGE}{PART} :ann a crm:E53_Place . :e crm:P14_carried_out_by :ann .",
            "P14_carried_out_by leads to something that is not an E39_Actor",
        ),
        (PART.replace(ROLE, "crm:P14.1_in_role_of :role"), "P14.1_in_role_of is not a property of CIDOC CRM 7.1.3"),
        (MARRIAGE + PART.replace("has_range", "has_rang"), "P02_has_rang is not a property of CIDOC CRM 7.1.3"),
        (":a a crm:E39_Actor, crm:E21_Persn ; crm:P98i_was_born :b .", "E21_Persn is not a class of CIDOC CRM 7.1.3"),
        (
            f":a a crm:E7_Activity ; {ROLE} .",
            "P14.1_in_the_role_of is used on something that is not a PC14_carried_out_by",
        ),
    ],
)
def test_what_follows_from_a_mistake_is_not_reported_beside_it(turtle, cause):
    assert [o.cause for o in observed(turtle)] == [cause]


def test_each_family_counts_the_nodes_that_it_checked():
    own = ":ann a :Painter . :Painter rdfs:subClassOf crm:E21_Person ."
    assert counts(MARRIAGE + PART + own + span('"1939"', '"1961"')) == [5, 1, 2, 1]
    assert counts(":a crm:P2_has_type :b .") == [1, 0, 0, 0]
    assert counts(':a a :Person ; rdfs:label "Ann" .') == [0, 0, 0, 0]


def test_the_chin_examples_have_just_their_known_faults(shared):
    for name, faults in json.loads((shared / "expected/chin-faults.json").read_text()).items():
        seen = observed((shared / "chin-examples" / name).read_text(encoding="utf-8"))
        assert [o.value.split('"')[1] for o in seen] == faults
