"""Finds what an edit does to rows that it does not touch.

The reader decides some things from a whole table: whether a short row is damaged, whether 1.0 is 1, and which items
share an identifier. The trial of an edit reads only a few rows. So where a table is irregular, the whole folder is read
as it would be after the edit.
"""

from collections import Counter
from collections.abc import Mapping
from itertools import zip_longest
from pathlib import Path

from crmweave.editing.folder import Tables
from crmweave.editing.unsaved_files import read_as_if
from crmweave.findings import Finding, InputError, Place
from crmweave.sources.tables.privacy_words import is_reserved, kind_of_value, sense_of

_ADVICE = {
    "values": "First check the table. If a value such as 1.0 means 1, write 1. "
    "If a header ends in a number that is part of its name, put it in brackets: [Room 1].",
    "privacy": "First give every row as many cells as the header, as a spreadsheet does when it saves. "
    "If a column such as Status is the cause, say what it means with visibility_field.",
}


def may_have_side_effects(old: Tables, new: Tables) -> bool:
    rows, positions = old.items.rows, old.item_rows
    return (
        bool({len(rows[index].cells) for index in positions.values()} - {len(new.items.head.headers)})
        or "~" in "".join(positions)
        or any(identifier + ".0" in rows[index].cells for identifier, index in positions.items())
        or any(table.changed and not table.is_unicode for table in new.each())
        or _may_change_what_decides(old, new)
    )


def _may_change_what_decides(old: Tables, new: Tables) -> bool:
    """Whether the edit may change which column says that a row is public.

    For example, the first "draft" under Status makes that column do so.
    """
    headers = new.items.head.headers
    for index in new.items.changed:
        before = old.items.rows[index].cells if index < len(old.items.rows) else ()
        for header, was, now in zip_longest(headers, before, new.items.rows[index].cells, fillvalue=""):
            if was != now and not is_reserved(header):
                words = {kind_of_value(was.strip()), kind_of_value(now.strip())} - {"other", "blank"}
                if words or sense_of(header).kind not in ("ordinary", "unknown"):
                    return True
    return False


def find_side_effects(old: Tables, new: Tables, files: Mapping[str, bytes], folder: Path) -> list[Finding]:
    try:
        draft, archive = read_as_if({**old.files, **files}, folder)
    except InputError as error:
        return [finding for finding in error.findings if finding.kind == "unusable"]
    before = [f for f in read_as_if(old.files, folder)[1].findings if f.severity == "violation"]
    after = [f for f in archive.findings if f.severity == "violation"]
    grown = Counter(f.kind for f in after) - Counter(f.kind for f in before)
    found = [f for f in after if f.kind in grown and f not in before]

    file = str(folder / new.items.name)
    damaged = {f.place.row for f in before if f.kind == "row" and f.place and f.place.file == file}
    by_row = {item.place.row: item for item in draft.items}
    kept = ((index, row.record) for index, row in enumerate(new.items.rows) if row.text)
    for number, (index, was) in enumerate(kept, 1):
        now = by_row.get(number)
        if was and now and now.public and not was.public and was.place.row in damaged and index in new.items.changed:
            message = (
                "This row is private because it seems damaged, and the edit would publish it. "
                "Correct it in the file itself."
            )
            return [*found, Finding("row", "violation", message, Place(file, number))]
        if not (was and now) or index in new.items.changed:
            continue
        # A part follows the privacy of its whole, which is no side effect.
        if was.fields != now.fields or (was.public != now.public and not now.parent):
            what = "values" if was.public == now.public else "privacy"
            message = f"The edit would change the {what} of this other item. {_ADVICE[what]}"
            return [*found, Finding("row", "violation", message, Place(file, number))]
    return found
