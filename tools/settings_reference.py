"""Makes docs/reference/settings.md from mappings/settings.toml. tools/reference.py writes the page."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any

from crmweave.findings import CHECKS
from crmweave.shipped import shipped_toml
from crmweave.words import listed

OPENING = """# Settings

Use this page to look up a setting of `crmweave.toml`. Every setting is optional. If you have not written the file
before, start with [Changing the settings](../guides/settings.md).

A name in square brackets, such as `[fields]`, is a heading with lines of its own under it. Put all the other settings
above the first heading.

<!-- Generated from mappings/settings.toml by `python tools/reference.py`. Do not edit this page. -->
"""


def page() -> str:
    groups = shipped_toml("mappings/settings.toml")["group"]
    contents = "".join(f"| {group['title']} | {', '.join(map(_link, group['setting']))} |\n" for group in groups)
    parts = [OPENING, f"| Subject | Settings |\n|---|---|\n{contents}"]
    for group in groups:
        parts += [f"## {group['title']}\n", *(part for setting in group["setting"] for part in _section(setting))]
    return "\n".join(parts)


def _name(setting: Mapping[str, Any]) -> str:
    return f"`[{setting['name']}]`" if setting.get("heading") else f"`{setting['name']}`"


def _link(setting: Mapping[str, Any]) -> str:
    return f"[{_name(setting)}](#{setting['name']})"


def _section(setting: Mapping[str, Any]) -> Iterator[str]:
    yield f"### {_name(setting)}\n"
    yield f"{_filled(setting['about'].strip())}\n"
    yield f"```toml crmweave.toml\n{setting['example'].strip()}\n```\n"
    yield f"- Value: {setting['value']}\n- Default: {_filled(setting['default'])}"
    yield f"- You can also spell it `{setting['also']}`.\n" if "also" in setting else ""
    if "keys" in setting:
        rows = "".join(f"| `{name}` | {text} |\n" for name, text in setting["keys"].items())
        yield f"| Key | Meaning |\n|---|---|\n{rows}"


def _filled(text: str) -> str:
    """Lists that the code or the mappings already hold are not typed a second time."""
    text = text.replace("$CHECKS", listed([f"`{name}`" for name in sorted(CHECKS)]))
    return text.replace("$LIST_FIELDS", listed(shipped_toml("mappings/headers.toml")["items"]["list_fields"]))


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
