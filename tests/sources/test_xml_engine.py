"""What holds for every crosswalk: text, languages, unclaimed paths, the user's paths, and the commands."""

import json
import re
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from rdflib import DC, RDFS, Literal

import crmweave
from archives import BASE, ROOT, iri, item, run, texts
from crmweave.sources.xml.text import Layout, readable
from crmweave.values.languages import tag

LAYOUT = Layout(frozenset({"p"}), frozenset({"lb", "item"}), frozenset({"emph"}))
LETTERS = '<c id="a"><did><unittitle>Letters</unittitle></did></c>'


def write(folder, body="", parts=LETTERS, settings=None, did="", root=""):
    folder.mkdir(exist_ok=True)
    (folder / "aid.xml").write_text(
        f"<ead {root}><eadheader><eadid>F</eadid></eadheader>\n"
        f'<archdesc level="fonds"><did><unittitle>Mill papers</unittitle>{did}</did>\n'
        f"{body}\n<dsc>{parts}</dsc></archdesc></ead>",
        encoding="utf-8",
    )
    if settings is not None:
        (folder / "crmweave.toml").write_text(settings, encoding="utf-8")
    return folder


def built(folder, **options):
    return crmweave.build(folder, base=BASE, validate=False, **options).graph


def all_text(graph):
    return " ".join(str(term) for triple in graph for term in triple)


def field(graph, name):
    return sorted(map(str, graph.objects(None, iri(f"field/{name}"))))


def trees(*names):
    """XML in which each text is a word of its own, numbered from w0x on."""
    leaves = st.sampled_from(["§", " § ", "\n§ §", "", " "])

    def element(children):
        return st.builds(
            lambda n, c: f"<{n}>{''.join(c)}</{n}>", st.sampled_from(names), st.lists(children, max_size=4)
        )

    def numbered(pieces):
        numbers = iter(range(10_000))
        return re.sub("§", lambda _: f"w{next(numbers)}x", re.sub("§(?=§)", "§ ", "".join(pieces)))

    return st.lists(st.recursive(leaves, element, max_leaves=15), max_size=4).map(numbered)


@pytest.mark.parametrize(
    ("xml", "text"),
    [
        ("<p>One\n  two.</p> <p>Three.</p>", "One two.\n\nThree."),
        ("<p>The <emph>Titanic</emph>'s un<emph>sink</emph>able</p>", "The Titanic's unsinkable"),
        ("By <name>Ada</name>, (<name>Bo</name>).", "By Ada, (Bo)."),
        ("Why?<date>1900</date>", "Why? 1900"),
        ("a<lb/>b<lb/> <lb/>c", "a\nb\n\nc"),
        ("<p>Has:<list><item>a</item><item>b</item></list></p>", "Has:\na\nb"),
        ("<part>Reed,</part><part>Ada</part><part/><part>1900</part>", "Reed, Ada; 1900"),
    ],
)
def test_mixed_content_reads_as_text(xml, text):
    assert readable(etree.fromstring(f"<x>{xml}</x>"), LAYOUT, join="; ") == text


@given(trees("p", "lb", "item", "name", "list"))
def test_mixed_content_loses_and_invents_no_word(xml):
    text = readable(etree.fromstring(f"<x>{xml}</x>"), LAYOUT)
    assert text.split() == re.findall(r"w\d+x", xml)
    assert not re.search(r"^\s|\s$|  | \n|\n |\n{3}", text)


@settings(max_examples=60)
@given(xml=trees("p", "did", "unittitle", "scopecontent", "odd", "c", "dsc", "descgrp", "persname", "emph", "local"))
def test_no_text_is_lost(tmp_path, xml):
    found = re.findall(r"w\d+x", all_text(built(write(tmp_path, xml))))
    assert set(found) == set(re.findall(r"w\d+x", xml))


