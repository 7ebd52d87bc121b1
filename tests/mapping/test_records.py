import pytest
from rdflib import DC, RDF, RDFS, XSD, Literal

from archives import CRM, CW, iri, item, texts

SPAN = CRM["P4_has_time-span"]


def bounds(graph, event):
    ends = (CRM.P82a_begin_of_the_begin, CRM.P82b_end_of_the_end)
    return [text for end in ends for text in texts(graph, event, SPAN / end)]


@pytest.mark.parametrize(
    ("type_", "subject", "expected"),
    [
        ("Reference", "People", "E21_Person"),
        ("reference", "Businesses, Cannery;Structures", "E74_Group"),
        ("Reference", "Structures;Businesses", "E22_Human-Made_Object"),
        ("Reference", "Places, Town", "E53_Place"),
        ("Reference", "Events", "E5_Event"),
        ("Reference", "Nature, Animals", "E20_Biological_Object"),
        ("Image, Photograph", "People", "E22_Human-Made_Object"),
        ("http://purl.org/dc/dcmitype/StillImage", "", "E22_Human-Made_Object"),
        ("Person", "Places", "E21_Person"),
        ("Set", "", "E78_Curated_Holding"),
        ("Imagery", "", "E1_CRM_Entity"),
        ("", "", "E1_CRM_Entity"),
    ],
)
def test_type_and_first_subject_decide_the_class(graph, type_, subject, expected):
    built = graph([["Identifier", "Title", "Type", "Subject"], ["1", "x", type_, subject]])
    assert list(built.objects(item("1"), RDF.type)) == [CRM[expected]]


def test_an_unknown_type_with_a_creator_is_an_object(graph):
    assert (item("1"), RDF.type, CRM["E22_Human-Made_Object"]) in graph("Identifier,Type,Creator\n1,Quilt,Ann")


def test_a_birth_settles_that_a_record_of_two_types_is_a_person(graph, caplog):
    found = graph("Identifier,Type,Birth Date\n1,Text;Person,44 BC\n2,Text;Person,")
    assert [found.value(item(name), RDF.type) for name in "12"] == [CRM.E21_Person, CRM["E22_Human-Made_Object"]]
    assert caplog.text == ""  # rdflib would complain of the year


def test_the_most_specific_setting_decides_the_class(graph):
    built = graph(
        'Identifier,Type,Subject\n1,Reference,"People, Crews"\n2,Reference,Bands\n3,Reference,People',
        settings='[classes]\n"Reference: People, Crews" = "E74"\n"Reference: Bands" = "E74_Group"',
    )
    assert [built.value(item(n), RDF.type) for n in "123"] == [CRM.E74_Group, CRM.E74_Group, CRM.E21_Person]


def test_the_record_keeps_every_field_as_typed(graph):
    built = graph([["Identifier", "Title", "Date", "Shelf Mark"], ["1", 'a "b"\\\nc; d', "soonish", "B/2"]])
    assert (item("1/record"), CRM.P70_documents, item("1")) in built
    assert texts(built, item("1/record"), DC.title) == ['a "b"\\\nc; d']
    assert texts(built, item("1/record"), DC.date) == ["soonish"]
    assert texts(built, item("1/record"), iri("field/shelf-mark")) == ["B/2"]
    assert texts(built, iri("field/shelf-mark"), RDFS.label) == ["Shelf Mark"]


@pytest.mark.parametrize(
    ("identifier", "segment"),
    [("2019.4/7 a", "2019.4%2F7%20a"), (".", "%2E"), ("..", "%2E%2E"), ("é#?%", "%C3%A9%23%3F%25"), (".a", ".a")],
)
def test_an_identifier_is_one_segment(graph, identifier, segment):
    assert texts(graph([["Identifier", "Title"], [identifier, "x"]]), item(segment), CW.identifier) == [identifier]


def test_titles_and_identifiers_are_appellations(graph):
    built = graph("Identifier,Title,Title@fr,Type\n7,The Sea,La Mer,Image")
    names = set(built.objects(item("7"), CRM.P1_is_identified_by / CRM.P190_has_symbolic_content))
    assert names == {Literal("7"), Literal("The Sea"), Literal("La Mer", lang="fr")}
    assert built.value(item("7"), RDFS.label) == Literal("The Sea")


