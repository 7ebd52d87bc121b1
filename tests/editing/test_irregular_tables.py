"""Edits to tables that were typed by hand, or saved by an old spreadsheet."""

import gzip

import pytest

import crmweave
from archives import run
from crmweave.inputs.reading import read_archive

MARRIAGE = "Source,Relationship,Target\n1,married to,2\n"


@pytest.fixture
def typed(tmp_path):
    def write(encoding="utf-8", **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_bytes(text.encode(encoding))
        return tmp_path

    return write


def refused(folder, edit, *arguments, because):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(crmweave.EditRefused, match=because):
        edit(folder, *arguments)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_an_identifier_that_two_items_share_cannot_be_linked_until_it_is_mended(typed):
    folder = typed(items="Identifier,Title\n1,a\n1,b\n2,c\n")
    refused(folder, crmweave.link.add, "1", "similar to", "2", because="the identifier of several items")
    crmweave.item.set(folder, "1", "Identifier", "3")
    crmweave.link.add(folder, "1", "similar to", "2")
    assert crmweave.validate(folder).conforms


def test_the_first_reference_brings_the_starter_rules_to_every_relationship(typed):
    folder = typed(items="Identifier,Title,Type\n1,a,Person\n2,b,Person\n", relationships=MARRIAGE)
    refused(folder, crmweave.item.add, "3", {"Type": "Reference"}, because="1 must be a Reference")


def test_writing_out_the_starter_set_warns_only_of_the_new_type(typed):
    done = crmweave.types.add(typed(items="Identifier,Title\n1,a\n2,b\n", relationships=MARRIAGE), "knew")
    assert [finding.details["relationship"] for finding in done.findings] == ["knew"]


def test_a_new_column_does_not_make_the_last_row_seem_cut_off(typed):
    folder = typed(items="Identifier,Title\n1,a\n2,b\n3,c", relationships=f"{MARRIAGE}1,married to,3")
    crmweave.link.update(folder, "1", "married to", "2", begin="1900")
    assert crmweave.inspect(folder).relationships == 2


def test_an_edit_does_not_put_other_short_rows_in_doubt(typed):
    folder = typed(items="Identifier,Title,Place,Donor (private)\n1,a,x\n2,b,y\n3,c,z,Q\n")
    refused(folder, crmweave.item.add, "4", because="fewer cells than the header")


def test_a_table_whose_private_text_may_have_slipped_is_not_edited(typed):
    folder = typed(items="Identifier,Title,Place,Donor (private)\n1,a,x,\n2,b,SECRET\n3,c,z,Q\n")
    with pytest.raises(crmweave.InputError, match="row 3: This row has fewer cells"):
        crmweave.item.set(folder, "2", "Donor", "Q")


def test_a_packed_table_is_not_edited_and_a_packed_backup_is_no_obstacle(typed):
    folder = typed()
    packed = gzip.compress(b"Identifier,Title\n1,a\n")
    (folder / "items.csv.gz").write_bytes(packed)
    with pytest.raises(crmweave.InputError, match="A packed table cannot be edited"):
        crmweave.item.set(folder, "1", "Title", "b")
    crmweave.item.set(typed(items="Identifier,Title\n1,a\n"), "1", "Title", "b")
    assert (folder / "items.csv").read_text() == "Identifier,Title\n1,b\n"
    assert (folder / "items.csv.gz").read_bytes() == packed
    (folder / "relationships.csv.gz").write_bytes(gzip.compress(MARRIAGE.encode()))
    with pytest.raises(crmweave.InputError, match=r"relationships\.csv\.gz: A packed table"):
        crmweave.link.add(folder, "1", "similar to", "1")


def test_an_edit_does_not_change_what_other_cells_mean(typed):
    folder = typed(items="Identifier,Title,Room 1\n1.0,a,x\n2.0,b,y\n", relationships=MARRIAGE)
    refused(folder, crmweave.item.add, "1.5", because="change the values of this other item")
    (folder / "items.csv").write_text("Identifier,Title,Room 1\n1,a,x\n2,b,y\n")
    with pytest.raises(crmweave.EditRefused, match=r"\[Room 1\]"):
        crmweave.item.set(folder, "1", "Room 2", "z", new_fields=True)


def test_a_table_of_plain_ascii_takes_the_encoding_of_the_others(typed):
    folder = typed(
        "cp1252", items="Identifier;Title\r\n1;Zoé\r\n2;b\r\n", relationships="Source;Relationship;Target\r\n"
    )
    crmweave.link.add(folder, "1", "married to", "2", source_role="Épouse")
    assert (folder / "relationships.csv").read_bytes().endswith("\r\n1;married to;2;Épouse\r\n".encode("cp1252"))


def test_the_other_cells_of_an_edited_row_gain_no_space(typed):
    folder = typed(items='Identifier;Title;Note;Sum;Date\n1;Boats;"Ships; Boats"; =1;\n')
    crmweave.item.set(folder, "1", "Date", "1900")
    assert (folder / "items.csv").read_text().endswith('\n1;Boats;"Ships; Boats"; =1;1900\n')


@pytest.mark.parametrize(("field", "value"), [("Born", "12345"), ("Note", "a,b,c\nd,e,f,g,h"), ("Born", "-300")])
def test_a_value_that_the_reader_might_mistake_is_kept(typed, field, value):
    folder = typed(items="Identifier,Note,Born\n1,,\n2,,\n")
    assert run("item", "set", folder, "1", field, "--", value).returncode == 0
    assert [text for _, text in read_archive(folder).items["1"].entries(field)] == [value]


def test_a_cycle_is_given_as_the_reason_and_not_as_a_warning(folder):
    done = run("link", "add", folder, "bob", "child of", "cy")
    assert (done.returncode, "its own ancestor" in done.stderr, "Warning" in done.stderr) == (1, True, False)
