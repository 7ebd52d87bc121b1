"""Reports stray copies of the settings, whose privacy marks would be lost."""

import re
from collections.abc import Iterator
from pathlib import Path

from crmweave.archive.settings import Settings
from crmweave.findings import Finding, Place, unusable
from crmweave.settings.file import read_settings
from crmweave.settings.file_names import COPY, FILE_NAME, SETTINGS_SUFFIX, stray_files
from crmweave.sources.field_names import letters
from crmweave.sources.location import Location
from crmweave.words import key

_PRIVACY_LINE = re.compile(rb"private_fields|visibility_field|living_born_since|hidden_fields_unknown|private\s*=")
_MOST_BYTES = 1 << 20


def stray_settings(source: Location, used: list[Path], settings: Settings) -> Iterator[Finding]:
    """A copy stops the run if it would hide more than `settings` do. Another .toml file only gets a warning."""
    for file in stray_files(source):
        if any(other.exists() and file.samefile(other) for other in used):
            continue
        is_copy, place = COPY.search(letters(file.name)), Place(str(file))
        if is_copy and not used and SETTINGS_SUFFIX.search(file.name):
            message = (
                "These settings are not in use because of the file's name, so any private fields that they list "
                "would be published."
            )
            yield unusable(f"{message} Rename it to {FILE_NAME}, or give it with --config.", place)
        elif _hides_more(file, settings):
            message = (
                "These settings mark something as private, but they are not in use. Copy those lines into "
                f"{FILE_NAME}, or give this file with --config. If it is not meant for this source, move it away."
            )
            yield unusable(message, place) if is_copy else Finding("setting", "warning", message, place)


def _hides_more(file: Path, settings: Settings) -> bool:
    try:
        with file.open("rb") as stream:
            if not _PRIVACY_LINE.search(stream.read(_MOST_BYTES).replace(b"\0", b"")):
                return False
    except OSError:
        return True
    problems: list[Finding] = []
    return _privacy(read_settings(file, settings, problems)) != _privacy(settings) or bool(problems)


def _privacy(settings: Settings) -> tuple[object, ...]:
    private = set(map(key, settings.private_fields or ()))
    paths = {(each.crosswalk, each.path, each.line.get("when")) for each in settings.xml if each.line.get("private")}
    return private, paths, settings.visibility_field, settings.living_born_since, settings.hidden_fields_unknown
