import json
import re
import shlex
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pyoxigraph
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import RDF, RDFS, SH, XSD, BNode, Graph, Literal, URIRef, paths
from rdflib.extras.shacl import parse_shacl_path

from archives import CRM, CW, ROOT, run
from crmweave.findings import Finding, InputError, Place
from crmweave.validation.report import report_of

FORMATS = ["text", "json", "junit", "github", "html", "shacl"]
DETAILS = {
    "cause": "A date is ill-formed",
    "focus": "https://museum.test/span",
    "value": "soon",
    "value_term": f'"soon"^^<{XSD.token}>',
    "path": str(CRM.P82a_begin_of_the_begin),
    "shape": str(CW.DateShape),
    "component": "PatternConstraintComponent",
}
DATE = Finding("date", "violation", "The span\nWrite a date.", Place("graph.ttl", line=7), DETAILS)
ROW = Finding("row", "warning", "Fill it in.", Place("items.csv", 3))
REPORT = report_of([ROW, DATE], {"CRM": 1200, "Rules": 0})


def with_details(**details):
    return report_of([replace(DATE, details=DETAILS | details)])


def shacl_result(report):
    graph = Graph().parse(data=report.render("shacl"), format="turtle")
    [result] = graph.subjects(RDF.type, SH.ValidationResult)
    return graph.resource(result)


def tags(page):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


@pytest.mark.parametrize(
    ("severity", "passes"),
    [("violation", [False, False, False]), ("warning", [True, False, False]), ("info", [True, True, False])],
)
def test_a_run_fails_from_the_chosen_severity_upwards(severity, passes):
    report = report_of([replace(ROW, severity=severity)])
    assert [replace(report, fail_on=level).passes for level in ("violation", "warning", "info")] == passes
    assert replace(report, fail_on="info").conforms is (severity != "violation")


def test_an_unknown_format_or_severity_is_refused():
    with pytest.raises(InputError, match="Choose text, json, junit, github, html or shacl"):
        REPORT.render("pdf")
    with pytest.raises(InputError, match="Choose violation, warning or info"):
        replace(REPORT, fail_on="error")


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_names_the_node_the_value_the_shape_and_the_count(format):
    text = REPORT.render(format).replace("1,200", "1200")
    wanted = ["https://museum.test/span", "soon", "P82a_begin_of_the_begin", "DateShape", "Pattern", "1200", "Rules"]
    assert [word for word in wanted if word not in text] == []


def test_text_is_grouped_by_cause():
    assert REPORT.render().splitlines() == [
        "A date is ill-formed (1 violation)",
        "",
        "  graph.ttl, line 7: The span",
        "    Write a date.",
        '      focus https://museum.test/span, value "soon"',
        "      path crm:P82a_begin_of_the_begin, shape cw:DateShape, constraint Pattern",
        "",
        "A row cannot be used as it is (1 warning)",
        "",
        "  items.csv, row 3: Fill it in.",
        "",
        "Checked",
        "  CRM: 1,200 nodes",
        "  Rules: 0 nodes",
        "",
        "1 violation and 1 warning.",
    ]


@pytest.mark.parametrize(("size", "everything", "shown"), [(10, False, 10), (11, False, 3), (11, True, 11)])
def test_text_shortens_only_a_group_of_more_than_ten(size, everything, shown):
    text = report_of([ROW] * size).render("text", everything=everything)
    assert text.count("Fill it in.") == shown
    assert ("… and 8 more like these. --all shows them." in text) is (shown < size)


def test_text_says_why_a_run_without_violations_fails():
    text = replace(report_of([ROW]), fail_on="warning").render()
    assert text.endswith("No violations and 1 warning.\nThe run fails because of --fail-on warning.\n")


def test_json_has_the_outcome_and_the_details():
    whole = json.loads(replace(REPORT, accepted=2, gone=1).render("json"))
    first, second = whole.pop("results")
    assert whole == {
        "conforms": False,
        "passes": False,
        "fail_on": "violation",
        "checked": {"CRM": 1200, "Rules": 0},
        "unchecked": {},
        "skipped": [],
        "accepted": 2,
        "gone": 1,
    }
    assert first.keys() & DETAILS.keys() == DETAILS.keys() - {"value_term"}
    assert second == {"kind": "row", "severity": "warning", "message": "Fill it in.", "file": "items.csv", "row": 3}


@pytest.mark.parametrize(("fail_on", "failures"), [("violation", 1), ("warning", 2)])
def test_junit_fails_the_cases_that_fail_the_run(fail_on, failures):
    root = ElementTree.fromstring(replace(REPORT, fail_on=fail_on).render("junit"))
    assert (root.get("tests"), root.get("failures")) == ("5", str(failures))
    assert len(root.findall(".//failure")) == failures
    assert [case.get("name") for case in root.findall(".//testcase[skipped]")] == ["Rules"]


def test_junit_of_a_passing_run_has_passing_cases():
    root = ElementTree.fromstring(report_of([], {"CRM": 4}).render("junit"))
    assert [[child.tag for child in case] for case in root.iter("testcase")] == [["system-out"], ["system-out"]]


def test_junit_gives_equal_findings_names_of_their_own():
    [suite, _] = ElementTree.fromstring(report_of([ROW, ROW]).render("junit"))
    assert [case.get("name") for case in suite] == [str(ROW), f"{ROW} [2]"]