@pytest.mark.parametrize(
    ("given", "short"),
    [
        *[
            ("eng", "en"),
            ("fre", "fr"),
            ("fra", "fr"),
            ("ger", "de"),
            ("gle", "ga"),
            ("ang", "ang"),
            ("EN_gb", "en-gb"),
        ],
        *[("eng-Latn", "en-latn"), ("English", "en"), ("cmn", "cmn"), ("de-1996", "de-1996"), ("en-!", "en")],
        *[("und", ""), ("zxx", ""), ("mul", ""), ("", ""), ("x-local", ""), ("no such thing", "")],
    ],
)
def test_a_language_becomes_its_shortest_tag(given, short):
    assert tag(given) == short


@given(st.text("aenrsx19-_ É", max_size=14))
def test_a_tag_is_always_well_formed(text):
    assert re.fullmatch(r"([a-z]{2,3}(-[a-z0-9]{2,8})*)?", tag(text))


def test_the_nearest_language_counts_and_labels_stay(tmp_path):
    parts = (
        '<c><did><unittitle>Letters</unittitle><unitdate>1900</unitdate></did></c><c xml:lang="fre">'
        '<c><did><unittitle>Lettres</unittitle></did></c><c><did><unittitle lang="ger">Briefe</unittitle></did></c>'
        '<c><did><unittitle xml:lang="">Ms. 4</unittitle></did></c></c>'
    )
    graph = built(write(tmp_path, parts=parts, root='xml:lang="eng"'))
    titles = {Literal("Letters", "en"), Literal("Lettres", "fr"), Literal("Briefe", "de"), Literal("Ms. 4")}
    assert set(graph.objects(None, DC.title)) >= titles
    assert set(graph.objects(None, RDFS.label)) >= titles
    assert graph.value(item("F"), RDFS.label) == Literal("Mill papers", "en")
    assert set(graph.objects(None, DC.date)) == {Literal("1900")}


def test_unclaimed_text_is_kept_and_counted_and_the_offered_line_maps_it(tmp_path):
    write(tmp_path, "<description>Odd one</description>", did="<smell>Musty</smell><smell>Damp</smell>")
    graph = built(tmp_path)
    assert field(graph, "ead-did-smell") == ["Damp", "Musty"]
    assert (field(graph, "ead-description"), list(graph.objects(None, DC.description))) == (["Odd one"], [])
    (smell,) = (each for each in crmweave.inspect(tmp_path).unclaimed if each.path == "did/smell")
    assert (smell.elements, smell.first) == (2, f"{tmp_path / 'aid.xml'}, line 2")
    shown = run("inspect", tmp_path).stdout
    assert re.search(r"2 +ead +did/smell", shown)
    (tmp_path / "crmweave.toml").write_text(re.search(r" +\[xml\.ead\]\n(?: +\".*\n)+", shown)[0])
    after = crmweave.inspect(tmp_path)
    assert after.unclaimed == ()
    assert [each.reaches_crm for each in after.columns if each.name == smell.field] == [True]


@pytest.mark.parametrize(
    "xml",
    [
        "<local><donorAddress>SECRET</donorAddress></local>",
        "<insuranceValue>SECRET</insuranceValue>",
        "<local>Loose <valuation>SECRET</valuation></local>",
        "<acqinfo><p>Given by Ada.<address><addressline>SECRET</addressline></address></p></acqinfo>",
        '<odd type="valuation"><p>SECRET</p></odd>',
        "<odd><head>Insurance value:</head><p>SECRET</p></odd>",
        '<note type="internal"><p>SECRET</p></note>',
        "<did><physloc>SECRET</physloc></did>",
        "<did>Loose <physloc>SECRET</physloc></did>",
    ],
)
def test_what_is_withheld_elsewhere_is_withheld_in_xml(tmp_path, xml):
    assert "SECRET" not in all_text(built(write(tmp_path, xml))) + run("inspect", tmp_path).stdout
    assert "SECRET" in all_text(built(tmp_path, include_private=True))


def test_public_fields_releases_a_withheld_element(tmp_path):
    write(tmp_path, '<odd type="valuation"><p>£40</p></odd>', settings='public_fields = ["Valuation"]')
    assert field(built(tmp_path), "valuation") == ["£40"]


def test_ordinary_elements_bring_no_notice(tmp_path):
    body = (
        "<scopecontent><head>Insurance records</head><p>Policies.</p></scopecontent>"
        "<local><repository><address><addressline>1 High St</addressline></address></repository></local>"
    )
    assert [each.message for each in crmweave.inspect(write(tmp_path, body), base=BASE).findings] == []