def test_a_subject_is_a_hierarchy_of_types_whatever_its_case(graph):
    built = graph('Identifier,Type,Subject\n1,Reference,"Structures, Commercial, Factory"\n2,Reference,structures')
    factory = iri("type/subject/structures/commercial/factory")
    assert (item("1"), CRM.P2_has_type, factory) in built
    broader = CRM.P127_has_broader_term
    assert texts(built, factory, broader / broader / RDFS.label) == ["Structures"]
    assert (item("2"), CRM.P2_has_type, iri("type/subject/structures")) in built


def test_a_works_subject_is_what_its_content_is_about(graph):
    built = graph('Identifier,Type,Subject\n1,Image,"Adams, John, 1735-1826"')
    about = CRM.P65_shows_visual_item / CRM.P129_is_about / RDFS.label
    assert texts(built, item("1"), about) == ["Adams, John, 1735-1826"]
    assert texts(built, item("1"), CRM.P2_has_type / RDFS.label) == ["Image"]


def test_a_creator_is_the_one_actor_of_that_title_or_else_a_name(graph):
    built = graph("""
        Identifier,Title,Type,Creator
        ann,Ann,Person
        jo1,Jo,Person
        jo2,Jo,Person
        1,x,Image,Ann;Jo;Unknown
    """)
    assert set(built.objects(item("1/production"), CRM.P14_carried_out_by)) == {item("ann"), iri("actor/jo")}


def test_circa_keeps_its_year_and_becomes_a_qualifier(graph):
    built = graph("Identifier,Type,Date\n1,Image,circa 1925")
    assert bounds(built, item("1/production")) == ["1925-01-01T00:00:00", "1925-12-31T23:59:59"]
    assert texts(built, item("1/production"), SPAN / CRM.P79_beginning_is_qualified_by) == ["circa"]
    assert built.value(item("1/production/time-span"), CRM.P82a_begin_of_the_begin).datatype == XSD.dateTime


def test_an_exhibition_date_is_not_the_productions(graph):
    built = graph("Identifier,Type,Date\n1,Image,exhibited 1812")
    assert bounds(built, item("1/production")) == []
    assert bounds(built, item("1/activity/exhibition")) == ["1812-01-01T00:00:00", "1812-12-31T23:59:59"]


def test_an_unreadable_date_keeps_its_text_and_no_date_gives_no_span(graph):
    built = graph("Identifier,Type,Date\n1,Image,one wet spring\n2,Image,n.d.")
    assert texts(built, item("1/production"), SPAN / RDFS.label) == ["one wet spring"]
    assert bounds(built, item("1/production")) == []
    assert (item("2/production"), SPAN, None) not in built


def test_birth_and_death_are_dated_also_before_the_common_era(graph):
    built = graph("Identifier,Type,Birth Date,Death Date\n1,Person,1 BC,11 February 41")
    assert bounds(built, item("1/birth")) == ["0000-01-01T00:00:00", "0000-12-31T23:59:59"]
    assert (item("1/death"), CRM.P100_was_death_of, item("1")) in built


@pytest.mark.parametrize(
    ("other", "settings", "begin"),
    [("25/12/1950", "", "1950-04-03"), ("", 'date_order = "month-first"', "1950-03-04"), ("", "", "1950-01-01")],
)
def test_day_and_month_are_settled_by_the_column_or_a_setting_or_not_at_all(graph, other, settings, begin):
    built = graph(f"Identifier,Type,Date\n1,Image,03/04/1950\n2,Image,{other}", settings=settings)
    assert bounds(built, item("1/production"))[0] == f"{begin}T00:00:00"


def test_two_dates_of_one_event_make_one_span(graph):
    built = graph("Identifier,Type,Date,Date Created\n1,Image,1905,1901")
    assert bounds(built, item("1/production")) == ["1901-01-01T00:00:00", "1905-12-31T23:59:59"]


def test_a_setting_gives_a_column_its_pattern(graph):
    built = graph(
        "Identifier,Type,Weaver\n1,Object,Ann", settings='[fields]\nWeaver = { pattern = "maker", role = "Weaver" }'
    )
    role = CRM.P01i_is_domain_of / CRM["P14.1_in_the_role_of"] / RDFS.label
    assert texts(built, item("1/production"), role) == ["Weaver"]


def test_a_record_that_is_two_things_gives_each_its_own_subject(graph):
    built = graph('Identifier,Title,Type,Subject\n1,Mill,Reference,"Structures, Factory;Businesses, Cannery"')
    kinds = CRM.P2_has_type / RDFS.label
    assert [texts(built, item(node), kinds) for node in ("1", "1/group", "1/record")] == [
        ["Factory"],
        ["Cannery"],
        ["Reference"],
    ]
    assert (item("1/group"), CRM.P74_has_current_or_former_residence, item("1/place")) in built
