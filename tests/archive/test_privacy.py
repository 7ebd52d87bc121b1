import pytest
from rdflib import Literal

import crmweave
from archives import CW, run, write_archive

ITEMS = """
    Identifier,Title,Type,Subject,Creator,Date,Public,Donor,Note (private),Collection
    1,Ann,Reference,People,,,1,SECRET-donor,SECRET-note,open
    2,SECRET-name,Reference,SECRET-subject,,SECRET-date,0
    3,A photo,Image,People,Bob,03/04/1950,1,,,SECRET-collection
    4,Bob,Reference,People,,25/12/1950,0
    5,SECRET-title,SECRET-type,,SECRET-creator,,no
"""
RELATIONSHIPS = "1,married to,2,SECRET-begin,,SECRET-role\n3,depicts,1\n3,depicts,4\n4,haunted,1"
COLLECTIONS = "Identifier,Title,Public\nopen,Open,1\nshut,SECRET-collection,0"


@pytest.fixture
def folder(archive):
    return archive(ITEMS, RELATIONSHIPS, settings='private_fields = ["donor"]', collections=COLLECTIONS)


def test_the_public_graph_is_that_of_the_archive_with_its_private_parts_deleted(folder, tmp_path):
    deleted = write_archive(
        tmp_path / "deleted",
        "Identifier,Title,Type,Subject,Creator,Date,Collection\n1,Ann,Reference,People,,,open\n"
        "3,A photo,Image,People,Bob,03/04/1950",
        "3,depicts,1",
        collections="Identifier,Title\nopen,Open",
    )
    assert run("build", folder).stdout == run("build", deleted).stdout != ""


@pytest.mark.parametrize(
    "command", ["build", "shapes", "validate", "validate --format json", "inspect", "inspect --json"]
)
def test_no_command_shows_private_text_unasked(folder, command):
    done = run(*command.split(), folder)
    assert done.stdout
    assert "secret" not in (done.stdout + done.stderr).lower()


def test_private_items_are_checked_and_counted(folder):
    [broken] = [f for f in crmweave.validate(folder).findings if f.kind == "rule"]
    assert (broken.details["target"], broken.place.row) == ("2", 2)
    assert (crmweave.inspect(folder).items, crmweave.inspect(folder).private_items) == (5, 3)


def test_include_private_shows_them_and_marks_the_graph(folder):
    built = crmweave.build(folder, include_private=True)
    assert (None, None, Literal("SECRET-donor")) in built.graph
    assert (None, CW.includesPrivate, Literal(True)) in built.graph
    assert 'its Subject is "SECRET-subject"' in built.report.render()
    assert (None, CW.includesPrivate, None) not in crmweave.build(folder).graph


def test_a_private_field_that_a_rule_tests_is_not_quoted(archive):
    folder = archive(
        "Identifier,Title,Donor\n1,a,SECRET\n2,b,SECRET",
        "1,x,2",
        "1,1,x,y,1,0",
        "1,Gift,Donor:^Z",
        'private_fields = ["Donor"]',
    )
    report = crmweave.validate(folder).render()
    assert "its Donor does not fit" in report
    assert "SECRET" not in report


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ('private_fields = ["Doner"]', 'Did you mean "Donor"?'),
        ('private_feilds = ["Donor"]', 'Did you mean "private_fields"?'),
        ('[title_relationships]\nprivate_fields = ["Donor"]', "Move the line above the first [heading]"),
        ('private_fields = ["Donor"', "This is not TOML"),
    ],
)
def test_a_slip_in_private_fields_stops_the_run(archive, settings, said):
    done = run("build", archive("Identifier,Donor\n1,SECRET", settings=settings))
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr


def test_misnamed_settings_stop_the_run(archive):
    folder = archive()
    (folder / "crmweave.toml.txt").write_text("private_fields = []")
    with pytest.raises(crmweave.InputError, match=r"Rename it to crmweave\.toml"):
        crmweave.build(folder)


def test_other_settings_cannot_make_a_private_field_public(folder, tmp_path):
    (tmp_path / "other.toml").write_text("private_fields = []")
    assert "SECRET-donor" not in run("build", folder / "items.csv", "--config", tmp_path / "other.toml").stdout


def test_a_relationship_to_an_identifier_shared_with_a_private_item_is_withheld(archive):
    built = crmweave.build(archive("Identifier,Title,Public\n1,a,1\n1,SECRET,0\n2,b,1", "1,married to,2"))
    assert (built.items, built.relationships) == (2, 0)
    assert "identifier of several items" in built.report.render()
