"""Writes docs/reference/patterns.md from mappings/patterns/, by building each pattern's example.

python tools/pattern_reference.py > docs/reference/patterns.md
"""

import csv
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit

import crmweave
from crmweave.rdf.terms import TYPE, Triple, by_subject, short
from crmweave.shipped import pattern_names, shipped_toml

BASE = "https://example.org/"
OPENING = """# Patterns

A pattern says which triples a field or a relationship gives. This page is generated from
[mappings/patterns/](../../mappings/patterns), and each example is what crmweave really builds. IRIs are shown
without the
base. The record's own copy of each value, and each relationship's direct triple, are left out.

Choose a pattern in the [settings](../guides/settings.md#mappings), or give
[a path of your own](../guides/settings.md#a-path-of-your-own).
[Writing a pattern](../guides/writing-patterns.md) explains the files.
"""

Row = Mapping[str, str]


def reference() -> Iterator[str]:
    yield OPENING
    for folder, example in (("fields", _field_example), ("relationships", _relationship_example)):
        yield f"## {folder.capitalize()}\n"
        for name in pattern_names(folder):
            pattern = shipped_toml(f"mappings/patterns/{folder}/{name}.toml")
            shown, triples = example(name, pattern["example"])
            yield f"### `{name}`\n\n{pattern['about']}\n\n{shown}\n"
            yield f"```text\n{_turtle(triples)}\n```\n" if triples else "This gives no triple of its own.\n"


def _field_example(name: str, example: Mapping[str, Any]) -> tuple[str, list[Triple]]:
    """`with` gives further columns, as a value and its line in the settings."""
    item = {"Identifier": "1", **example["item"]}
    others = example.get("with", {})
    values = {"Example": example["value"], **{header: column["value"] for header, column in others.items()}}
    lines = {"Example": {"pattern": name, **example.get("options", {})}}
    lines |= {header: {k: v for k, v in column.items() if k != "value"} for header, column in others.items()}
    without = _build([item | values], [], {"fields": dict.fromkeys(lines, "none")})
    triples = _build([item | values], [], {"fields": lines})
    cells = ", ".join(f"{header} `{value}`" for header, value in {**example["item"], **values}.items())
    settings = "\n".join(f"{header} = {_inline(line)}" for header, line in lines.items())
    return f"A row with {cells}, and this under `[fields]`:\n\n```text\n{settings}\n```", _added(triples, without)


def _relationship_example(name: str, example: Mapping[str, Any]) -> tuple[str, list[Triple]]:
    items = [
        {"Identifier": end, "Title": end.upper(), "Type": example[key]}
        for end, key in (("a", "source"), ("b", "target"))
    ]
    row = {"Source": "a", "Relationship": example["name"], "Target": "b", **example.get("row", {})}
    without = _build(items, [row], {"relationships": {example["name"]: "none"}})
    details = "".join(f", with {header} `{value}`" for header, value in example.get("row", {}).items())
    shown = f"`a` ({example['source']}) *{example['name']}* `b` ({example['target']}){details}:"
    return shown, _added(_build(items, [row], {}), without)


def _build(items: Sequence[Row], relationships: Sequence[Row], settings: Mapping[str, Any]) -> list[Triple]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, rows in (("items", items), ("relationships", relationships)):
            if rows:
                with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                    csv.writer(file).writerows([list(rows[0]), *(row.values() for row in rows)])
        (folder / "crmweave.toml").write_text(tomlkit.dumps(settings), encoding="utf-8")
        crmweave.build(folder, folder / "graph.nt", base=BASE, strict=True)
        lines = (folder / "graph.nt").read_text(encoding="utf-8").splitlines()
    return [(subject, link, value) for subject, link, value in (line[:-2].split(" ", 2) for line in lines)]


def _added(triples: list[Triple], without: list[Triple]) -> list[Triple]:
    known, definitions = set(without), (f"<{BASE}field/", f"<{BASE}relation/")
    return [triple for triple in triples if triple not in known and not triple[0].startswith(definitions)]


def _inline(line: Mapping[str, str]) -> str:
    if len(line) == 1:
        return f'"{line["pattern"]}"'
    return "{ " + ", ".join(f'{option} = "{text}"' for option, text in line.items()) + " }"


def _turtle(triples: list[Triple]) -> str:
    def term(text: str) -> str:
        value, mark, datatype = text.rpartition("^^")
        return "a" if text == TYPE else f"{value}{mark}{short(datatype)}".replace(f"<{BASE}", "<")

    return "\n".join(
        f"{term(subject)} "
        + " ;\n    ".join(f"{term(link)} {', '.join(map(term, values))}" for link, values in facts.items())
        + " ."
        for subject, facts in by_subject(triples).items()
    )


if __name__ == "__main__":
    print("\n".join(reference()), end="")
