"""Small archives written in a few lines, and the ways in which tests look at the result."""

import csv
import re
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

from rdflib import Namespace, URIRef

ROOT = Path(__file__).parent.parent
EXAMPLE = ROOT / "data"
BASE = "https://archive.test/"
CRM = Namespace("http://www.cidoc-crm.org/cidoc-crm/")
CW = Namespace("https://w3id.org/crmweave#")

CAST = """
    Identifier,Title,Type,Subject
    ann,Ann,Reference,People
    bob,Bob,Reference,People
    cy,Cy,Reference,People
    club,The Club,Reference,Organizations
    mill,The Mill,Reference,Structures;Businesses
    house,The House,Reference,Structures
    boat,The Boat,Reference,Vessels
    town,The Town,Reference,Places
    land,The Land,Reference,Places
    fair,The Fair,Reference,Events
    photo,A Photo,Image,
    book,A Book,Publication,
    box,A Box,Set,
"""
TYPES_HEADER = (
    "id,order,source_name,target_name,source_rule_id,target_rule_id,source_label,target_label,directives,ancestry"
)


def write_archive(folder, items=CAST, relationships=None, types=None, rules=None, settings=None, **tables):
    """Tables are CSV text or lists of rows. Text for relationships, types and rules may leave out the header."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    headers = {
        "relationships": "Source,Relationship,Target,Begin,End,Source Role,Target Role",
        "relationship_types": TYPES_HEADER,
        "relationship_rules": "id,description,rule",
    }
    tables |= zip(("items", *headers), (items, relationships, types, rules), strict=True)
    for name, table in tables.items():
        if isinstance(table, str):
            table = list(csv.reader(dedent(table).strip().split("\n")))
            if name in headers and table[0][:1] != headers[name].split(",")[:1]:
                table.insert(0, headers[name].split(","))
        if table is not None:
            with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([*row, *[""] * (len(table[0]) - len(row))] for row in table)
    if settings is not None:
        (folder / "crmweave.toml").write_text(dedent(settings), encoding="utf-8")
    return folder


def iri(path):
    return URIRef(BASE + path)


def item(path):
    return iri(f"item/{path}")


def texts(graph, subject, path):
    return sorted(map(str, graph.objects(subject, path)))


def run(*arguments, **options):
    """The command, as its own process. No input may make it print a traceback."""
    command = [sys.executable, "-m", "crmweave", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def guide_blocks(guide, language):
    """The text of each block in that language, in a page of docs/guides/."""
    page = (ROOT / "docs" / "guides" / guide).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.S | re.M)