def test_github_annotates_the_line_from_the_top_of_the_checkout(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    monkeypatch.chdir(tmp_path / "data")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    report = report_of([ROW, Finding("row", "violation", "100%\n::error::no", Place("a,b.csv", 3, 5))])
    title = "title=A row cannot be used as it is"
    assert report.render("github").splitlines() == [
        "::notice title=crmweave validate::1 violation and 1 warning.",
        f"::error file=data/a%2Cb.csv,line=5,{title}::a,b.csv, row 3: 100%25%0A  ::error::no",
        f"::warning file=data/items.csv,line=3,{title}::items.csv, row 3: Fill it in.",
    ]


def test_the_w3c_result_has_the_terms_themselves():
    result = shacl_result(report_of([DATE]))
    assert dict(result.graph.predicate_objects(result.identifier)) == {
        RDF.type: SH.ValidationResult,
        SH.resultSeverity: SH.Violation,
        SH.focusNode: URIRef("https://museum.test/span"),
        SH.sourceConstraintComponent: SH.PatternConstraintComponent,
        SH.sourceShape: CW.DateShape,
        SH.resultPath: CRM.P82a_begin_of_the_begin,
        SH.value: Literal("soon", datatype=XSD.token),
        SH.resultMessage: Literal("The span\nWrite a date."),
        RDFS.label: Literal("A date is ill-formed"),
        URIRef("http://purl.org/dc/terms/source"): Literal("graph.ttl, line 7"),
    }


def test_the_w3c_report_gives_a_readers_finding_the_required_properties():
    result = shacl_result(report_of([ROW]))
    assert result.value(SH.focusNode) == Literal("items.csv, row 3")
    assert result.value(SH.sourceConstraintComponent).identifier == CW.SourceConstraintComponent


@pytest.mark.parametrize("findings", [[], [ROW]])
def test_the_w3c_report_conforms_only_without_results(findings):
    graph = Graph().parse(data=report_of(findings).render("shacl"), format="turtle")
    assert list(graph.objects(None, SH.conforms)) == [Literal(not findings)]


@pytest.mark.parametrize(
    ("text", "path"),
    [
        (f"^<{CRM.P1}>", ~CRM.P1),
        ("crm:P1", CRM.P1),
        ("crm:P1/(crm:P2|^crm:P3)+", CRM.P1 / paths.MulPath(CRM.P2 | ~CRM.P3, "+")),
    ],
)
def test_a_sparql_path_becomes_a_shacl_path(text, path):
    result = shacl_result(with_details(path=text))
    assert parse_shacl_path(result.graph, result.graph.value(result.identifier, SH.resultPath)) == path


def test_the_w3c_report_keeps_blank_nodes_and_quotes_ill_formed_iris():
    result = shacl_result(with_details(focus="_:a b", value="http://a b", value_term="<http://a b>"))
    assert isinstance(result.value(SH.focusNode).identifier, BNode)
    assert result.value(SH.value) == Literal("http://a b")


def test_the_page_holds_every_finding_and_loads_nothing():
    page = report_of([DATE, *[ROW] * 12]).render("html")
    assert page.count("Fill it in.") == 12
    assert [a["href"] for _, a in tags(page) if "href" in a] == ["#cause-1", "#cause-2"]
    assert not re.search(r"<script|<link|src=|url\(|@import", page)


AWKWARD = ["<b>", "]]>", "&", '"', "\\", "\n", "\r", "\0", "\x1b", "\x85", "\ud800", "\uffff", "::", "%0A", ",", "_:"]


@settings(max_examples=60)
@given(st.lists(st.sampled_from(AWKWARD) | st.text(max_size=3), min_size=1, max_size=5).map("".join).filter(bool))
def test_any_text_stays_text_in_every_format(text):
    def report(text):
        details = dict.fromkeys(DETAILS, text) | {"value_term": f'"{text}"'}
        return report_of([Finding("kind", "violation", text, Place(text, 2), details)], {text: 1})

    written = {format: report(text).render(format).encode() for format in FORMATS}
    assert b"\x1b" not in written["text"]
    assert len(json.loads(written["json"])["results"]) == 1
    assert len(ElementTree.fromstring(written["junit"]).findall(".//failure")) == 1
    _, annotation = written["github"].decode().splitlines()
    assert re.match(r"::error file=[^:,]*,line=2,title=[^:,]*::", annotation)
    assert tags(written["html"].decode()) == tags(report("plain").render("html"))
    triples = pyoxigraph.parse(written["shacl"], pyoxigraph.RdfFormat.TURTLE)
    assert sum(triple.predicate.value == str(SH.focusNode) for triple in triples) == 1


def test_the_documented_jobs_fail_on_a_faulty_graph_and_write_their_reports(tmp_path):
    page = (ROOT / "docs/guides/ci.md").read_text(encoding="utf-8")
    (tmp_path / "graph.ttl").write_text(re.search(r"```turtle graph.ttl\n(.*?)```", page, re.S)[1], encoding="utf-8")
    jobs = "".join(re.findall(r"```yaml\n(.*?)```", page, re.S))
    commands = re.findall(r"(?:run:|-) crmweave (.+)", jobs)
    hook = (ROOT / ".pre-commit-hooks.yaml").read_text(encoding="utf-8")
    assert re.findall(r"- id: .+", hook) == re.findall(r"- id: .+", jobs)
    commands.append(re.search(r"entry: crmweave (.+)", hook)[1] + " " + re.search(r"args: \[(.+)\]", jobs)[1])
    assert [run(*shlex.split(command), cwd=tmp_path).returncode for command in commands] == [1, 1, 1, 1]
    assert sorted(path.name for path in tmp_path.glob("report.*")) == ["report.html", "report.xml"]
