import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import OWL, RDF, RDFS, SKOS, Literal

import crmweave
from archives import BASE, CRM, CW, iri, item, texts

MADE = CRM.P108i_was_produced_by
CONTENTS = CRM.P128_carries / CRM.P94i_was_created_by
WHO = CRM.P14_carried_out_by
ABOUT = CRM.P128_carries / CRM.P129_is_about
AID = item("A")


def aid(did="", rest="", eadid="A", title="Harbour fonds"):
    return (
        f"<ead xmlns:x='http://www.w3.org/1999/xlink'><eadheader><eadid>{eadid}</eadid></eadheader>"
        f"<archdesc level='fonds'><did><unittitle>{title}</unittitle>{did}</did>{rest}</archdesc></ead>"
    )


def component(did, rest=""):
    return aid(rest=f"<dsc><c id='c' level='file'><did>{did}</did>{rest}</c></dsc>")


def build(*documents):
    with tempfile.TemporaryDirectory() as folder:
        for number, document in enumerate(documents):
            Path(folder, f"{number}.xml").write_text(document, encoding="utf-8")
        return crmweave.build(folder, base=BASE, validate=False).graph


def days(graph, subject, event):
    span = event / CRM["P4_has_time-span"]
    bounds = (texts(graph, subject, span / CRM[name]) for name in ("P82a_begin_of_the_begin", "P82b_end_of_the_end"))
    return [text[:10] for found in bounds for text in found]


def named(graph, label):
    (node,) = graph.subjects(RDFS.label, Literal(label))
    return node


@pytest.mark.parametrize(
    ("did", "first", "last"),
    [
        ("<unitdate normal='1900/1910'>Edwardian</unitdate>", "1900-01-01", "1910-12-31"),
        ("<unitdate normal='158203/158304'/>", "1582-03-01", "1583-04-30"),
        ("<unitdate normal='0000/9999'>1901</unitdate>", "1901-01-01", "1901-12-31"),
        ("<unitdate normal='n/a'>1901</unitdate>", "1901-01-01", "1901-12-31"),
        ("<unittitle>Letters, <unitdate>1901-1903</unitdate></unittitle>", "1901-01-01", "1903-12-31"),
        ("<unitdate>1950</unitdate><unitdate>1901</unitdate>", "1901-01-01", "1950-12-31"),
        ("<unitdate type='bulk'>1890</unitdate><unitdate>1901</unitdate>", "1901-01-01", "1901-12-31"),
        ("<unitdate datechar='digitized'>2010</unitdate><unitdate>1901</unitdate>", "1901-01-01", "1901-12-31"),
        (
            "<unitdatestructured><dateset><datesingle standarddate='1899-05-02'/><daterange>"
            "<fromdate>1901</fromdate><todate standarddate='1903'>later</todate>"
            "</daterange></dateset></unitdatestructured>",
            "1899-05-02",
            "1903-12-31",
        ),
    ],
)
def test_dates(did, first, last):
    assert days(build(component(did)), item("A-c"), MADE) == [first, last]


def test_the_date_of_a_holding_is_that_of_its_contents():
    graph = build(aid("<unitdate normal='1900/1910'/>"))
    assert days(graph, AID, CONTENTS) == ["1900-01-01", "1910-12-31"]
    assert days(graph, AID, MADE) == []


@pytest.mark.parametrize(
    ("did", "label"),
    [
        ("<unittitle>Letters, <unitdate>1901</unitdate><note><p>Torn</p></note></unittitle>", "Letters, 1901"),
        ("<unittitle/><unitdate normal='1901-05'>May 1901</unitdate>", "May 1901"),
        ("<unitid>F/2</unitid>", "F/2"),
    ],
)
def test_titles(did, label):
    assert texts(build(component(did)), item("A-c"), RDFS.label) == [label]


