import itertools

import pytest
from rdflib import RDF, RDFS, Graph, Literal

import crmweave
from archives import CAST, CRM, CW, EXAMPLE, ROOT, iri, item, texts
from crmweave.shipped import shipped_toml

ROLE = CRM["P14.1_in_the_role_of"] / RDFS.label
SPAN = CRM["P4_has_time-span"]


def roles(graph, activity):
    parts = graph.objects(activity, CRM.P01i_is_domain_of)
    return {graph.value(part, CRM.P02_has_range): texts(graph, part, ROLE)[0] for part in parts}


def test_a_marriage_follows_the_chin_pattern(graph):
    built = graph(relationships="bob,married to,ann,1939,1961")
    marriage = iri("relationship/married-to/ann/bob")
    assert (item("bob"), iri("relation/married-to"), item("ann")) in built
    assert list(built.objects(marriage, RDF.type)) == [CRM.E7_Activity]
    assert roles(built, marriage) == {item("ann"): "Spouse", item("bob"): "Spouse"}
    assert set(built.objects(marriage, CRM.P14_carried_out_by)) == {item("ann"), item("bob")}
    assert list(built.objects(item("ann"), CRM.P02i_is_range_of / CRM.P01_has_domain)) == [marriage]
    assert texts(built, marriage, CRM.P2_has_type / RDFS.label) == ["Marriage"]
    assert texts(built, marriage, CRM.P2_has_type / CRM.P2_has_type / RDFS.label) == ["Relationship"]
    assert texts(built, marriage, SPAN / CRM.P82a_begin_of_the_begin) == ["1939-01-01T00:00:00"]
    assert texts(built, marriage, SPAN / CRM.P82b_end_of_the_end) == ["1961-12-31T23:59:59"]


@pytest.mark.parametrize(
    ("row", "subject", "predicate", "value"),
    [
        ("photo,depicts,ann", "photo", "P62_depicts", "ann"),
        ("photo,map of,town", "photo", "P62_depicts", "town"),
        ("photo,shows location,house", "photo", "P62_depicts", "house"),
        ("book,about,ann", "book/content", "P129_is_about", "ann"),
        ("book,refers to,boat", "book/content", "P67_refers_to", "boat"),
        ("box,set of,boat", "box/content", "P129_is_about", "boat"),
        ("photo,in set,box", "box", "P46_is_composed_of", "photo"),
        ("house,located at,town", "house", "P53_has_former_or_current_location", "town"),
        ("club,located at,house", "club", "P74_has_current_or_former_residence", "house/place"),
        ("town,located at,land", "town", "P89_falls_within", "land"),
        ("fair,located at,town", "fair", "P7_took_place_at", "town"),
        ("ann,resided at,house", "ann", "P74_has_current_or_former_residence", "house/place"),
        ("ann,born at,town", "ann/birth", "P7_took_place_at", "town"),
        ("town,part of,land", "town", "P89_falls_within", "land"),
        ("house,part of,mill", "mill", "P46_is_composed_of", "house"),
        ("house,part of,town", "house/place", "P89_falls_within", "town"),
        ("ann,built,boat", "boat/production", "P14_carried_out_by", "ann"),
        ("mill,designed,house", "house/production", "P14_carried_out_by", "mill/group"),
        ("boat,built for,ann", "boat/production", "P17_was_motivated_by", "ann"),
        ("ann,wrote,book", "book/content/creation", "P14_carried_out_by", "ann"),
        ("ann,founded,mill", "mill/group/formation", "P14_carried_out_by", "ann"),
        ("boat,owned by,ann", "boat", "P51_has_former_or_current_owner", "ann"),
        ("ann,member of,club", "club", "P107_has_current_or_former_member", "ann"),
        ("ann,parent of,bob", "bob", "P152_has_parent", "ann"),
        ("ann,enfant de,bob", "ann", "P152_has_parent", "bob"),
        ("ann,Kind von,bob,,,,Vater", "ann/birth", "P97_from_father", "bob"),
        ("ann,mother of,bob", "bob/birth", "P96_by_mother", "ann"),
        ("boat,similar to,house", "boat", "P130_shows_features_of", "house"),
        ("boat,named for,ann", "boat/name", "P67_refers_to", "ann"),
    ],
)
def test_a_known_name_gives_its_pattern(graph, row, subject, predicate, value):
    assert (item(subject), CRM[predicate], item(value)) in graph(relationships=row)


def test_a_captaincy_is_an_activity_that_uses_the_boat(graph):
    built, activity = graph(relationships="ann,captain of,boat"), iri("relationship/captain-of/ann/boat")
    assert roles(built, activity) == {item("ann"): "Captain"}
    assert (activity, CRM.P16_used_specific_object, item("boat")) in built


def test_the_dead_do_not_carry_out_their_burial(graph):
    built, burial = graph(relationships="ann,buried at,town"), iri("relationship/buried-at/ann/town")
    assert (burial, CRM.P7_took_place_at, item("town")) in built
    assert (burial, CRM.P12_occurred_in_the_presence_of, item("ann")) in built
    assert roles(built, burial) == {}


def test_a_dated_membership_has_a_joining_and_a_leaving(graph):
    built, node = graph(relationships="ann,member of,club,1901,1910,Chair"), "relationship/member-of/ann/club"
    assert texts(built, iri(f"{node}/joining"), SPAN / CRM.P82b_end_of_the_end) == ["1901-12-31T23:59:59"]
    assert texts(built, iri(f"{node}/leaving"), SPAN / CRM.P82a_begin_of_the_begin) == ["1910-01-01T00:00:00"]
    kind = CRM.P01i_is_domain_of / CRM["P144.1_kind_of_member"] / RDFS.label
    assert texts(built, iri(f"{node}/joining"), kind) == ["Chair"]


