import random

import pytest

import crmweave
from crmweave.archive.model import Field
from crmweave.editing.folder import Folder
from crmweave.findings import InputError
from crmweave.inputs.reading import read_rows

OBJECTS = "Object ID,Title,Medium\n1,Low tide,Oil\n2,High tide,Oil\n"
PEOPLE = "Person ID,Name,Birth Date\n1,Ann Quill,1850\n2,Tom Reed,1841\n"


@pytest.fixture
def folder(tmp_path):
    def folder(settings="", name="tables", **tables):
        path = tmp_path / name
        path.mkdir()
        for table, text in tables.items():
            (path / f"{table}.csv").write_text(text, encoding="utf-8")
        if settings:
            (path / "crmweave.toml").write_text(settings, encoding="utf-8")
        return path

    return folder


def read(path):
    return read_rows(path)[1]


def links(archive):
    """Each relationship from its work's end, with the role of the other end."""
    found = set()
    for source, type_, target, row, _ in archive.relationships:
        forward = "-" not in source
        found.add(
            (source, type_.source_name, target, row.target_role)
            if forward
            else (target, type_.target_name, source, row.source_role)
        )
    return found


def published(path):
    return "\n".join(sorted(" ".join(map(str, triple)) for triple in crmweave.build(path, validate=False).graph))


@pytest.mark.parametrize(
    ("name", "text", "crm_class"),
    [
        ("export", "Inventarnummer,Titel,Material\n1,Vase,Ton\n", "E22"),
        ("export", "id,Nom de famille,Prénom\n1,Roux,Anne\n", "E39"),
        ("export", "id,Title,First Name,Last Name\n1,Mrs,Ann,Quill\n", "E39"),
        ("export", "id,Title,Artist,Nationality,Gender,Birth Date\n1,Tide,Quill,Irish,F,1850\n", "E22"),
        ("luoghi", "id,nome\n1,Roma\n", "E53"),
        ("tentoonstellingen", "id,titel\n1,Glas\n", "E5"),
        ("objects", "id,Title,Type\n1,Shepherds,Group\n", "E22"),
        ("objects", "id,Title,Type\n1,Tide,Painting\n2,Ann Quill,Person\n", ""),
        ("items", "Identifier,Title,Type,Creator\n1,Tide,Painting,Quill\n", ""),
        ("export", "id,Title,Latitude,Longitude\n1,Tide,51,1\n", ""),
        ("export", "id,Title\n1,Tide\n", ""),
    ],
)
def test_a_table_s_name_and_headers_give_its_rows_a_class(folder, name, text, crm_class):
    assert read(folder(**{name: text})).items["1"].crm_class == crm_class


@pytest.mark.parametrize(
    ("role", "prefix", "name", "kept"),
    [
        ("Printer", "", "created by", "Printer"),
        ("Sitter:", "", "depicts", "Sitter"),
        ("Former owner", "", "owned by", "Former owner"),
        ("Artist", "Attributed to", "attributed to", ""),
        ("Copy after", "", "after", ""),
        ("Artist", "Not by", "related to", "Artist, Not by"),
        ("Artist?", "", "related to", "Artist?"),
        ("Ferryman", "", "related to", "Ferryman"),
    ],
)
def test_a_link_s_role_names_its_relationship(folder, role, prefix, name, kept):
    xrefs = f"Object ID,Person ID,Role,Prefix\n1,2,{role},{prefix}\n"
    assert links(read(folder(objects=OBJECTS, artists=PEOPLE, xrefs=xrefs))) == {("1", name, "actor-2", kept)}


def test_a_list_of_roles_gives_numbers_their_names(folder):
    path = folder(
        objects=OBJECTS, people=PEOPLE, x="Object ID,Person ID,Role ID\n1,2,7\n", roles="Role ID,Role\n7,Sitter\n"
    )
    assert links(read(path)) == {("1", "depicts", "actor-2", "Sitter")}


def test_a_column_that_names_an_artist_s_row_gives_a_maker(folder):
    path = folder(works="id,title,artistId\n1,Tide,2\n2,Ebb,9\n", artists="id,name\n1,Ann Quill\n2,Tom Reed\n")
    archive = read(path)
    assert links(archive) == {("1", "created by", "actor-2", "Artist")}
    assert archive.items["2"].fields[Field("artistId")] == ("9",)
    assert [each.place.row for each in archive.findings if each.kind == "unknown-key"] == [3]


def test_a_table_may_be_both_links_and_actors(folder):
    rows = "ObjectID,ConstituentID,DisplayName,Role\n1,7,Ann Quill,Artist\n2,7,Ann Quill,Sitter\n"
    archive = read(folder(objects=OBJECTS, constituents=rows))
    assert sorted(archive.items) == ["1", "2", "actor-7"]
    assert links(archive) == {("1", "created by", "actor-7", "Artist"), ("2", "depicts", "actor-7", "Sitter")}


def test_further_values_come_in_their_order_and_keep_their_sense(folder):
    path = folder(
        objects="Object ID,Medium\n1,Oil\n",
        titles="Object ID,Title,Display Order\n1,Ebb,2\n1,Low tide,1\n",
        publications="Object ID,Title,Date\n1,Painters of the coast,1990\n",
    )
    fields = read(path).items["1"].fields
    assert fields[Field("Title")] == ("Low tide", "Ebb")
    assert (fields[Field("Date in publications")], Field("Date") in fields) == (("1990",), False)
    assert "1990-" not in published(path)