@pytest.mark.parametrize(
    ("name", "label", "crm_class"),
    [
        ("<corpname>Ann Quill and Tom Reed</corpname>", "Ann Quill and Tom Reed", "E74_Group"),
        (
            "<corpname><part>Saltby</part><part>Dept. of Health</part></corpname>",
            "Saltby. Dept. of Health",
            "E74_Group",
        ),
        ("<corpname>School of Ann Quill</corpname>", "School of Ann Quill", "E74_Group"),
        ("<famname>Quill family.</famname>", "Quill family", "E74_Group"),
        ("<persname role='Creator (cre)'>Quill, Ann, 1850-1920</persname>", "Quill, Ann, 1850-1920", "E21_Person"),
        ("<persname>Stephen (saint ; deacon)</persname>", "Stephen (saint ; deacon)", "E21_Person"),
        ("Ann Quill and Tom Reed", "Ann Quill and Tom Reed", "E39_Actor"),
    ],
)
def test_an_originator_is_one_actor(name, label, crm_class):
    graph = build(aid(f"<origination>{name}</origination>"))
    (actor,) = graph.objects(AID, MADE / WHO)
    assert texts(graph, actor, RDFS.label) == [label]
    assert set(graph.objects(actor, RDF.type)) == {CRM.E39_Actor, CRM[crm_class]}


@pytest.mark.parametrize(
    ("label", "role", "path"),
    [
        ("source", "", CRM.P16i_was_used_for / WHO),
        ("Collector:", "", CRM.P16i_was_used_for / WHO),
        ("creator", "role='col'", CRM.P16i_was_used_for / WHO),
        ("Donor:", "", CRM.P51_has_former_or_current_owner),
        ("creator", "relator='fmo'", CRM.P51_has_former_or_current_owner),
        ("creator", "role='pht'", CONTENTS / WHO),
    ],
)
def test_originators_who_did_not_form_the_holding(label, role, path):
    graph = build(aid(f"<origination label='{label}'><persname {role}>Ann Quill</persname></origination>"))
    assert texts(graph, AID, path / RDFS.label) == ["Ann Quill"]
    assert not texts(graph, AID, MADE / WHO)


def test_access_points():
    graph = build(
        aid(
            rest="""<controlaccess><head>Terms</head><controlaccess>
            <persname source='viaf' authfilenumber='123'>Quill, Ann -- Diaries</persname>
            <corpname source='lcnaf' authfilenumber='n00000001'>Hale and Sons</corpname>
            <persname encodinganalog='700'>Reed, Tom</persname>
            <geogname authfilenumber='https://places.example/7'>Saltby (parish ; Kent)</geogname>
            <subject source='lcsh' identifier='sh00000002'><part>Nets</part><part>Repair</part></subject>
            <genreform>Ledgers</genreform></controlaccess></controlaccess>"""
        )
    )
    about = ["Diaries", "Hale and Sons", "Quill, Ann", "Repair", "Saltby (parish ; Kent)"]
    assert texts(graph, AID, ABOUT / RDFS.label) == about
    assert texts(graph, AID, ABOUT / OWL.sameAs) == [
        "http://id.loc.gov/authorities/names/n00000001",
        "https://places.example/7",
    ]
    subject = named(graph, "Repair")
    assert texts(graph, subject, CRM.P127_has_broader_term / RDFS.label) == ["Nets"]
    assert texts(graph, subject, SKOS.exactMatch) == ["http://id.loc.gov/authorities/subjects/sh00000002"]
    assert (iri("actor/quill-ann"), RDF.type, CRM.E21_Person) in graph
    assert texts(graph, AID, CRM.P2_has_type / RDFS.label) == ["Ledgers", "fonds"]


def test_namesakes_with_different_authorities_are_two_actors():
    names = "".join(f"<persname source='viaf' authfilenumber='{n}'>Ann Quill</persname>" for n in (11, 12))
    graph = build(aid(rest=f"<controlaccess>{names}</controlaccess>"))
    assert [len(texts(graph, actor, OWL.sameAs)) for actor in graph.objects(AID, ABOUT)] == [1, 1]


