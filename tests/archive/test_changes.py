import json

import pytest

import crmweave
from archives import BASE, CAST, EXAMPLE, run, write_archive

PEOPLE = "Identifier,Title,Public,Note\nann,Ann,yes,kind\nbob,Bob,yes,\ncy,Cy,yes,"
SECRETS = "Identifier,Title,Public,Note\nann,Ann,yes,secret one\nbob,Bob,yes,\ncy,secret Cy,no,"
PRIVATE_NOTE = 'private_fields = ["Note"]'


@pytest.fixture
def old(tmp_path):
    return lambda *tables, **named: write_archive(tmp_path / "old", *tables, **named)


@pytest.fixture
def new(tmp_path):
    return lambda *tables, **named: write_archive(tmp_path / "new", *tables, **named)


def exported(source, path, **options):
    crmweave.build(source, path, base=BASE, validate=False, **options)
    return path


def changes(*sides, **options):
    found = crmweave.diff(*sides, **options)
    return [(c.kind, c.change, *c.names.values(), *map(tuple, c.fields)) for c in found]


def test_the_command_tells_each_change(old, new):
    before = old(PEOPLE, "ann,married to,bob,1900\nann,child of,cy")
    after = new(
        PEOPLE.replace("Ann", "Ann Lee").replace("Cy,yes", "Cy,no") + "\ndee,Dee,yes", "ann,married to,bob,1901"
    )
    done = run("diff", before, after)
    assert done.stdout.splitlines() == [
        '~ item ann "Ann Lee"',
        '    Title: "Ann" → "Ann Lee"',
        "~ item cy: made private",
        '+ item dee "Dee"',
        "~ relationship ann married to bob",
        '    Begin: "1900" → "1901"',
        "- relationship ann … cy (private)",
    ]
    assert (done.returncode, run("diff", before, after, "--exit-code").returncode) == (0, 1)
    assert json.loads(run("diff", before, after, "--json").stdout)["changes"][0] == {
        "kind": "item",
        "change": "changed",
        "identifier": "ann",
        "title": "Ann Lee",
        "private": False,
        "fields": [{"field": "Title", "change": "changed", "old": ["Ann"], "new": ["Ann Lee"]}],
    }


def test_restating_turning_and_reordering_change_nothing(old, new):
    before = old(CAST, "ann,married to,bob,1900,,Wife,Husband\ncy,child of,ann,,,,Mother")
    after = new(CAST, "ann,parent of,cy,,,Mother\nbob,married to,ann,1900,,Husband,Wife", settings=f'base = "{BASE}"')
    assert changes(before, after) == []


def test_a_directed_relationship_turned_round_is_another(old, new):
    assert changes(old(CAST, "ann,child of,bob"), new(CAST, "bob,child of,ann")) == [
        ("relationship", "removed", "ann", "child of", "bob"),
        ("relationship", "added", "bob", "child of", "ann"),
    ]


def test_of_a_pairs_relationships_the_most_alike_is_the_one_that_changed(old, new):
    before = old(CAST, "ann,married to,bob,1900,1905\nann,married to,bob,1910,1920,Wife")
    assert changes(before, new(CAST, "bob,married to,ann,1910,1921,,Wife")) == [
        ("relationship", "changed", "bob", "married to", "ann", ("End", "changed", ("1920",), ("1921",))),
        (
            *("relationship", "removed", "ann", "married to", "bob"),
            *(("Begin", "removed", ("1900",), ()), ("End", "removed", ("1905",), ())),
        ),
    ]


@pytest.mark.parametrize(
    ("type_", "row", "fields"),
    [
        ("1,1,taught,learnt from", "ann,taught,bob", ["target_name", "target_label"]),
        ("2,1,taught,pupil of", "ann,taught,bob", ["id"]),
        ("1,1,pupil of,taught", "ann,taught,bob", ["source_name", "target_name", "source_label", "target_label"]),
    ],
)
def test_a_changed_type_keeps_its_relationships(old, new, type_, row, fields):
    [change] = crmweave.diff(old(CAST, "ann,taught,bob", "1,1,taught,pupil of"), new(CAST, row, type_))
    assert (change.kind, change.change, [field.field for field in change.fields]) == ("type", "changed", fields)


