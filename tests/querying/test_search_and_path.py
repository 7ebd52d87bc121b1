import json

import pytest

import crmweave
from archives import run, write_archive

ITEMS = """
    Identifier,Title,Type,Subject
    ann,Ann Lee,Reference,People
    bob,Bob Lee,Reference,People
    cy,Cy (a.k.a. Élie),Reference,People
    mill,The Mill,Reference,"Structures, Commercial, Factory"
    photo,Ann at the mill,"Image, Photograph",People
    note,A note,Imagery
"""
ROWS = "ann,married to,bob\ncy,child of,ann\nphoto,depicts,mill\nphoto,depicts,ann"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_archive(tmp_path_factory.mktemp("search"), ITEMS, ROWS)


@pytest.mark.parametrize(
    ("criteria", "expected"),
    [
        ({"has": "child of"}, "cy"),
        ({"has": "Parent of"}, "ann"),
        ({"has": "married to"}, "ann bob"),
        ({"has": ["married to", "depicted by"]}, "ann"),
        ({"has": "married to", "has_not": "parent of"}, "bob"),
        ({"none": True}, "note"),
        ({"any": True, "subject": "people", "type": "Reference"}, "ann bob cy"),
        ({"type": "image"}, "photo"),
        ({"subject": "Commercial,Factory"}, "mill"),
        ({"title": "mill ann"}, "photo"),
        ({"title": "elie (a.k"}, "cy"),
        ({"title": '") } .*'}, ""),
    ],
)
def test_search_finds_what_meets_every_criterion(folder, criteria, expected):
    assert sorted(item.identifier for item in crmweave.search(folder, **criteria)) == expected.split()


def test_search_prints_a_line_of_json_for_each_item(folder):
    lines = run("search", folder, "--has", "married to", "--json").stdout.splitlines()
    assert [json.loads(line)["title"] for line in lines] == ["Ann Lee", "Bob Lee"]


def test_an_unknown_name_gets_the_nearest(folder):
    done = run("search", folder, "--has", "maried to")
    assert done.returncode == 2
    assert 'Did you mean "married to"' in done.stderr


def test_a_path_reads_from_its_start_to_its_goal(folder):
    assert run("path", folder, "mill", "cy").stdout.splitlines() == [
        "The Mill (mill) depicted by Ann at the mill (photo)",
        "Ann at the mill (photo) depicts Ann Lee (ann)",
        "Ann Lee (ann) parent of Cy (a.k.a. Élie) (cy)",
    ]


def test_a_path_is_the_shortest(archive):
    rows = "ann,x,bob\nbob,x,cy\ncy,x,club\nclub,x,town\nann,x,boat\ntown,x,boat"
    assert [step.target.identifier for step in crmweave.path(archive(relationships=rows), "ann", "town")] == [
        "boat",
        "town",
    ]


def test_there_may_be_no_path(folder):
    assert crmweave.path(folder, "ann", "ann") == []
    assert json.loads(run("path", folder, "ann", "note", "--json").stdout) == {"steps": None}


def test_a_graph_from_elsewhere_has_no_items_and_says_so(tmp_path):
    (tmp_path / "other.ttl").write_text("<urn:a> <urn:b> <urn:c> .")
    with pytest.raises(crmweave.InputError, match="did not build this graph"):
        crmweave.search(tmp_path / "other.ttl")


def test_a_column_that_is_mapped_to_type_or_subject_is_searched_as_that(archive):
    items = "Identifier,Category,Topic,Item Type\n1,Quilt,Birds,\n2,Vase,Birds,\n3,,Ships,Quilt"
    dataset = crmweave.load(archive(items, settings='[fields]\nCategory = "type"\nTopic = "subject"'))
    assert [found.identifier for found in crmweave.search(dataset, type="quilt")] == ["1", "3"]
    assert [found.identifier for found in crmweave.search(dataset, subject="birds")] == ["1", "2"]