def test_own_paths_add_and_override(tmp_path):
    own = """[xml.ead]
"/ead/archdesc/did/smell" = "Smell"
"did/smell/@strength" = "Strength"
"scopecontent" = "Summary"
"did/alias" = "title"
"did/mark" = [{ when = "@kind", let.kind = "@kind", field = "Mark {kind}" }, { skip = true }]
"""
    did = '<smell strength="3">Musty</smell><mark kind="red">X</mark><mark>Gone</mark><alias>Mill</alias>'
    graph = built(write(tmp_path, "<scopecontent><p>Bills.</p></scopecontent>", did=did, settings=own))
    found = [field(graph, name) for name in ("smell", "strength", "summary", "mark-red")]
    assert found == [["Musty"], ["3"], ["Bills."], ["X"]]
    assert texts(graph, item("F/record"), DC.title) == ["Mill", "Mill papers"]
    assert (None, DC.description, Literal("Bills.")) not in graph
    assert "Gone" not in all_text(graph)


def test_inspect_tells_the_crosswalk_from_the_settings(tmp_path):
    write(tmp_path, "<smell>Musty</smell>", settings='[fields]\nSmell = "note"\n[xml.ead]\nsmell = "Smell"')
    reasons = {each.name: each.reason for each in crmweave.inspect(tmp_path).columns}
    assert (reasons["Level"], reasons["Smell"]) == ("its XML element means this", "the settings say so")


def test_a_target_that_only_a_part_of_a_private_whole_names_is_private(tmp_path):
    own = """[xml.ead]
"." = { private = true, when = "@level = 'file'" }
shows = { relationship = "'depicts'", target_name = ".", target_class = "'E21'" }
"""
    write(tmp_path, "<shows>Ada</shows>", '<c level="file"><c><shows>SECRET</shows></c></c>', own)
    text = all_text(built(tmp_path))
    assert ("Ada" in text, "SECRET" in text) == (True, False)


def test_own_paths_make_elements_and_records_private(tmp_path):
    own = """[xml.ead]
"scopecontent/p" = { private = true, when = "@n = 2" }
"." = { private = true, when = "@level = 'file'" }
"""
    body = '<scopecontent><p>Bills.</p><p n="2">SECRET</p></scopecontent>'
    parts = f'<c level="file"><c><did><unittitle>SECRET</unittitle></did></c></c>{LETTERS}'
    text = all_text(built(write(tmp_path, body, parts, own)))
    assert ("Bills." in text, "Letters" in text, "SECRET" in text) == (True, True, False)


@pytest.mark.parametrize(
    "xpath", ["//odd", "string(/)", "ancestor::*", "../odd", "preceding::*", "following::*", "../..//@n", "id('s')"]
)
def test_own_xpath_reaches_nothing_private(tmp_path, xpath):
    hidden = '<odd audience="internal" n="SECRET">SECRET</odd>'
    parts = f'<c>{hidden}<c><did><unittitle>Letters</unittitle></did>{hidden}</c><c audience="internal">SECRET</c></c>'
    own = f'[xml.ead]\n"." = {{ field = "Seen", text = ["{xpath}", "\'nothing\'"] }}'
    graph = built(write(tmp_path, '<odd xml:id="s" audience="internal">SECRET</odd>', parts, own))
    assert field(graph, "seen")
    assert "SECRET" not in all_text(graph)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ('"did/unittitle[1]" = "A"', "goes under when"),
        ('"dsc/c/did" = "A"', "a record of its own"),
        ('"dsc" = { private = true }', "which paths leave out"),
        ('"did" = 3', "name of a field"),
        ('"did" = { feild = "A" }', 'Did you mean "field"'),
        ('"did" = { text = "." }', "gives nothing"),
        ('"did" = { field = "A", pattern = "nte" }', 'Did you mean "note"'),
        ('"did" = { field = "A", text = "a[" }', "XPath that cannot be used"),
        ('"did" = { field = "A", text = "@xlink:href" }', "no prefix"),
        ('"did" = { field = "A", text = "unittitle[nope()]" }', "XPath that cannot be used"),
        ('"did" = { field = "A", text = "match(., \'(\')" }', "XPath that cannot be used"),
        ('"did" = { field = "A", each = "1" }', "does not take"),
        ('"did" = { field = "{b}", let.a = "." }', "no name from its let"),
        ('"did" = { relationship = "\'knows\'" }', "no target"),
        ('"did/unittitel" = { private = true }', 'would be published. Did you mean "did/unittitle"'),
        ('private_fields = ["A"]', "Move the line above"),
        ("[xml.edd]", 'Did you mean "ead"'),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, said):
    with pytest.raises(crmweave.InputError) as error:
        built(write(tmp_path, settings=f"title = 'did'\n[xml.ead]\n{line}\n"))
    (finding,) = (each for each in error.value.findings if each.kind == "unusable")
    assert said in finding.message
    assert (finding.place.file, finding.place.line) == (str(tmp_path / "crmweave.toml"), 3)


