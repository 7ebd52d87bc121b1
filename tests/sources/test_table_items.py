"""Headers, values and identifiers of a table of items."""

import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crmweave.archive.model import Field
from crmweave.archive.settings import Settings
from crmweave.sources.tables import read_table


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("items") / "items.csv"

    def read(*rows, **settings):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(row.split(",") if isinstance(row, str) else row for row in rows)
        return read_table(path, Settings(**settings))

    return read


def named(draft):
    return [{field.name: values for field, values in item.fields.items()} for item in draft.items]


def identifiers(draft):
    return [item.identifier for item in draft.items]


def test_titles_blank_rows_and_blank_columns_are_passed_over(read):
    draft = read("Harbor catalogue,,,", "Date,2020,,", "", ", ID ,Title,Date,", ",,,", ",1, E\u0301lise\u200b,,")
    assert named(draft) == [{"ID": ("1",), "Title": ("Élise",)}]
    assert (draft.items[0].place.row, draft.field_names) == (6, {"ID", "Title", "Date"})
    assert [(finding.severity, finding.place.row) for finding in draft.findings] == [("info", 4)]


def test_a_record_that_reads_like_a_header_does_not_replace_unknown_headers(read):
    draft = read("Art,Form", "Text,Collection")
    assert named(draft) == [{"Art": ("Text",), "Form": ("Collection",)}]
    assert [(finding.kind, finding.severity) for finding in draft.findings] == [("header", "warning")]


@pytest.mark.parametrize(
    "headers",
    [("Name of work,Maker,Shelf", "dcterms:title,dcterms:creator,"), ("dc:title,dc:creator,", "Title,Creator,Shelf")],
)
def test_of_two_header_rows_the_terms_name_the_fields(read, headers):
    assert named(read(*headers, "Fog,Neal,B")) == [{"Title": ("Fog",), "Creator": ("Neal",), "Shelf": ("B",)}]


def test_a_record_marked_with_the_words_of_its_headers_is_no_header(read):
    assert identifiers(read("Id,Public,Featured", "1,public,featured")) == ["1"]


def test_a_label_that_the_settings_call_private_keeps_its_name(read):
    draft = read("Title,Donor", "dc:title,dcterms:provenance", "Fog,Ada", private_fields=("Donor",))
    assert named(draft) == [{"Title": ("Fog",), "Donor": ("Ada",)}]


def test_a_header_that_comes_again_is_no_item(read):
    assert identifiers(read("Id,Public", "1,1", "Id,Public", "2,1")) == ["1", "2"]


def test_repeated_and_numbered_headers_make_one_field(read):
    draft = read("Subject 1,subject_2,dc:subject,Note1,note2,Room 1,Census 1900,[Title 2]", "a,,b;c,d,e,f,g,h")
    assert named(draft) == [
        {"Subject": ("a", "b", "c"), "Note": ("d", "e"), "Room 1": ("f",), "Census 1900": ("g",), "Title 2": ("h",)}
    ]


def test_a_header_may_give_a_language_and_privacy(read):
    [item] = read("Title@fr,Title@pt-BR (Private),Donor (private),[Public],[To@sea]", "a,b,c,d,e").items
    assert list(item.fields) == [
        Field("Title", "fr"),
        Field("Title", "pt-br", private=True),
        Field("Donor", private=True),
        Field("Public"),
        Field("To@sea"),
    ]


def test_a_column_with_no_header_is_kept_private(read):
    draft = read("Id,,Title", "1,ask Ada,Fog")
    assert draft.items[0].fields[Field("Column B", private=True)] == ("ask Ada",)
    assert [finding.severity for finding in draft.findings] == ["warning"]


@pytest.mark.parametrize(
    ("header", "cell", "values"),
    [
        ("Subject", "a; b;", ("a", "b")),
        ("Subject", "a;b||c", ("a;b", "c")),
        ("Subject", "a|b^^c;d", ("a|b", "c;d")),
        ("Subject", r"a\;b;c\|d", ("a;b", "c|d")),
        ("Creator", "Smith &amp; Sons", ("Smith &amp; Sons",)),
        ("Title", "a; b | c", ("a; b | c",)),
        ("Title", r"a^^b\^^c", ("a", "b^^c")),
        ("Title", r"C:\scans\\;", ("C:\\scans\\;",)),
        ("Subject", '="=a;""b"""', ('=a;"b"',)),
    ],
)
def test_a_cell_is_cut_at_the_first_separator_that_its_field_allows(read, header, cell, values):
    assert named(read([header], [cell])) == [{header: values}]


