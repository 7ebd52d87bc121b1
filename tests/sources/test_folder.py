import pytest

import crmweave
from crmweave.archive.model import NO_PARTICULARS, Field, Particulars
from crmweave.archive.settings import Settings
from crmweave.findings import Place
from crmweave.sources.tables import is_table, read_folder

ITEMS = "Identifier,Title\n1,Ada\n2,Frank\n"


@pytest.fixture
def read(tmp_path):
    def read(files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return read_folder(tmp_path, Settings())

    return read


def said(draft):
    return [(finding.severity, finding.place.row, finding.message) for finding in draft.findings]


def test_tables_are_found_in_any_case_and_style(read, tmp_path):
    draft = read(
        {
            "Items.CSV": "Identifier,Collection\n1,7;8\n2,7.0\n",
            "collections.txt": "Id\tTitle\tPublic\n7\tGlass plates\tno\n",
            "Relationships.tsv": "source\tRELATIONSHIP\ttarget\n1.0\tmarried to\t2\n",
            "Relationship Types.csv": "Id;Source Name;Target Name;Source Rule Id\n8.0;married to;married to;2.0\n",
            "relationship-rules.csv": "id,rule\n2,Type:^Reference;Subject:a\\|b\n",
            "~$items.xlsx": "",
            "README.txt": "",
        }
    )
    assert draft.findings == []
    assert [item.fields[Field("Collection")] for item in draft.items] == [("7", "8"), ("7",)]
    assert [(each.identifier, each.public) for each in draft.collections] == [("7", False)]
    place = Place(str(tmp_path / "Relationships.tsv"), 2, 2)
    assert draft.relationships == [(place, "1", "married to", "2", NO_PARTICULARS)]
    assert [row[1:6] for row in draft.types] == [("8", "", "married to", "married to", "2")]
    assert [row[1:] for row in draft.rules] == [("2", "", "Type:^Reference;Subject:a\\|b")]


def test_only_items_are_required(read):
    draft = read({"items.csv": ITEMS})
    assert (len(draft.items), draft.relationships, draft.types, draft.rules) == (2, [], None, None)


def test_the_only_other_table_holds_the_items(read):
    draft = read({"export 2020.csv": ITEMS, "relationship_type.csv": "id\n"})
    assert [item.identifier for item in draft.items] == ["1", "2"]
    assert said(draft) == [
        (
            "warning",
            None,
            'This was not read. If it is the table of relationship types, name it "relationship_types.csv".',
        )
    ]


@pytest.mark.parametrize(
    ("names", "advice"),
    [
        ([], "Add items.csv."),
        (["a.csv", "b.csv"], 'Rename the one that holds them: "a.csv" or "b.csv".'),
        (["items.csv", "items.tsv"], "Remove or rename one."),
    ],
)
def test_there_must_be_one_table_of_items(read, names, advice):
    finding = read(dict.fromkeys(names, ITEMS)).findings[0]
    assert (finding.kind, finding.message.endswith(advice)) == ("unusable", True)


def test_the_problems_of_all_tables_are_found_in_one_run(read):
    draft = read({"items.csv": "", "relationships.csv": "Sorce,Relationship\n", "relationship_rules.csv": 'id\n"'})
    assert [(finding.kind, finding.message.split(".")[0]) for finding in draft.findings] == [
        ("unusable", "The table is empty"),
        ("unusable", 'There is no column "Source"'),
        ("unusable", 'There is no column "Target"'),
        ("unusable", "A quotation mark opens a cell in this row and is not closed, or the file is cut off"),
    ]
    assert draft.findings[1].message.endswith('If "Sorce" is meant, rename it.')


def test_a_relationship_has_particulars(read):
    header = "Source,Relationship,Target,Start Date,end_qualifier,Source Role,Id"
    draft = read({"items.csv": ITEMS, "relationships.csv": f"{header}\n1,knew,2,15018,about,Wife,3.0\n2,knew,1\n"})
    assert [row.particulars for row in draft.relationships] == [
        Particulars(begin="1941-02-11", end_qualifier="about", source_role="Wife", id="3"),
        NO_PARTICULARS,
    ]


def test_an_end_keeps_its_point_zero_when_an_item_has_it(read):
    draft = read({"items.csv": "Id\n1\n1.0\n2\n", "relationships.csv": "Source,Relationship,Target\n1.0,knew,2.0"})
    assert [row[1:4] for row in draft.relationships] == [("1.0", "knew", "2")]


def test_a_bad_relationship_is_a_finding_and_the_others_are_read(read):
    rows = "Source,Relationship,Target,Begn,Public\n1,knew,,,1\n1,knew,2,1900,1\n2,loved,1,,0\n"
    draft = read({"items.csv": ITEMS, "relationships.csv": rows})
    assert [row.place.row for row in draft.relationships] == [3]
    assert said(draft) == [
        ("warning", 1, 'Column D, "Begn", was not read. Did you mean "Begin"?'),
        (
            "warning",
            1,
            "A relationship cannot be private, so whatever is not public here was left out altogether: row 4.",
        ),
        ("violation", 2, "This row has no Target, so it was left out. Fill it in, or delete the row."),
    ]


def test_the_items_of_a_folder_alone_warn_of_the_tables_beside_them(archive):
    report = crmweave.validate(archive(relationships="ann,married to,boat") / "items.csv")
    [warning] = (finding for finding in report.findings if finding.severity == "warning")
    assert warning.place.file.endswith("relationships.csv")
    assert "give their folder" in warning.message


def test_a_table_is_known_by_its_extension(tmp_path):
    (tmp_path / "folder.csv").mkdir()
    names = ["a.CSV", "a.tsv", "a.xlsx", "a.ods", "a.sql", "folder.csv"]
    assert [is_table(tmp_path / name) for name in names] == [True, True, True, True, False, False]


@pytest.mark.parametrize(
    ("name", "counts"), [("harbor", (38, 53, 16, 10)), ("royals", (3098, 5049, 3, 6)), ("tate", (11632, 12355, 3, 6))]
)
def test_the_reference_archives_are_read_whole(shared, name, counts):
    draft = read_folder(shared / "archives" / name, Settings())
    assert tuple(map(len, (draft.items, draft.relationships, draft.types, draft.rules))) == counts
    assert draft.findings == []