def test_rules_and_the_licence_are_compared(old, new):
    assert changes(old(rules="1,A,Type:a"), new(rules="1,A,Type:b", settings='licence = "CC0"')) == [
        ("rule", "changed", "1", ("rule", "changed", ("Type:a",), ("Type:b",))),
        ("dataset", "changed", ("licence", "added", (), ("CC0",))),
    ]


def test_a_first_relationship_does_not_add_the_starter_types(old, new):
    assert changes(old(), new(CAST, "ann,married to,bob")) == [("relationship", "added", "ann", "married to", "bob")]


def test_the_order_of_values_counts_only_between_sources(old, new, tmp_path):
    before, after = old("Identifier,Subject\n1,b;a"), new("Identifier,Subject\n1,a;b")
    assert changes(before, after) == [("item", "changed", "1", ("Subject", "changed", ("b", "a"), ("a", "b")))]
    assert changes(before, exported(after, tmp_path / "new.nt")) == []


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((f"a.{extension}", {}) for extension in ("ttl", "nq", "jsonld", "rdf", "nt.gz")),
        ("a.nt", {"infer": True}),
        ("a.nt", {"include_private": True}),
    ],
)
def test_a_source_is_the_same_as_its_export(tmp_path, name, options):
    export = exported(EXAMPLE, tmp_path / name, **options)
    assert changes(EXAMPLE, export) == changes(export, EXAMPLE, include_private=True) == []


@pytest.mark.parametrize("name", ["harbor", "harbor.sql"])
def test_a_reference_archive_is_the_same_as_its_export(shared, tmp_path, name):
    source = shared / "archives" / name
    assert changes(source, exported(source, tmp_path / "a.nt")) == []


def test_a_private_change_gives_only_identifiers_and_names_of_fields(old, new):
    before = old(SECRETS, "ann,married to,cy,1900", settings=PRIVATE_NOTE)
    after = new(
        SECRETS.replace("secret", "secret new"), "ann,married to,cy,1901\nbob,secret of,cy", settings=PRIVATE_NOTE
    )
    assert changes(before, after) == [
        ("item", "changed", "ann", "Ann", ("Note", "changed", None, None)),
        ("item", "changed", "cy", ("Title", "changed", None, None)),
        ("relationship", "changed", "ann", "cy", ("Begin", "changed", None, None)),
        ("relationship", "added", "bob", "cy"),
    ]
    shown = changes(before, after, include_private=True)
    assert shown[0] == ("item", "changed", "ann", "Ann", ("Note", "changed", ("secret one",), ("secret new one",)))


def test_a_field_made_public_is_told_without_its_values(old, new):
    assert changes(old(PEOPLE, settings=PRIVATE_NOTE), new(PEOPLE)) == [
        ("item", "changed", "ann", "Ann", ("Note", "made public", None, None))
    ]


@pytest.mark.parametrize("include_private", [False, True])
def test_what_is_private_on_either_side_stays_private_against_an_export(old, new, tmp_path, include_private):
    before = old(SECRETS.replace(",no,", ",yes,"), "ann,married to,cy,1900")
    after = new(
        SECRETS.replace("secret", "secret new"), "ann,married to,cy,1900\nbob,secret of,cy", settings=PRIVATE_NOTE
    )
    if include_private:
        after = exported(after, tmp_path / "new.nt", include_private=True)
    else:
        before = exported(before, tmp_path / "old.nt")
    found = changes(before, after)
    assert [change[:3] for change in found[:2]] == [
        ("item", "changed", "ann"),
        ("item", "changed" if include_private else "made private", "cy"),
    ]
    assert "secret" not in str(found + changes(after, before)).lower()


def test_a_graph_of_another_tool_is_refused(tmp_path):
    (path := tmp_path / "other.ttl").write_text("<urn:a> <urn:b> <urn:c> .")
    with pytest.raises(crmweave.InputError, match=r"other\.ttl: crmweave did not build this graph"):
        crmweave.diff(path, EXAMPLE)
