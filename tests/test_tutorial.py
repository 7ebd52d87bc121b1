"""The triples that the tutorial shows are in the graph of its spreadsheet."""

import re

from rdflib import Graph

import crmweave
from archives import ROOT

PAGE = (ROOT / "docs/guides/tutorial.md").read_text(encoding="utf-8")


def test_the_triples_shown_are_built(tmp_path):
    files = dict(re.findall(r"^```\w+ (\S+)\n(.*?)^```", PAGE, re.S | re.M))
    for name in ("objects.csv", "crmweave.toml"):
        (tmp_path / name).write_text(files[name], encoding="utf-8")
    crmweave.build(tmp_path / "objects.csv", tmp_path / "archive.ttl")
    built = (tmp_path / "archive.ttl").read_text(encoding="utf-8")
    prefixes = "".join(re.findall(r"^@.*\n", built, re.M))
    [shown] = re.findall(r"^```turtle\n(.*?)^```", PAGE, re.S | re.M)
    assert set() < set(Graph().parse(data=prefixes + shown)) < set(Graph().parse(data=built))
