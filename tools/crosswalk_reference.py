"""Makes docs/reference/crosswalks.md from mappings/xml/. tools/reference.py writes the page."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from crmweave.sources.xml.crosswalks import crosswalk_files

OPENING = """# Crosswalks

Use this page to find out what crmweave makes of an element in your [XML records](../guides/xml.md). A crosswalk is the
table that answers this for one XML format.

For example, the EAD table has the path `did/unittitle`. That is a `<unittitle>` element inside a `<did>` element. Its
text becomes the field Title.

| In the tables | Meaning |
|---|---|
| `a\\|b` | The element is either `a` or `b`. |
| `.` | The path is the record itself. |
| Contributor (`maker`) | The text becomes the field Contributor. The [pattern](patterns.md) `maker` writes it in CIDOC CRM. |
| A field with no pattern | The field has the usual meaning of a [column](columns.md) with that name. |
| A word in braces | That part of the name is taken from the record. |
| Several results, with `;` between them | The element's attributes or content decide which applies. The conditions are in [mappings/xml/](../../mappings/xml). |

To change or add a path, use the setting [`[xml]`](settings.md#xml).

<!-- Generated from mappings/xml/ by `python tools/reference.py`. Do not edit this page. -->
"""  # noqa: E501
ELEMENTS = {
    "roots": "Each of these elements is a record",
    "parts": "Inside a record, each of these is a record of its own",
    "through": "The paths leave out these elements",
}


def code(text: str) -> str:
    return "`" + text.replace("|", "\\|") + "`"


def gives(line: Mapping[str, Any]) -> Iterator[str]:
    if "relationship" in line:
        constant = re.fullmatch(r"'([^']*)'", str(line["relationship"]))
        yield f"the relationship *{constant[1]}*" if constant else "a relationship"
    if "field" in line:
        yield line["field"] + (f" ({code(line['pattern'])})" if "pattern" in line else "")
    if line.get("skip"):
        yield "not read"


def section(name: str, file: Mapping[str, Any]) -> Iterator[str]:
    yield f"## {file['title']}\n"
    yield f"To add your own paths, put them under `[xml.{name}]` in the settings.\n"
    for key, label in ELEMENTS.items():
        if file.get(key):
            yield f"- {label}: {', '.join(map(code, file[key]))}"
    rows: dict[str, dict[str, None]] = defaultdict(dict)
    for line in file["line"]:
        for path in [line["path"]] if isinstance(line["path"], str) else line["path"]:
            rows[path] |= dict.fromkeys(gives(line))
    yield "\n| Path | Becomes |\n|---|---|"
    yield from (f"| {code(path)} | {'; '.join(given)} |" for path, given in sorted(rows.items()))


def page() -> str:
    sections = ("\n".join(section(name, file)) + "\n" for name, file in crosswalk_files().items())
    return "\n".join([OPENING, *sections])


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