def test_an_edge_list_beside_its_nodes_gives_relationships(folder):
    path = folder(
        n="Id,Label\na,Ann\nb,Tom\nc,Eve\n", e="Source,Target,Type,Label\na,b,Directed,taught\na,c,Directed,\n"
    )
    assert links(read(path)) == {("a", "taught", "b", ""), ("a", "related to", "c", "")}


def test_two_equally_likely_joins_stop_the_run_and_the_settings_choose(folder):
    tables = {
        "paintings": OBJECTS,
        "prints": "Object ID,Title,Medium\n1,Quay,Etching\n2,Mole,Etching\n",
        "notes": "Object ID,Note\n1,Torn\n",
    }
    with pytest.raises(InputError) as error:
        read(folder(**tables))
    line = error.value.findings[0].message.splitlines()[-1]
    noted = read(folder(f"[tables]\n{line}", "chosen", **tables)).items.values()
    assert [item.fields[Field("Title")] for item in noted if ("Torn",) in item.fields.values()] == [("Quay",)]


def test_the_settings_overrule_a_kind_and_ignore_a_table(folder):
    path = folder('[tables]\na = "places"\nobjects = "ignored"', a="id,Title\n1,Saltby\n", objects=OBJECTS)
    assert [(item.identifier, item.crm_class) for item in read(path).items.values()] == [("1", "E53")]
    with pytest.raises(InputError, match='Did you mean "objects"'):
        read(folder('[tables]\nobjcts = "ignored"', "mistyped", objects=OBJECTS))


@pytest.mark.parametrize(
    "tables",
    [
        {"notes": "Object ID,Note,Public\n1,SECRET,no\n1,Cleaned,yes\n"},
        {"notes": "Object ID,Note,Remark (private)\n1,Cleaned,SECRET\n"},
        {"notes": "Object ID,Note\n1,Cleaned\n9,SECRET\n"},
        {"texts": "Object ID,Text Type,Text\n1,Internal note,SECRET\n1,Label,Sea\n"},
        {"sales": "Object ID,Insurance Value,Date\n1,SECRET,1990\n"},
        {"donors": "id,Name,Birth Date\n1,SECRET,1950\n"},
        {"objects": "Object ID,Title\n1,Tide\n2,SECRET\n", "status": "Object ID,Public\n1,yes\n2,no\n"},
        {"objects": "Object ID,Title,Public\n1,Tide,yes\n2,Ebb,no\n", "titles": "Object ID,Title\n2,SECRET\n"},
        {"people": PEOPLE, "x": "Object ID,Person ID,Role,Public\n1,1,SECRET,no\n2,1,Artist,yes\n"},
        {"makers": "Object ID,Maker ID,Name,Public\n1,7,SECRET,no\n2,8,Ann Quill,yes\n"},
        {"objects": "id,Title,Artist ID\n1,Tide,SECRET\n", "artists": "id,Name,Public\nSECRET,Ann,no\nb,Tom,yes\n"},
    ],
)
def test_nothing_private_in_any_table_is_published(folder, tables):
    graph = published(folder(**{"objects": OBJECTS, **tables}))
    assert "secret" not in graph.casefold()
    assert "ide" in graph


def test_a_table_that_may_mark_other_rows_is_not_passed_over(folder):
    with pytest.raises(InputError, match="may mark rows of another table as private"):
        read(folder(objects=OBJECTS, review="Which,Public\n2,no\n"))


def test_an_archive_s_own_folder_reads_no_stray_table(folder):
    path = folder(items="Identifier,Title,Type\n1,Tide,Painting\n", people=PEOPLE)
    assert list(read(path).items) == ["1"]


TABLES = {
    "objects": OBJECTS,
    "people": PEOPLE,
    "xrefs": "Object ID,Person ID,Role\n1,2,Artist\n1,1,Sitter\n2,1,After\n2,2,Ferryman\n2,9,Artist\n",
    "titles": "Object ID,Title,Title Type\n1,Ebb,Former\n1,Strand,Alternative\n2,Flood,Former\n",
}


def test_the_order_of_rows_makes_no_difference(folder):
    shuffled = {}
    for name, text in TABLES.items():
        header, *rows = text.splitlines()
        random.Random(3).shuffle(rows)
        shuffled[name] = "\n".join([header, *rows])
    assert published(folder(name="shuffled", **shuffled)) == published(folder(**TABLES))


def test_joined_tables_are_edited_through_a_folder_that_gives_the_same_graph(folder, tmp_path):
    path = folder(**TABLES)
    with pytest.raises(InputError, match="crmweave init"):
        Folder(path).now()
    crmweave.init(tmp_path / "new", source=path)
    assert published(tmp_path / "new") == published(path)


@pytest.mark.parametrize(("table", "key"), [("artists", "Artist ID"), ("places", "Place ID"), ("events", "Event ID")])
def test_rows_that_one_work_each_names_are_items_of_their_own(folder, table, key):
    tables = {
        "objects": f"Object ID,Title,Medium,{key}\n1,Low tide,Oil,20\n2,High tide,Oil,21\n",
        table: f"{key},Name\n20,Quill\n21,Reed\n22,Marsh\n",
    }
    found = crmweave.inspect(folder(**tables))
    assert (found.items, found.private_items, found.relationships) == (5, 0, 2)
    as_before = crmweave.inspect(folder(f'[tables]\n{table} = "values"', name="before", **tables))
    assert (as_before.items - as_before.private_items, as_before.relationships) == (2, 0)
