"""Small graphs for the CRM and pattern shapes, each with the shapes that it must fail. All fit in one graph."""

from typing import NamedTuple

import pyoxigraph

from crmweave.rdf.ontology import CLASSES, FACTS, local_name, superclasses
from crmweave.rdf.terms import PREFIXES, rdfs

EX = "http://example.org/"


class Case(NamedTuple):
    turtle: str  # `:x` is a node of this case alone
    fails: set[str]
    passes: frozenset[str] = frozenset()  # shapes that it is the near miss of


def triples(turtle, namespace=EX):
    quads = pyoxigraph.parse(
        "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in {**PREFIXES, "": namespace}.items()) + turtle,
        pyoxigraph.RdfFormat.TURTLE,
    )
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]


def failing(turtle, *shapes):
    return Case(turtle, set(shapes))


def passing(turtle, *shapes):
    return Case(turtle, set(), frozenset(shapes))


def of_each_property():
    for term, facts in FACTS.items():
        if rdfs.range not in facts:
            continue
        (domain,), (range_,) = facts[rdfs.domain], facts[rdfs.range]
        name = local_name(term)
        right, wrong = ('"1900"', ":b") if range_ == rdfs.Literal else (":b", '"1900"')
        dated = [f"Date-{name}"] if name[:4] in ("P81a", "P81b", "P82a", "P82b") else []
        yield passing(f":a {term} {right} .", f"Value-{name}", *dated)
        yield failing(f":a {term} {wrong} .", f"Value-{name}", *dated)
        for node, wanted in ((":a", domain), (":b", range_)):
            if wanted in FACTS and wanted != CLASSES["E1_CRM_Entity"]:
                shape = f"Fits-{local_name(wanted)}"
                fitting = [class_ for class_ in CLASSES.values() if wanted in superclasses(class_)][-1]
                if not name.startswith("P14.1"):  # a lone PC14 fails the pattern; PART has this link
                    yield passing(f":a {term} {right} . {node} a {fitting} .", shape)
                yield failing(f":a {term} {right} . {node} a crm:E1_CRM_Entity .", shape)


def span(begin, end):
    return f":a crm:P82a_begin_of_the_begin {begin} ; crm:P82b_end_of_the_end {end} ."


def typed(text, datatype="dateTime"):
    return f'"{text}"^^xsd:{datatype}'


GOOD_DATES = [
    *map(typed, ["1908-12-23T23:59:59", "2000-02-29T00:00:00.5Z", "1908-12-23T24:00:00", "12000-01-01T00:00:00"]),
    *map(typed, ["-0312-12-31T23:59:59", "0000-02-29T00:00:00", "-10000-01-01T00:00:00+14:00"]),
    *(typed("1904-02-29", "date"), typed("-0044-03-15", "date"), typed("1908-12", "gYearMonth")),
    *(typed("1908", "gYear"), typed("-0312", "gYear"), '"1908-12-23"'),
]
BAD_DATES = [
    *map(typed, ["1908-12-23T:23:59:59", "-312:12:31T23:59:59", "1996-01-01T0:00:00", "-312-12-31T23:59:59"]),
    *map(typed, ["1908-12-23T25:00:00", "1908-12-23 10:00:00", "-0001-02-30T00:00:00", "1908-12-23T10:00:00+15:00"]),
    *(typed(text, "date") for text in ("1900-02-29", "1908-04-31", "1908-13-01", "1908-00-00", "19081223")),
    *('"about 1900"', '""'),
]
IN_ORDER = [
    (typed("1939-01-01T00:00:00"), typed("1961-12-31T23:59:59")),
    (typed("0079-08-24T00:00:00"), typed("0079-08-24T00:00:01")),
    (typed("1939-01-01T00:00:00Z"), typed("1939-01-01T00:00:01Z")),
    (typed("1939-01-01T10:00:00+05:00"), typed("1939-01-01T06:00:00Z")),
    (typed("1939-01-01", "date"), typed("1939-01-02", "date")),
]
NOT_COMPARED = [
    (typed("1939-01", "gYearMonth"), typed("1939-02", "gYearMonth")),
    (typed("0939", "gYear"), typed("1939", "gYear")),
    (typed("-0312-01-01T00:00:00"), typed("-0100-12-31T23:59:59")),
    (typed("-0063-09-23T00:00:00"), typed("0014-08-19T23:59:59")),
    (typed("0000-01-01T00:00:00"), typed("0000-12-31T23:59:59")),
    (typed("-0312", "gYear"), typed("-0100", "gYear")),
    (typed("0000", "gYear"), typed("0001", "gYear")),
    (typed("9000-01-01T00:00:00"), typed("12000-01-01T00:00:00")),
    (typed("1939-01-01T00:00:00"), typed("1939-01-01T01:00:00Z")),
    (typed("1939-01-01T10:00:00"), typed("1939-01-01", "date")),
    (typed("1939", "gYear"), typed("1961-12-31T23:59:59")),
    (typed("1939-01-01T00:00:00"), '"1961"'),
]