def test_a_path_that_no_record_has_gets_a_warning(tmp_path):
    found = crmweave.inspect(write(tmp_path, settings='[xml.ead]\n"did/smell" = "Smell"'), base=BASE).findings
    assert [(each.severity, each.place.line) for each in found] == [("warning", 2)]


def test_a_finding_names_the_file_and_line(tmp_path):
    write(tmp_path, parts="\n<c><did><unittitle>Bills</unittitle><unitdate>31 February 1900</unitdate></did></c>")
    (finding,) = crmweave.validate(tmp_path, base=BASE).findings
    assert (finding.kind, finding.place.file, finding.place.line) == ("date", str(tmp_path / "aid.xml"), 5)


def test_a_folder_made_from_xml_builds_the_same_graph(tmp_path):
    body = (
        '<scopecontent xml:lang="fre"><p>Un; deux | trois.</p><p>Quatre.</p></scopecontent><smell>Musty</smell>'
        '<odd audience="internal">Hidden</odd><odd type="valuation">£40</odd>'
    )
    source = write(tmp_path / "xml", body, LETTERS + '<c audience="internal"/>', '[xml.ead]\nsmell = "Smell"')
    crmweave.init(tmp_path / "folder", source)
    for private in (False, True):
        assert set(built(tmp_path / "folder", include_private=private)) == set(built(source, include_private=private))


def test_questions_follow_a_change_to_a_file_or_the_settings(tmp_path):
    def titles():
        query = "SELECT ?t { ?s <http://purl.org/dc/elements/1.1/title> ?t }"
        answer = json.loads(run("query", tmp_path, query, "--format", "json").stdout)
        return {row["t"]["value"] for row in answer["results"]["bindings"]}

    write(tmp_path)
    assert "Letters" in titles()
    write(tmp_path, parts=LETTERS.replace("Letters", "Ledgers"))
    assert titles() >= {"Ledgers"}
    (tmp_path / "crmweave.toml").write_text('[xml.ead]\n"did/unittitle" = { private = true }')
    assert "Ledgers" not in titles()


def test_diff_related_and_publish_take_xml(tmp_path):
    old = write(tmp_path / "old", '<odd audience="internal">SECRET</odd>', root='xml:lang="eng"')
    new = write(tmp_path / "new", "<smell>Musty</smell>", root='xml:lang="eng"')
    assert "Musty" in run("diff", old, new).stdout
    assert "Letters" in run("related", old, "F").stdout
    assert run("publish", old, "--to", tmp_path / "site", "--base", "https://mill.test/").returncode == 0
    pages = b"".join(file.read_bytes() for file in (tmp_path / "site").rglob("*") if file.is_file())
    assert (b"Mill papers</h1>" in pages, b"SECRET" in pages) == (True, False)


def test_the_table_of_crosswalks_is_current():
    done = subprocess.run([sys.executable, ROOT / "tools" / "crosswalk_reference.py"], capture_output=True, check=True)
    page = (ROOT / "docs" / "reference" / "crosswalks.md").read_text(encoding="utf-8")
    assert done.stdout.decode() == page, "run: python tools/reference.py"