def test_the_rest_of_a_did():
    graph = build(
        aid(
            """<repository><corpname>Saltby Museum</corpname><address><addressline>Quay</addressline></address>
            </repository><langmaterial><language langcode='fre'/></langmaterial>
            <physdesc><extent unit='boxes'>3</extent></physdesc><physloc>PRIVATE shelf</physloc>
            <daogrp><daoloc x:href='https://m.example/1.JPG'/><daoloc x:href='https://m.example/1.pdf'/></daogrp>"""
        )
    )
    assert texts(graph, AID, CRM.P50_has_current_keeper / RDFS.label) == ["Saltby Museum"]
    assert texts(graph, AID, CRM.P128_carries / CRM.P72_has_language / RDFS.label) == ["French"]
    assert texts(graph, AID, CRM.P67i_is_referred_to_by / CRM.P190_has_symbolic_content) == ["3 boxes"]
    assert texts(graph, AID, CRM.P138i_has_representation / CW.address) == ["https://m.example/1.JPG"]
    assert texts(graph, AID, CRM.P129i_is_subject_of / CW.address) == ["https://m.example/1.pdf"]
    assert "PRIVATE" not in graph.serialize(format="nt")


def test_an_originator_with_a_record_is_that_actor():
    record = """<eac-cpf><control><recordId>q</recordId></control><cpfDescription><identity>
        <entityType>person</entityType><nameEntry><part>Quill, Ann</part></nameEntry></identity></cpfDescription>
        </eac-cpf>"""
    graph = build(aid("<origination><persname authfilenumber='q'>A. Quill</persname></origination>"), record)
    assert list(graph.objects(AID, MADE / WHO)) == [item("q")]


PART = "<c><did><unittitle>PRIVATE</unittitle></did></c>"


@pytest.mark.parametrize(
    "document",
    [
        aid(rest=f"<dsc audience='internal'>{PART}</dsc>"),
        aid(rest=f"<dsc><c audience=' Internal'><c audience='external'>{PART}</c></c></dsc>"),
        aid(rest=f"<dsc><c><odd type='publicationStatus'><p>Brouillon</p></odd>{PART}</c></dsc>"),
        aid(rest="<scopecontent><p>By <persname audience='INTERNAL'>PRIVATE</persname></p></scopecontent>"),
        aid(rest="<controlaccess audience='internal'><subject>PRIVATE</subject></controlaccess>"),
        aid("<dao audience='internal' x:href='https://m.example/PRIVATE.jpg'/>"),
        aid("<origination audience='internal'><persname>PRIVATE</persname></origination>"),
        aid(title="Fonds <emph audience='internal'>PRIVATE</emph>"),
        aid(eadid="PRIVATE").replace("<eadheader>", "<eadheader audience='internal'>"),
        aid(title="PRIVATE", rest=f"<dsc>{PART}</dsc>").replace("<archdesc", "<archdesc audience='internal'"),
        aid(title="PRIVATE", rest=f"<dsc>{PART}</dsc>").replace("<ead ", "<ead audience='internal' "),
    ],
)
def test_what_is_internal_is_withheld(document):
    published = aid(eadid="B", title="Open fonds", rest="<odd type='publicationStatus'><p>Publié</p></odd>")
    written = build(document, published).serialize(format="nt")
    assert "Open fonds" in written
    assert "private" not in written.lower()


@pytest.mark.parametrize("eadids", [("A", "B"), ("A", "A"), ("", "")])
def test_components_stay_in_their_own_finding_aids(eadids):
    part = "<dsc><c id='ref1'><did><unittitle>Part of {}</unittitle></did></c></dsc>"
    graph = build(*(aid(eadid=eadid, title=t, rest=part.format(t)) for eadid, t in zip(eadids, "XY", strict=True)))
    for title in "XY":
        assert texts(graph, named(graph, title), CRM.P46_is_composed_of / RDFS.label) == [f"Part of {title}"]


def _written(parts, above=None):
    return "".join(
        f"<c audience='{'internal' if private else 'external'}'><did><unittitle>{title}</unittitle></did>"
        f"<scopecontent>{note}</scopecontent>{_written(parts, number)}</c>"
        for number, whole, title, note, private in parts
        if whole == above
    )


