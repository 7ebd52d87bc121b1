import json
import subprocess
import sys

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import SH

import crmweave
from archives import BASE, TYPES_HEADER, run, write_archive

RULES = """
    1,Reference with subject People,Type:^Reference;Subject:^People
    2,Reference with subject Vessels,Type:^Reference;Subject:^Vessels
"""
TYPES = "8,1,married to,married to,1,1\n9,2,captain of,captained by,1,2"


def broken(report):
    rules = (finding.details for finding in report.findings if finding.kind == "rule")
    return sorted((r["source"], r["relationship"], r["target"], r["end"]) for r in rules)


def test_a_message_says_what_is_wrong_and_how_to_correct_it(archive):
    folder = archive(relationships="ann,married to,bob\nann,married to,boat", types=TYPES, rules=RULES)
    done = run("validate", "archive", cwd=folder.parent)
    assert done.returncode == 1
    assert (
        'relationships.csv, row 3: "Ann" (ann) married to "The Boat" (boat)\n'
        '    boat must be a Reference with subject People, but its Subject is "Vessels".\n'
        "    Choose another item or relationship, or correct the Subject of boat.\n"
    ) in done.stdout


def test_each_failing_end_is_a_result_under_the_forward_name(archive):
    done = run("validate", archive(relationships="ann,captained by,boat", types=TYPES, rules=RULES), "--format", "json")
    report = json.loads(done.stdout)
    assert report["conforms"] is False
    assert [(r["kind"], r["source"], r["relationship"], r["target"], r["end"]) for r in report["results"]] == [
        ("rule", "boat", "captain of", "ann", "source"),
        ("rule", "boat", "captain of", "ann", "target"),
    ]
    assert "The ends look swapped: ann captain of boat" in report["results"][0]["message"]


def test_there_is_a_result_for_each_relationship_not_for_each_item(archive):
    rows = "ann,married to,boat,1900\nann,married to,boat,1920\nbob,married to,boat"
    assert len(broken(crmweave.validate(archive(relationships=rows, types=TYPES, rules=RULES)))) == 3


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
@pytest.mark.parametrize(
    ("rule", "subject", "holds"),
    [
        ("Subject:ople", "People", True),
        ("subject:^PÉOPLE", "péople", True),
        ("Subject:^People", "Péople", False),
        ("Subject:^People", "Places;People", True),
        ("Subject:.*", "", False),
        ("Subject:^People;Subject:^Places", "Places;People", True),
        ("Subject:^People;Subject:^Places", "People", False),
        ("Subject:^[[:digit:]]+$", "1900", True),
        ("Subject:^(?!People)", "People", False),
    ],
)
def test_a_rule_matches_as_the_plugin_does(archive, engine, rule, subject, holds):
    folder = archive(f"Identifier,Subject\n1,{subject}\n2,x", "1,x,2", "1,1,x,y,1,0", f"1,Thing,{rule}")
    assert broken(crmweave.validate(folder, engine=engine)) == ([] if holds else [("1", "x", "2", "source")])


def test_no_item_relates_to_itself_and_nothing_is_recorded_twice(archive):
    rows = "ann,married to,ann\nann,married to,bob\nbob,married to,ann\nann,captain of,boat\nboat,captained by,ann"
    report = crmweave.validate(archive(relationships=rows, types=TYPES, rules=RULES))
    assert [(f.kind, f.place.row) for f in report.findings] == [("self", 2), ("duplicate", 4), ("duplicate", 6)]


def test_a_type_with_no_rules_is_a_warning_that_does_not_fail(archive):
    done = run("validate", archive(relationships="ann,knew,bob", types="1,1,knew,knew,0,"))
    assert done.returncode == 0
    assert 'relationship_types.csv, row 2: The type "knew" has no rules' in done.stdout


def test_the_starter_rules_apply_only_to_an_archive_of_references(archive):
    assert not crmweave.validate(archive(relationships="ann,married to,boat")).conforms
    assert crmweave.validate(archive("Identifier,Type\nann,Person\nboat,Person")).conforms