def of_dates():
    form = "Date-P82b_end_of_the_end"
    yield from (passing(f":a crm:P82b_end_of_the_end {date} .", form) for date in GOOD_DATES)
    yield from (failing(span(typed("2020-01-01T00:00:00"), date), form) for date in BAD_DATES)
    yield failing(span(typed("2020-01-01T00:00:00"), "[]"), form, "Value-P82b_end_of_the_end")
    for begin, end in IN_ORDER:
        yield passing(span(begin, end), "BeginsBeforeEnd")
        yield passing(span(begin, begin))
        yield failing(span(end, begin), "BeginsBeforeEnd")
    for begin, end in NOT_COMPARED:
        yield from (passing(span(begin, end)), passing(span(end, begin)))


BORN = "crm:P98i_was_born :birth"
OF_CLASSES = [
    passing(f":a a :Painter ; {BORN} . :Painter rdfs:subClassOf :Artist . :Artist rdfs:subClassOf crm:E21_Person ."),
    failing(f":a a :Firm ; {BORN} . :Firm rdfs:subClassOf crm:E74_Group .", "Fits-E21_Person"),
    passing(f":a a :Loop ; {BORN} . :Loop rdfs:subClassOf :Pool . :Pool rdfs:subClassOf :Loop ."),
    passing(f":a a <http://xmlns.com/foaf/0.1/Person> ; {BORN} ."),
    passing(f":a a crm:E39_Actor, crm:E21_Person ; {BORN} ."),
    passing(f":a a crm:E39_Actor, <http://iflastandards.info/ns/fr/frbr/frbroo/F10_Person> ; {BORN} ."),
    passing(f":a a crm:E1_CRM_Entity, <{PREFIXES['crm']}CRMsci/S4_Observation> ; crm:P14_carried_out_by :b ."),
    passing(":a a crm:E5_Event, crm:E92_Spacetime_Volume .", "Disjoint-E2_Temporal_Entity"),
    failing(":a a crm:E67_Birth, crm:E21_Person .", "Disjoint-E2_Temporal_Entity"),
    passing(":a a crm:E21_Person, crm:E22_Human-Made_Object .", "Disjoint-E18_Physical_Thing"),
    failing(
        ":a a :Book, crm:E31_Document . :Book rdfs:subClassOf crm:E19_Physical_Object .", "Disjoint-E18_Physical_Thing"
    ),
]

ACTIVITY, ACTOR, ROLE = "crm:P01_has_domain :e ;", "crm:P02_has_range :ann ;", "crm:P14.1_in_the_role_of :role ;"
PART = f":part a crm:PC14_carried_out_by ; {ACTIVITY} {ACTOR} {ROLE} ."
MARRIAGE = f"""
    :e a crm:E7_Activity ; crm:P2_has_type :marriage ; crm:P01i_is_domain_of :other .
    :marriage crm:P2_has_type :kind . :kind rdfs:label "Relationship"@en, "Relation"@fr .
    :other a crm:PC14_carried_out_by ; {ROLE} . :bob a crm:E21_Person ; crm:P02i_is_range_of :other .
"""
OF_PATTERNS = [
    passing(PART, "PartHasOneActivity", "PartHasOneActor", "PartHasRole", "Fits-PC14_carried_out_by"),
    passing(f"{PART} :e crm:P01i_is_domain_of :part . :ann crm:P02i_is_range_of :part ."),
    passing(f"{PART} :e a crm:E7_Activity . :ann a crm:E74_Group ."),
    failing(PART.replace(ACTIVITY, ""), "PartHasOneActivity"),
    failing(f"{PART} :f crm:P01i_is_domain_of :part .", "PartHasOneActivity"),
    failing(f"{PART} :e a crm:E67_Birth .", "PartHasOneActivity"),
    failing(PART.replace(ACTOR, ""), "PartHasOneActor"),
    failing(f"{PART} :bob crm:P02i_is_range_of :part .", "PartHasOneActor"),
    failing(f"{PART} :ann a crm:E53_Place .", "PartHasOneActor"),
    failing(PART.replace(ROLE, ""), "PartHasRole"),
    passing(MARRIAGE + PART, "RelationshipHasTwoActors", "RelationshipHasType"),
    passing(f"{MARRIAGE} :e crm:P14_carried_out_by :ann, :bob ."),
    passing(f"{MARRIAGE}{PART} :use {ACTIVITY} crm:P02_has_range :ring . :ring a crm:E19_Physical_Object ."),
    failing(MARRIAGE, "RelationshipHasTwoActors"),
    failing(f"{MARRIAGE}{PART} :cy crm:P14i_performed :e .", "RelationshipHasTwoActors"),
    failing(MARRIAGE.replace("P2_has_type :marriage", "P2_has_type :kind") + PART, "RelationshipHasType"),
]

OF_TERMS = [
    failing(":a a crm:E21_Persn .", "NoClass-E21_Persn"),
    failing(":a a :Own . :Own rdfs:subClassOf crm:E40_Legal_Body .", "NoClass-E40_Legal_Body"),
    failing(":a crm:P4_has_timespan :b .", "NoProperty-P4_has_timespan"),
]

CASES = [*of_each_property(), *of_dates(), *OF_CLASSES, *OF_PATTERNS, *OF_TERMS]