def test_the_settings_choose_the_lists_and_their_separator(read):
    draft = read("Subject,Owners,File", "a/b,c/d;e,f/g", list_fields=("owners",), value_separator="/")
    assert named(draft) == [{"Subject": ("a/b",), "Owners": ("c", "d;e"), "File": ("f", "g")}]


def test_an_omeka_export_joins_its_tags_with_commas(read):
    draft = read("Item Id,Dublin Core:Title,tags,itemType,public", ["7", "Fog, rain^^Brume", "a,b", "Text", "1"])
    assert named(draft) == [
        {"Item Id": ("7",), "Title": ("Fog, rain", "Brume"), "Tags": ("a", "b"), "Item Type": ("Text",)}
    ]


@given(st.lists(st.text('ab;|^\\" \n', min_size=1).map(str.strip).filter(bool), min_size=1, max_size=4))
def test_any_values_can_be_written_in_one_cell(read, values):
    escaped = [value.replace(";", r"\;").replace("|", r"\|").replace("^^", r"\^^") for value in values]
    draft = read("Title,Subject", [" ^^ ".join(escaped), " ; ".join(escaped)])
    assert named(draft) == [{"Title": tuple(values), "Subject": tuple(values)}]


def test_an_identifier_comes_from_the_first_column_that_has_one(read):
    rows = "o:id,dc:identifier,Shelf,Item Key", "1,a^^b,s,k;1", "2,c^^d,t,", "3,e,,", "4,,,", ",,,"
    assert identifiers(read(*rows)) == ["k;1", "c", "e", "4"]
    draft = read(*rows, identifier_field="shelf")
    assert (identifiers(draft), draft.field_names) == (["k;1", "t", "e", "4"], {"id", "Identifier", "Shelf"})


def test_an_identifier_never_comes_from_a_private_column(read):
    draft = read("Identifier (private),Id,Accession Number", "a,b,c", "d,e,", private_fields=("id",))
    assert identifiers(draft) == ["c", ""]


@pytest.mark.parametrize(("name", "advice"), [("Shelv", 'Did you mean "Shelf"?'), ("Donor", "choose another.")])
def test_an_identifier_field_must_be_a_public_column(read, name, advice):
    [finding] = read("Title,Shelf,Donor (private)", "a,b,c", identifier_field=name).findings
    assert (finding.kind, finding.message.endswith(advice)) == ("unusable", True)


def test_point_zero_is_dropped_unless_it_tells_identifiers_apart(read):
    draft = read("Identifier", "123.0", "2019.4", "1", "1.0", "7.0", "7.1", "007", ['="9.0"'])
    assert identifiers(draft) == ["123", "2019.4", "1", "1.0", "7.0", "7.1", "007", "9.0"]
    assert named(draft)[0] == {"Identifier": ("123",)}


def test_counts_of_days_become_dates_and_years_stay_years(read):
    draft = read("Date,Birth Date,Extent", "15018,5700,15018", "1921.0,1860,", "7672,19410211,", "15018.5,,")
    assert named(draft) == [
        {"Date": ("1941-02-11",), "Birth Date": ("5700",), "Extent": ("15018",)},
        {"Date": ("1921",), "Birth Date": ("1860",)},
        {"Date": ("1921-01-01",), "Birth Date": ("19410211",)},
        {"Date": ("1941-02-11T12:00:00",)},
    ]
    assert [finding.kind for finding in draft.findings] == ["serial-date"]


def test_rows_keep_their_numbers_in_a_long_table(read):
    draft = read("Id,Title", *(f"{row},x" if row % 7 else "" for row in range(2, 900)))
    assert [(int(item.identifier), item.place.row) for item in draft.items] == [
        (row, row) for row in range(2, 900) if row % 7
    ]
