import gzip
import http.server
import json
import threading

import pytest

import crmweave
from archives import run

PREFIXES = "@prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
PLACE_WITH_PARENT = "<urn:town> a crm:E53_Place ;\n    crm:P152_has_parent <urn:ann> .\n"


@pytest.fixture
def file(tmp_path):
    def write(text, name="graph.ttl"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(PREFIXES + text if name.endswith((".ttl", ".trig")) else text, encoding="utf-8")
        return tmp_path / name

    return write


def kinds(*sources, **options):
    return [finding.kind for finding in crmweave.validate(*sources, **options).findings]


def test_a_finding_names_its_file_line_node_and_shape(file):
    path = file("<urn:ann> a crm:E21_Person .\n\n" + PLACE_WITH_PARENT)
    [finding] = crmweave.validate(path).findings
    assert (finding.place.file, finding.details["focus"]) == (str(path), "urn:town")
    assert finding.place.line in (4, 5)
    assert finding.details["shape"]


def test_files_folders_and_named_graphs_are_one_graph(file, tmp_path):
    classes = file("<urn:g> { <urn:town> a crm:E53_Place }", "data/deep.trig")
    links = tmp_path / "links.nt.gz"
    links.write_bytes(gzip.compress(b"<urn:town> <http://www.cidoc-crm.org/cidoc-crm/P152_has_parent> <urn:ann> .\n"))
    file('{"name": "not RDF"', "data/package.json")
    assert kinds(classes) == []
    assert kinds(classes.parent, links) == ["domain"]


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_a_blank_node_is_told_by_its_label(file, engine):
    label = '<http://www.w3.org/2000/01/rdf-schema#label> "Bath"'
    path = file(f"[] a crm:E21_Person . [] a crm:E53_Place ; {label} ; crm:P152_has_parent <urn:a> .")
    [finding] = crmweave.validate(path, engine=engine).findings
    assert finding.message.startswith('"Bath" (a blank node)')


def test_every_files_syntax_error_is_told_with_its_line(file):
    done = run("validate", file("\n<urn:a> a .", "a.ttl"), file("<urn:a> a nope:Thing .", "b.ttl"))
    assert done.returncode == 2
    assert "a.ttl, line 3: This is not valid Turtle" in done.stderr
    assert "b.ttl, line 2: This is not valid Turtle" in done.stderr


@pytest.mark.parametrize(
    ("statement", "kind"),
    [
        ("<urn:a> <urn:p> <http://a.test/b c> .", "iri"),
        ("<http://a.test/100%> <urn:p> 1 .", "iri"),
        ('<urn:a> <urn:p> "many"^^xsd:integer .', "literal"),
        ('<urn:a> <urn:p> "x"@abcdefghijkl .', "literal"),
    ],
)
def test_one_bad_iri_or_literal_is_a_finding_and_the_rest_is_checked(file, statement, kind):
    assert sorted(kinds(file(f"{statement}\n{PLACE_WITH_PARENT}"))) == ["domain", kind]


def test_an_erlangen_graph_is_checked_under_the_current_names(file):
    path = file(
        "@prefix e: <http://erlangen-crm.org/current/> .\n<urn:a> a e:E22_Man-Made_Object ; e:P152_has_parent <urn:b> ."
    )
    report = crmweave.validate(path)
    assert [f.kind for f in report.findings] == ["domain", "erlangen", "erlangen"]
    assert "crm:E22_Human-Made_Object" in report.render()


@pytest.mark.parametrize(("text", "said"), [("", "the graph is empty"), ("<urn:a> a <http://b.test/C> .", "b.test")])
def test_a_run_that_checked_nothing_fails_and_says_why(file, text, said):
    done = run("validate", file(text))
    assert done.returncode == 1
    assert "Nothing was checked" in done.stdout
    assert said in done.stdout


def test_nothing_is_fetched(file):
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        importing = file(f"<urn:a> a crm:E21_Person ; <http://www.w3.org/2002/07/owl#imports> <{url}> .")
        assert kinds(importing) == kinds(importing, engine="pyshacl") == []
        done = run("validate", file(json.dumps({"@context": url, "@id": "urn:a"}), "graph.jsonld"))
        server.shutdown()
    assert (done.returncode, asked) == (2, [])
    assert "never fetches" in done.stderr


def test_an_export_is_held_to_its_own_rules_and_a_private_one_shows_no_text(archive, tmp_path):
    items = "Identifier,Title,Type,Subject,Public\n1,Ann,Reference,People,1\n2,SECRET,Reference,Vessels,0"
    crmweave.build(archive(items, "1,married to,2"), tmp_path / "all.ttl", include_private=True)
    report = crmweave.validate(tmp_path / "all.ttl")
    assert [(f.kind, f.details["target"]) for f in report.findings if f.severity == "violation"] == [("rule", "2")]
    assert "SECRET" not in report.render("json")


def test_a_rule_on_a_private_field_does_not_fail_the_public_export(archive, tmp_path):
    items = "Identifier,Title,Type,Donor\n1,a,Image,Z\n2,b,Image,Z"
    folder = archive(items, "1,x,2", "1,1,x,y,1,1", "1,Gift,Donor:^Z", 'private_fields = ["Donor"]')
    crmweave.build(folder, tmp_path / "public.ttl")
    assert "rule-not-checked" in kinds(tmp_path / "public.ttl")
    assert crmweave.validate(tmp_path / "public.ttl").conforms


def test_fail_on_and_a_baseline_decide_the_exit_status(archive, tmp_path):
    folder = archive(relationships="ann,knew,bob", types="1,1,knew,knew")
    accepted = tmp_path / "accepted.json"
    assert run("validate", folder, "--fail-on", "warning").returncode == 1
    assert run("validate", folder, "--fail-on", "warning", "--write-baseline", accepted).returncode == 0
    assert run("validate", folder, "--fail-on", "warning", "--baseline", accepted).returncode == 0
    archive(relationships="ann,knew,bob\nann,knew,ann", types="1,1,knew,knew")
    assert run("validate", folder, "--baseline", accepted, "-o", tmp_path / "report.xml").returncode == 1
    assert "<testsuites" in (tmp_path / "report.xml").read_text()


@pytest.mark.parametrize(
    ("begin", "end", "kind"),
    [
        ('"1950"^^xsd:gYear', '"1940"^^xsd:gYear', "date-order"),
        ('"1950-01-01"^^xsd:date', '"1940-01-01"^^xsd:date', "date-order"),
        ('"1950-01-01"^^xsd:date', '"1940-01-01T00:00:00"^^xsd:dateTime', "date-order"),
        ('"1908-12-23"^^xsd:dateTime', '"1940"^^xsd:gYear', "literal"),
        ('"1950-01-01T:00:00:00"^^xsd:dateTime', '"1940"^^xsd:gYear', "date-form"),
    ],
)
def test_a_faulty_time_span_is_told_of_once_whatever_its_types(file, begin, end, kind):
    span = f"<urn:s> a crm:E52_Time-Span ; crm:P82a_begin_of_the_begin {begin} ; crm:P82b_end_of_the_end {end} ."
    assert kinds(file(span)) == [kind]
