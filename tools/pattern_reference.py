"""Makes docs/reference/patterns.md by building each pattern's example. tools/reference.py writes the page."""

import csv
import sys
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

Use this page to choose what a column or a relationship means, or to see exactly what crmweave writes for it. A pattern
is a ready-made way to write one kind of information in CIDOC CRM. For example, this setting says that the column Weaver
holds the maker of each item:

```toml
[fields]
Weaver = "maker"
```

[Changing the settings](../guides/settings.md#mappings) shows how to choose a pattern. If none fits, you can give
[a path of your own](../guides/settings.md#a-path-of-your-own), or [write a pattern](../guides/writing-patterns.md).

Each example shows the statements (triples) that crmweave really builds, in the Turtle notation. You do not need to read
them to choose a pattern. To keep them short, the examples leave out three things:

- the base address at the start of each IRI;
- the copy of each value that stays on the item's record, exactly as you typed it;
- the plain link that joins the two items of every relationship.

An *actor* is a person or a group. Words such as `type`, `role` and `of` are keys that you can add to a line under
[`[fields]`](settings.md#fields). The [glossary](../glossary.md) explains the other terms.

<!-- Generated from mappings/patterns/ by `python tools/reference.py`. Do not edit this page. -->
"""

Row = Mapping[str, str]


def page() -> str:
    return "\n".join(_parts())


def _parts() -> Iterator[str]:
    yield OPENING
    for folder, example in (("fields", _field_example), ("relationships", _relationship_example)):
        yield f"## {folder.capitalize()}\n"
        for name in pattern_names(folder):
            pattern = shipped_toml(f"mappings/patterns/{folder}/{name}.toml")
            shown, triples = example(name, pattern["example"])
            yield f"### `{name}`\n\n{pattern['about']}\n\n{shown}\n"
            yield f"```text\n{_turtle(triples)}\n```\n" if triples else "This adds no triples.\n"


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
    shown = f"In this example, the row has {cells}. The settings have this under `[fields]`:"
    return f"{shown}\n\n```text\n{settings}\n```", _added(triples, without)


def _relationship_example(name: str, example: Mapping[str, Any]) -> tuple[str, list[Triple]]:
    items = [
        {"Identifier": end, "Title": end.upper(), "Type": example[key]}
        for end, key in (("a", "source"), ("b", "target"))
    ]
    row = {"Source": "a", "Relationship": example["name"], "Target": "b", **example.get("row", {})}
    without = _build(items, [row], {"relationships": {example["name"]: "none"}})
    details = "".join(f", with {header} `{value}`" for header, value in example.get("row", {}).items())
    shown = f"The example is `a` ({example['source']}) *{example['name']}* `b` ({example['target']}){details}."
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
    sys.stdout.buffer.write(page().encode())
