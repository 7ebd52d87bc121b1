"""Writes the four generated pages of docs/reference/. Run it after changing a command, a setting or a mapping."""

from pathlib import Path

import command_reference
import crosswalk_reference
import pattern_reference
import settings_reference

PAGES = {
    "commands.md": command_reference.page,
    "settings.md": settings_reference.page,
    "patterns.md": pattern_reference.page,
    "crosswalks.md": crosswalk_reference.page,
}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (Path(__file__).parent.parent / "docs" / "reference" / name).write_bytes(page().encode())