@settings(max_examples=25)
@given(st.data())
def test_inserting_a_component_changes_no_other_iri(data):
    titles = st.sampled_from(["Letters", "Ledgers"])
    parts = []
    for number in range(data.draw(st.integers(1, 6))):
        whole = data.draw(st.sampled_from([None, *range(number)]))
        parts.append((number, whole, data.draw(titles), f"note {number}", False))
    _, whole, title, note, _ = data.draw(st.sampled_from(parts))
    is_private = data.draw(st.booleans())
    # A private one may be an exact copy of its sibling.
    new = (99, whole, title, note if is_private else "new", is_private)
    at = data.draw(st.integers(0, len(parts)))

    def iris(parts):
        graph = build(aid(rest=f"<dsc>{_written(parts)}</dsc>"))
        return {str(note): node for node, note in graph.subject_objects(CRM.P3_has_note)}

    before, after = iris(parts), iris([*parts[:at], new, *parts[at:]])
    assert len(set(before.values())) == len(parts)
    assert len(set(after.values())) == len(parts) + (not is_private)
    assert before.items() <= after.items()


def test_an_exact_copy_does_not_take_the_iri_of_a_component_with_parts():
    series = "<c><did><unittitle>Letters</unittitle></did>{}</c>"
    full = series.format("<c><did><unittitle>One</unittitle></did></c>")
    before, after = (build(aid(rest=f"<dsc>{parts}</dsc>")) for parts in (full, series.format("") + full))
    assert set(before.subject_objects(CRM.P46_is_composed_of)) < set(after.subject_objects(CRM.P46_is_composed_of))


def test_a_private_component_leaves_no_trace():
    part = "<c{}><did><unittitle>Letters</unittitle></did></c>"
    public, private = part.format(""), part.format(" audience='internal'")
    assert set(build(aid(rest=f"<dsc>{private}{public}</dsc>"))) == set(build(aid(rest=f"<dsc>{public}</dsc>")))


def test_an_audience_that_the_doctype_gives_by_default_counts():
    doctype = '<!DOCTYPE ead SYSTEM "ead.dtd" [<!ATTLIST odd audience (external|internal) "internal">]>'
    graph = build(doctype + aid(rest="<odd>Secret</odd><odd audience='external'>Open</odd>"))
    assert {"Secret", "Open"} & set(map(str, graph.objects())) == {"Open"}


def test_an_internal_default_in_a_parameter_entity_stops_the_run():
    doctype = """<!DOCTYPE ead [<!ENTITY % own "<!ATTLIST odd audience CDATA 'internal'>"> %own;]>"""
    with pytest.raises(crmweave.InputError, match="directly in the DOCTYPE"):
        build(doctype + aid(rest="<odd>Secret</odd>"))


@pytest.mark.parametrize("kind", ["event", "rebinding"])
def test_a_date_of_something_else_does_not_widen_the_making(kind):
    graph = build(
        component(f"<unitdate datechar='creation'>1850</unitdate><unitdate datechar='{kind}'>1990</unitdate>")
    )
    assert days(graph, item("A-c"), MADE) == ["1850-01-01", "1850-12-31"]


def inspected(tmp_path, *documents):
    for number, document in enumerate(documents):
        (tmp_path / f"{number}.xml").write_text(document, encoding="utf-8")
    return crmweave.inspect(tmp_path)


@pytest.mark.parametrize("link", ["extref", "ref"])
def test_a_repository_may_be_named_inside_a_link(link):
    name = "<corpname>Town Archive</corpname>"
    linked = build(aid(f"<repository><{link} href='https://m.example/'>{name}</{link}></repository>"))
    assert set(linked) == set(build(aid(f"<repository>{name}</repository>")))
    assert named(linked, "Town Archive")


def test_one_note_says_that_identifiers_were_made_up(tmp_path):
    parts = "<dsc><c><did><unittitle>Nets</unittitle></did></c></dsc>"
    internal = aid(rest=parts, eadid="PRIVATE").replace("<eadheader>", "<eadheader audience='internal'>")
    found = inspected(tmp_path, internal, aid(rest=parts, eadid="", title="Mill"), aid(rest=parts))
    (note,) = (finding.message for finding in found.findings if finding.kind == "identifier")
    assert "no public identifier" in note
    assert "1 other record." in note
    assert "PRIVATE" not in note
