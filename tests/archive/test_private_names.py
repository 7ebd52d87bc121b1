"""A private name can be published by way of something else: a public field, a type, or settings that are not in use."""

import pytest

import crmweave
from archives import BASE, run
from crmweave import InputError

PEOPLE = [
    ["Identifier", "Title", "Type", "Description", "Public"],
    ["P-2", "Zoë Quillon (1901-1980)", "Person", "", "no"],
]


def warnings_of(folder):
    return [finding for finding in crmweave.validate(folder).findings if finding.kind == "private-named"]


def published(folder):
    return crmweave.build(folder, base=BASE, validate=False).graph.serialize(format="nt")


@pytest.mark.parametrize(
    "text", ["Zoë Quillon", "QUILLON, Zoe", "Given by Zoe Quillon's niece.", "Quillon, Zoë, 1901-"]
)
def test_a_public_record_that_names_a_private_one_is_reported_by_identifier(archive, text):
    [warning] = warnings_of(archive([*PEOPLE, ["W-1", "Wharf", "Image", text, "yes"]]))
    assert "P-2" in warning.message
    assert "W-1" in warning.message
    assert "quillon" not in str(warning.as_dict()).lower()


def test_ordinary_words_and_shared_titles_name_nobody(archive):
    rows = [
        ["P-3", "Rose", "Person", "", "no"],
        ["W-2", "Harbour view", "Image", "", "no"],
        ["W-3", "Harbour view", "Image", "A rose in a harbour view, by another Quillon.", "yes"],
    ]
    assert warnings_of(archive([*PEOPLE, *rows])) == []


def test_a_private_field_may_name_a_private_record(archive):
    rows = [*PEOPLE, ["W-1", "Wharf", "Image", "Zoë Quillon", "yes"]]
    assert warnings_of(archive(rows, settings='private_fields = ["Description"]')) == []


def test_a_private_collection_in_a_list_with_commas_is_withheld(archive):
    collections = "Identifier,Title,Public\nC-1,Quillon papers,no\nC-2,Pictures,yes"
    folder = archive('Identifier,Title,Collection\nW-1,Wharf,"Pictures, Quillon papers"', collections=collections)
    assert "quillon" not in published(folder).lower()
    assert f"<{BASE}item/W-1> <https://w3id.org/crmweave#collection> <{BASE}collection/C-2>" in published(folder)


def test_a_private_collection_under_another_header_is_reported(archive):
    collections = "Identifier,Title,Public\nC-1,Quillon papers,no"
    [warning] = warnings_of(archive("Identifier,Title,Series\nW-1,Wharf,Quillon papers", collections=collections))
    assert "private collection C-1" in warning.message


@pytest.mark.parametrize(
    "edit",
    [
        lambda folder: crmweave.types.add(folder, "neighbour of"),
        lambda folder: crmweave.types.order(folder, "married to"),
        lambda folder: crmweave.rules.add(folder, "A person", "Type:^Person"),
    ],
)
def test_a_first_edit_of_the_types_keeps_a_private_name_private(archive, edit, tmp_path):
    items = "Identifier,Title,Type,Public\na,Ann,Person,yes\nb,Bob,Person,no\nc,Cy,Person,yes"
    folder = archive(items, "a,informed on,b\na,fished with,c")
    edit(folder)
    crmweave.init(tmp_path / "copy", folder)
    for each in (folder, tmp_path / "copy"):
        assert "informed" not in published(each)
        assert "fished with" in published(each)
        assert crmweave.inspect(each).relationships == 2
    archive(items.replace("Bob,Person,no", "Bob,Person,yes"), "a,fished with,c")
    assert "informed" not in published(folder)


@pytest.mark.parametrize(
    "name",
    ["crmweave (1).toml", "Copy of crmweave.toml", "crmweave - Kopie.toml", "crmweave.toml.txt", "crm_weave.toml"],
)
@pytest.mark.parametrize("own", [None, 'title = "Ours"'])
def test_a_stray_copy_of_the_settings_stops_the_run(archive, name, own):
    folder = archive("Identifier,Title,Remarks\n1,Wharf,SECRET", settings=own)
    (folder / name).write_text('private_fields = ["Remarks"]', encoding="utf-16")
    with pytest.raises(InputError) as error:
        crmweave.build(folder / "items.csv")
    assert name in str(error.value)
    assert "SECRET" not in crmweave.build(folder, config=folder / name).graph.serialize()


def test_a_copy_that_hides_no_more_is_harmless(archive):
    folder = archive("Identifier,Title,Remarks\n1,Wharf,SECRET", settings='private_fields = ["Remarks"]')
    (folder / "crmweave.toml.bak").write_text('private_fields = ["remarks"]')
    assert "SECRET" not in published(folder)


def test_other_settings_that_hide_more_get_a_warning(archive):
    folder = archive("Identifier,Title,Remarks\n1,Wharf,Damp")
    (folder / "web.toml").write_text('private_fields = ["Remarks"]')
    done = run("build", folder)
    assert done.returncode == 0
    assert "web.toml" in done.stderr


def test_a_cached_answer_does_not_pass_over_a_new_stray_copy(archive):
    folder = archive("Identifier,Title,Remarks\n1,Wharf,SECRET")
    assert len(crmweave.search(folder / "items.csv")) == 1
    (folder / "Copy of crmweave.toml").write_text('private_fields = ["Remarks"]')
    with pytest.raises(InputError, match="not in use because of the file's name"):
        crmweave.search(folder / "items.csv")