VALUES = st.lists(st.sampled_from(["People", "people, x", "Péople", "Places", "Image 2", "a.b"]), max_size=2)
PATTERNS = st.sampled_from(["^People", "^(Places|Image)", "e$", "[[:digit:]]", r"a\.b", "É", "^[^p]", "[[:<:]]x"])
RULE = st.lists(st.tuples(st.sampled_from(["Type", "Subject", "Own Field"]), PATTERNS), min_size=1, max_size=2)
IDS = ["1", "a/b", "é .", "4"]


@settings(max_examples=30)
@given(
    items=st.lists(st.tuples(VALUES, VALUES, VALUES, st.sampled_from("110")), min_size=4, max_size=4),
    rules=st.lists(RULE, min_size=2, max_size=2),
    ends=st.lists(st.tuples(st.integers(0, 2), st.integers(0, 2)), min_size=2, max_size=2),
    rows=st.lists(st.tuples(st.sampled_from(IDS), st.sampled_from("xyz"), st.sampled_from(IDS)), min_size=1),
)
def test_the_default_engine_agrees_with_pyshacl_on_generated_archives(tmp_path_factory, items, rules, ends, rows):
    folder = write_archive(
        tmp_path_factory.mktemp("generated"),
        [
            ["Identifier", "Type", "Subject", "Own Field", "Public"],
            *([name, *map("^^".join, values), public] for name, (*values, public) in zip(IDS, items, strict=True)),
        ],
        [["Source", "Relationship", "Target"], *rows],
        [TYPES_HEADER.split(","), [1, 1, "x", "y", *ends[0]], [2, 2, "z", "z", *ends[1]]],
        [["id", "description", "rule"], *([n, "d", ";".join(map(":".join, rule))] for n, rule in enumerate(rules, 1))],
    )
    assert crmweave.validate(folder).findings == crmweave.validate(folder, engine="pyshacl").findings


def pyshacl_command(source, folder):
    """The rule violations that the pySHACL command finds, given only the two files."""
    run("build", source, "-o", folder / "graph.ttl", "--include-private", "--base", BASE)
    run("shapes", source, "-o", folder / "shapes.ttl", "--base", BASE)
    command = [sys.executable, "-m", "pyshacl", "-s", folder / "shapes.ttl", "-f", "nt", folder / "graph.ttl"]
    report = rdflib.Graph().parse(data=subprocess.run(command, capture_output=True).stdout, format="nt")
    found = []
    for result in report.objects(None, SH.result):
        if report.value(result, SH.resultSeverity) == SH.Violation:
            near, far, end = (
                report.value(result, p).rpartition("/")[2] for p in (SH.focusNode, SH.value, SH.sourceShape)
            )
            found.append((far, near, end) if end == "source" else (near, far, end))
    return sorted(found)


def test_the_pyshacl_command_finds_the_same_from_the_two_files(archive, tmp_path):
    folder = archive(
        relationships="boat,captain of,ann\nbob,married to,town\nann,married to,cy", types=TYPES, rules=RULES
    )
    expected = [("boat", "ann", "source"), ("boat", "ann", "target"), ("bob", "town", "target")]
    assert pyshacl_command(folder, tmp_path) == expected


@pytest.mark.parametrize("source", ["harbor", "harbor.sql", "royals.sql", "tate"])
def test_the_plugins_verdicts_are_ours(shared, tmp_path, source):
    lines = (shared / "expected" / f"{source.removesuffix('.sql')}.violations.jsonl").read_text().splitlines()
    expected = sorted(tuple(json.loads(line).values()) for line in lines)
    assert broken(crmweave.validate(shared / "archives" / source)) == expected
    if source == "harbor":
        assert pyshacl_command(shared / "archives/harbor", tmp_path) == sorted((s, t, e) for s, _, t, e in expected)
