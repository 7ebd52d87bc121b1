"""Patterns are data: a new file is a new pattern, and a faulty one is refused when it is loaded."""

import os
import shutil
import subprocess
import sys

import pytest
import rdflib

from archives import BASE, CRM, ROOT, guide_blocks, iri, item, run, texts
from crmweave.mapping.patterns.loading import own_node
from crmweave.shipped import pattern_names

NICKNAME = '''
when = "thing is E21"
let.own = 'below(thing, "nickname", text)'
let.kind = 'type("name", value_of("nickname-kind") or "Nickname")'
triples = """
$thing crm:P1_is_identified_by $own .
$own a crm:E41_Appellation ; crm:P2_has_type $kind ; crm:P190_has_symbolic_content $value .
"""
'''
KEEPING = """
when = "target is E18"
triples = "$target crm:P49_has_former_or_current_keeper $source.actor ."
"""


@pytest.fixture
def build_with(tmp_path, archive):
    """Builds with a copy of the package that has further pattern files, and not a line of further Python."""
    copy = tmp_path / "copy"
    for folder in ("pipeline", "mappings", "ontology", "shapes"):
        shutil.copytree(ROOT / folder, copy / folder)

    def build(files, *tables, **named):
        for name, text in files.items():
            (copy / "mappings" / "patterns" / f"{name}.toml").write_text(text, encoding="utf-8")
        source, environment = archive(*tables, **named), os.environ | {"PYTHONPATH": str(copy / "pipeline")}
        return run("build", source, "--strict", "--format", "nt", "--base", BASE, env=environment)

    return build


def test_the_guides_pattern_gives_the_triples_shown(build_with):
    pattern, triples, *_ = guide_blocks("writing-patterns.md", "text")
    table, settings = "Identifier,Title,Type,Alias\n1,Ann,Person,Nan", '[fields]\nAlias = "nickname"'
    done = build_with({"fields/nickname": pattern}, table, settings=settings)
    shown = rdflib.Graph().parse(data=f"@base <{BASE}> . @prefix crm: <{CRM}> . {triples}", format="turtle")
    assert set() < set(shown) < set(rdflib.Graph().parse(data=done.stdout, format="nt"))


def test_a_new_field_pattern_and_a_new_relationship_pattern_need_only_data(build_with):
    done = build_with(
        {"fields/nickname": NICKNAME, "fields/nickname-kind": "", "relationships/keeping": KEEPING},
        "Identifier,Title,Type,Alias,Sort\nann,Ann,Person,Nan,Pet name\nbob,Bob,Person,Bo,\nboat,Gull,Ship,Old Tub,",
        "ann,looked after,boat",
        settings='[fields]\nAlias = "nickname"\nSort = "nickname-kind"\n[relationships]\n"looked after" = "keeping"',
    )
    graph = rdflib.Graph().parse(data=done.stdout, format="nt")
    assert texts(graph, item("ann/nickname/nan"), CRM.P190_has_symbolic_content) == ["Nan"]
    assert graph.value(item("ann/nickname/nan"), CRM.P2_has_type) == iri("type/name/pet-name")
    assert graph.value(item("bob/nickname/bo"), CRM.P2_has_type) == iri("type/name/nickname")
    assert "boat/nickname" not in done.stdout
    assert graph.value(item("boat"), CRM.P49_has_former_or_current_keeper) == item("ann")


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ('triples = "$thing crm:P98i_was_born $thing.birth ."', "domain of P98i_was_born is E21_Person"),
        ('let.who = "actor(text)"\ntriples = "$thing.birth crm:P7_took_place_at $who ."', "range of P7_took_place_at"),
        ('triples = "$thing crm:P2_has_type $value ."', "range of P2_has_type"),
        ('triples = "$thing crm:P3_has_note $thing.record ."', "range of P3_has_note is literal"),
        ('when = "thing is E21 or thing is E22"\ntriples = "$thing crm:P152_has_parent $thing ."', "domain of P152"),
        ('when = "thing is not E21"\ntriples = "$thing crm:P152_has_parent $thing ."', "domain of P152"),
        (
            """let.own = 'below(thing, "x")'\n"""
            '[[then]]\nwhen = "thing.named"\ntriples = "$own a crm:E41_Appellation ."\n'
            '[[then]]\ntriples = "$thing crm:P1_is_identified_by $own ."',
            "range of P1_is_identified_by",
        ),
        ('triples = "$thing crm:P3_has_notes $value ."', 'Did you mean "P3_has_note"'),
        ('triples = "$thing crm:P3_has_note $valeu ."', 'Did you mean "value"'),
        ('triples = "$thing crm:P3_has_note $value"', "not Turtle"),
        ('triples = "$thing crm:P1_is_identified_by [] ."', "no blank nodes"),
        ('wehn = "thing is E21"', 'Did you mean "when"'),
        ('use = "faulty"', "nested too deeply"),
        ("when = '__import__(\"os\")'", "is not defined"),
    ],
)
def test_a_faulty_pattern_is_refused_with_its_file(build_with, pattern, message):
    done = build_with({"fields/faulty": pattern}, "Identifier,X\n1,a", settings='[fields]\nX = "faulty"')
    assert (done.returncode, done.stdout) == (2, "")
    assert "faulty.toml" in done.stderr
    assert message in done.stderr


def test_every_shipped_node_passes_the_checks():
    assert all(own_node(name).classes for name in pattern_names("nodes"))


def test_the_reference_is_what_the_patterns_give():
    """That also loads every field and relationship pattern, and validates its example."""
    tool = [sys.executable, ROOT / "tools" / "pattern_reference.py"]
    written = subprocess.run(tool, capture_output=True, check=True, env=os.environ | {"PYTHONUTF8": "1"}).stdout
    assert (
        written.decode().splitlines()
        == (ROOT / "docs" / "reference" / "patterns.md").read_text(encoding="utf-8").splitlines()
    )