@pytest.mark.parametrize("row", ["ann,named for,bob", "ann,similar to,bob", "ann,child of,bob", "ann,married to,boat"])
def test_these_are_never_an_activity(graph, row):
    assert (None, RDF.type, CRM.E7_Activity) not in graph(relationships=row)


def test_an_unknown_name_between_actors_takes_its_roles_from_the_type(graph):
    built = graph(relationships="ann,advised by,mill", types="5,1,advised,advised by")
    assert roles(built, iri("relationship/5/mill/ann")) == {item("mill/group"): "advised", item("ann"): "advised by"}


def test_roles_follow_their_item_when_the_inverse_name_is_used(graph):
    built = graph(relationships="ann,employed by,bob,,,Cook")
    assert roles(built, iri("relationship/employed/bob/ann")) == {item("ann"): "Cook", item("bob"): "Employer"}


def test_a_type_may_be_declared_the_other_way_round(graph):
    built = graph(relationships="ann,parent of,bob", types="7,1,parent of,child of")
    assert (item("ann"), iri("relation/7"), item("bob")) in built
    assert (item("bob"), CRM.P152_has_parent, item("ann")) in built


@pytest.mark.parametrize("name", ["child of", "parent of"])
def test_a_setting_switches_child_of_to_the_chin_pattern(graph, name):
    built = graph(relationships="ann,child of,bob", settings=f'[relationships]\n"{name}" = "chin"')
    assert roles(built, iri("relationship/child-of/ann/bob")) == {item("ann"): "Child", item("bob"): "Parent"}
    assert (None, CRM.P152_has_parent, None) not in built


def test_a_setting_says_which_known_name_a_new_one_is_like(graph):
    built = graph(relationships="boat,belonged to,ann", settings='[relationships."belonged to"]\nlike = "owned by"')
    assert (item("boat"), CRM.P51_has_former_or_current_owner, item("ann")) in built


def test_a_repeat_adds_its_id_or_else_its_begin(graph):
    built = graph(
        relationships="""
        Source,Relationship,Target,Begin,Id
        ann,married to,bob,1975
        bob,married to,ann,1964
        ann,married to,bob,1950,m3
    """
    )
    begins = {
        str(activity).partition("ann/bob")[2]: texts(built, activity, SPAN / RDFS.label)
        for activity in built.subjects(RDF.type, CRM.E7_Activity)
    }
    assert begins == {"": ["from 1964"], "/from/1975": ["from 1975"], "/id/m3": ["from 1950"]}


def test_dates_are_kept_where_the_pattern_has_no_room_for_them(graph):
    built = graph(relationships="Source,Relationship,Target,Begin,Begin Qualifier\nann,resided at,town,1912,about")
    record = iri("relationship/resided-at/ann/town/record")
    assert built.value(record, CW.begin) == Literal("1912")
    assert texts(built, record, CW.timeSpan / CRM.P79_beginning_is_qualified_by) == ["about"]


def faults(graph):
    ontology = Graph().parse(ROOT / "ontology/crm.ttl").parse(ROOT / "ontology/crm-pc.ttl")
    above = {c: set(ontology.transitive_objects(c, RDFS.subClassOf)) for c in ontology.subjects(RDF.type, RDFS.Class)}

    def fits(node, wanted):
        if isinstance(node, Literal) or wanted == RDFS.Literal:
            return isinstance(node, Literal) and wanted == RDFS.Literal
        return any(wanted in above[c] for c in graph.objects(node, RDF.type))

    return [
        (s, p, o)
        for s, p, o in graph
        if p.startswith(CRM)
        and not (fits(s, ontology.value(p, RDFS.domain)) and fits(o, ontology.value(p, RDFS.range)))
    ]


def test_no_name_between_any_two_items_breaks_a_domain_or_range(graph):
    items = CAST + "    note,A Note\n    mail,A Mail,Email\n    dog,A Dog,Reference,Animals\n"
    items += "    inn,The Inn,Reference,Businesses;Structures\n    park,The Park,Reference,Places;Organizations\n"
    ids = [line.strip().split(",")[0] for line in items.strip().split("\n")[1:] if "cy" not in line]
    entries = shipped_toml("mappings/relationships.toml")["relationship"]
    names = {tuple(entry["patterns"]): entry["names"][0].split(" / ")[0] for entry in entries}
    rows = [f"{a},{name},{b},1900,1910" for name in names.values() for a, b in itertools.permutations(ids, 2)]
    assert faults(graph(items, "\n".join(rows))) == []


def test_no_field_on_any_item_breaks_a_domain_or_range(graph):
    fields = [name for name in shipped_toml("mappings/fields.toml")["fields"] if "Type" not in name][5:]
    fields.remove("Identifier"), fields.remove("Subject")
    types = [rule["types"][0] for rule in shipped_toml("mappings/classes.toml")["rule"]]
    rows = [[n, type_, "Vessels", *["1900, exhibited 1901"] * len(fields)] for n, type_ in enumerate([*types, "?"])]
    assert faults(graph([["Identifier", "Type", "Subject", *fields], *rows])) == []


def test_the_example_is_valid_crm_and_wholly_understood():
    built = crmweave.build(EXAMPLE, base="https://archive.test/")
    assert faults(built.graph) == []
    assert built.report.findings == ()
    assert crmweave.inspect(EXAMPLE).not_understood == ()
