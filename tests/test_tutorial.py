"""The triples that a first guide shows are in the graph of its example."""

import re

import pytest
from rdflib import Graph

import crmweave
from archives import ROOT


@pytest.mark.parametrize(("guide", "source"), [("tutorial.md", "objects.csv"), ("xml.md", "aid.xml")])
def test_the_triples_shown_are_built(guide, source, tmp_path):
    page = (ROOT / "docs" / "guides" / guide).read_text(encoding="utf-8")
    for name, text in re.findall(r"^```\w+ (\S+)\n(.*?)^```", page, re.S | re.M):
        (tmp_path / name).write_text(text, encoding="utf-8")
    crmweave.build(tmp_path / source, tmp_path / "archive.ttl")
    built = (tmp_path / "archive.ttl").read_text(encoding="utf-8")
    prefixes = "".join(re.findall(r"^@.*\n", built, re.M))
    [shown] = re.findall(r"^```turtle\n(.*?)^```", page, re.S | re.M)
    assert set() < set(Graph().parse(data=prefixes + shown)) < set(Graph().parse(data=built))
