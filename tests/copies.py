"""Sources for `init`, and the proof that a folder is a copy of one."""

import tempfile
from itertools import zip_longest
from pathlib import Path

import crmweave


def assert_same_graphs(source, folder, **options):
    """The options are for the source alone: the folder must have taken them in."""
    with tempfile.TemporaryDirectory() as scratch:
        one, other = Path(scratch, "source.nt"), Path(scratch, "folder.nt")
        for private in (False, True):
            crmweave.build(source, one, validate=False, include_private=private, **options)
            crmweave.build(folder, other, validate=False, include_private=private)
            for expected, line in zip_longest(*(path.read_bytes().split(b"\n") for path in (one, other))):
                assert line == expected, (line, expected)


def copied(source, folder, **options):
    done = crmweave.init(folder, source, **options)
    assert_same_graphs(source, folder, **options)
    return done


def dump(path, elements, items, collections=(), types=None, links=(), options=()):
    """A record is its public flag and its (element's index, text) pairs. Ids count from 1."""
    texts = [
        (id, kind, element + 1, 0, text)
        for kind, records in (("Item", items), ("Collection", collections))
        for id, (_, values) in enumerate(records, 1)
        for element, text in values
    ]
    tables = {
        "element_sets": ("id name", [(1, "Dublin Core")]),
        "elements": ("id element_set_id name", [(id, 1, name) for id, name in enumerate(elements, 1)]),
        "element_texts": ("id record_id record_type element_id html text", _numbered(texts)),
        "collections": ("id public", _numbered((public,) for public, _ in collections)),
        "items": ("id item_type_id public collection_id", [(n, 1, p, n % 3) for n, (p, _) in enumerate(items, 1)]),
        "item_types": ("id name", [(1, "Still Image")]),
        "tags": ("id name", [(1, "fish; chips"), (2, "boats")]),
        "records_tags": ("id record_id record_type tag_id", [(1, 2, "Item", 1), (2, 2, "Item", 2)]),
        "files": ("id item_id order filename", [(1, 2, 1, "a b.jpg"), (2, 2, 2, "c.jpg")]),
        "options": ("name value", list(dict(options).items())),
    }
    if types is not None:
        columns = "id source_name target_name order source_rule_id target_rule_id source_label target_label"
        tables |= {
            "relationship_rules": ("id description rule", [(1, "Titled", "Title:.")]),
            "relationship_types": (f"{columns} directives ancestry", [(*t, 1, 1, 0, t[1], "", "", "") for t in types]),
            "relationships": ("id source_item_id relationship_type_id target_item_id", _numbered(links)),
        }
    lines = []
    for name, (columns, rows) in tables.items():
        lines.append(f"CREATE TABLE o_{name} ({', '.join(f'`{column}` text' for column in columns.split())});")
        lines += (f"INSERT INTO o_{name} VALUES ({','.join(map(_literal, row))});" for row in rows)
    path.write_bytes("\n".join(lines).encode())
    return path


def _numbered(rows):
    return [(id, *row) for id, row in enumerate(rows, 1)]


def _literal(cell):
    escaped = str(cell).replace("\\", "\\\\").replace("'", "''").replace("\0", "\\0")
    return f"'{escaped}'" if isinstance(cell, str) else escaped
