"""Writes docs/reference/crosswalks.md from mappings/xml/.

python tools/crosswalk_reference.py > docs/reference/crosswalks.md
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from crmweave.sources.xml.crosswalks import crosswalk_files

OPENING = """# Crosswalks

These tables say what each path in an [XML source](../guides/xml.md) gives. They are generated from
[mappings/xml/](../../mappings/xml), whose files also hold the conditions. Where a path gives several things, its
attributes or its content decide among them. A word in braces comes from the record.
[Patterns](patterns.md) shows the triples of each pattern.
"""


def code(text: str) -> str:
    return "`" + text.replace("|", "\\|") + "`"


def gives(line: Mapping[str, Any]) -> Iterator[str]:
    if "relationship" in line:
        constant = re.fullmatch(r"'([^']*)'", str(line["relationship"]))
        yield f"the relationship *{constant[1]}*" if constant else "a relationship"
    if "field" in line:
        yield line["field"] + (f" ({code(line['pattern'])})" if "pattern" in line else "")
    if line.get("skip"):
        yield "nothing"


def section(name: str, file: Mapping[str, Any]) -> Iterator[str]:
    yield f"## {file['title']}\n"
    yield f"Your own paths stand under `[xml.{name}]`.\n"
    for label, key in (("Records", "roots"), ("Records inside those", "parts"), ("Left out of paths", "through")):
        if file.get(key):
            yield f"- {label}: {', '.join(map(code, file[key]))}"
    rows: dict[str, dict[str, None]] = defaultdict(dict)
    for line in file["line"]:
        for path in [line["path"]] if isinstance(line["path"], str) else line["path"]:
            rows[path] |= dict.fromkeys(gives(line))
    yield "\n| Path | Gives |\n|---|---|"
    yield from (f"| {code(path)} | {'; '.join(given)} |" for path, given in sorted(rows.items()))


if __name__ == "__main__":
    sections = ("\n".join(section(name, file)) + "\n" for name, file in crosswalk_files().items())
    sys.stdout.buffer.write("\n".join([OPENING, *sections]).encode())
