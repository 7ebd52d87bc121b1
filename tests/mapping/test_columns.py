"""A column's meaning follows from its header, its values and the columns beside it."""

import random

import pytest

from crmweave.archive.model import Archive, Field, Item
from crmweave.archive.settings import FieldChoice, Settings
from crmweave.findings import Place
from crmweave.mapping.layouts import Layouts
from crmweave.shipped import pattern_names, shipped_toml

NONE = FieldChoice("none")


def decisions(crm_class, columns, settings=None):
    """Each column is its values, separated by `~`."""
    rows = zip(*(values.split("~") for values in columns.values()), strict=True)
    fields = [{Field(name): (value,) for name, value in zip(columns, row, strict=True) if value} for row in rows]
    items = {str(n): Item(str(n), each, True, Place("items.csv"), crm_class) for n, each in enumerate(fields)}
    return {d.column.heading.name: d for d in Layouts(Archive(items, [], {}, {}, settings or Settings())).decisions()}


def choices(crm_class, columns):
    return {name: decision.column.choice for name, decision in decisions(crm_class, columns).items()}


@pytest.mark.parametrize(
    ("crm_class", "header", "value", "choice"),
    [
        ("E22", "Inventar-Nr.", "F 13", FieldChoice("identifier", type="Accession number")),
        ("E22", "N° d'inventaire", "RF 13", FieldChoice("identifier", type="Accession number")),
        ("E22", "Objektbezeichnung", "Stuhl", FieldChoice("object-name")),
        ("E22", "field_edtf_date_issued", "1931", FieldChoice("date", activity="Publication")),
        ("E22", "Fecha de ingreso", "1987", FieldChoice("acquisition-date")),
        ("E22", "Restoration Date", "1987", FieldChoice("date", activity="Restoration")),
        ("E22", "Hoogte (cm)", "41", FieldChoice("measure", type="Height", unit="cm")),
        ("E22", "Luogo di produzione", "Siena", FieldChoice("place-made")),
        ("E22", "Photo Credit", "Ann Quill", FieldChoice("statement", type="Photo Credit")),
        ("E22", "Format", "Oil paint on canvas", FieldChoice("medium")),
        ("E22", "Format", "image/jpeg", NONE),
        ("E22", "Media", "Pen and ink on paper", FieldChoice("medium")),
        ("E22", "Media/Technique", "Etching on paper", FieldChoice("medium")),
        ("E22", "Media", "boat-on-beach.jpg", FieldChoice("image")),
        ("E22", "Media", "notes-on-nets.pdf", FieldChoice("file")),
        ("E39", "Media Link", "https://museum.example/quill.pdf", FieldChoice("file")),
        ("E22", "Year_Acqd", "1995", FieldChoice("acquisition-date")),
        ("E22", "Date Rec'd", "1995", FieldChoice("acquisition-date")),
        ("E22", "Scan Date", "2004", NONE),
        ("E22", "Shipping Date", "2004", NONE),
        ("E22", "Seller Type", "Dealer", NONE),
        ("E22", "Cataloguer", "Ann Quill", NONE),
        ("E22", "Artist", "4711", NONE),
        ("E22", "Dated", "yes", NONE),
        ("E22", "Begin Date", "1850", FieldChoice("earliest-date")),
        ("E39", "Begin Date", "1850", FieldChoice("birth-date")),
        ("E39", "DISPLAYDATEBORN", "1850", FieldChoice("birth-date")),
        ("E39", "anneenaissance", "1850", FieldChoice("birth-date")),
        ("E39", "preferreddisplayname", "Ann Quill", FieldChoice("title")),
        ("E39", "Sterbeort", "Kiel", FieldChoice("death-place")),
        ("E39", "Dates", "1850-1921", FieldChoice("life-dates")),
    ],
)
def test_a_header_and_its_values_give_a_meaning(crm_class, header, value, choice):
    assert choices(crm_class, {header: value}) == {header: choice}


def test_an_unknown_word_is_blamed_and_not_the_values():
    found = decisions("E22", {"Date": "1880", "Year Xyzzy": "1995"})["Year Xyzzy"]
    assert found.column.reason == "its header has a word that is not known"


def test_numbered_columns_describe_the_maker_with_their_number():
    found = choices("E22", {"artist_1": "Ann Quill", "artist_2": "Tom Reed", "artist_nationality_2": "Welsh"})
    assert found["artist_nationality_2"] == FieldChoice("classification", type="Nationality", of="artist_2")


def test_a_nationality_beside_two_makers_describes_neither():
    assert choices("E22", {"Artist": "Ann Quill", "Printer": "Tom Reed", "Nationality": "Welsh"})["Nationality"] == NONE


def test_a_begin_date_long_before_the_work_is_the_makers_birth():
    found = choices("E22", {"Artist": "Ann Quill", "BeginDate": "(1850)", "EndDate": "(1921)", "Date": "1890"})
    assert found["BeginDate"] == FieldChoice("birth-date", of="Artist")
    assert found["EndDate"] == FieldChoice("death-date", of="Artist")


def test_a_recent_date_beside_an_old_one_does_not_date_the_making():
    found = choices("E22", {"Date": "1906~1911", "Date Created": "2014~2014"})
    assert found == {"Date": FieldChoice("date"), "Date Created": NONE}


def test_a_title_beside_a_persons_name_is_an_honorific():
    assert choices("E39", {"Name": "Ann Quill", "Title": "Dr"})["Title"] == FieldChoice("name-part", type="Honorific")


def test_a_name_beside_a_works_title_is_no_title():
    assert choices("E22", {"Title": "Low tide", "full_name": "Ann Quill"})["full_name"] == NONE


def test_a_recurring_name_that_other_columns_describe_is_the_maker():
    columns = {"Title": "Low tide~High tide", "Display Name": "Ann Quill~Ann Quill", "Nationality": "Welsh~Welsh"}
    found = choices("E22", columns)
    assert found["Display Name"] == FieldChoice("maker")
    assert found["Nationality"] == FieldChoice("classification", type="Nationality", of="Display Name")
    assert choices("E22", columns | {"Sitter": "Tom Reed~Cy Marsh"})["Display Name"] == NONE


@pytest.mark.parametrize(
    ("columns", "pattern"),
    [
        ({"artist_title": "Ann Quill", "title": "Low tide"}, "maker"),
        ({"department_title": "Prints", "title": "Low tide"}, "department"),
        ({"Soggetto/Titolo": "Salomè"}, "title"),
        ({"Subject Title": "Salome", "Title": "Programme"}, "none"),
        ({"Monument": "Maison des Tanneurs~Aubette"}, "title"),
        ({"ergänzende Datierung": "vor~um", "Datierung": "1909~1910"}, "date-qualifier"),
        ({"Image Full Size URL": "https://a.test/media/7"}, "image"),
    ],
)
def test_a_meaning_may_rest_on_what_the_other_columns_lack(columns, pattern):
    assert choices("E22", columns)[next(iter(columns))].pattern == pattern


def test_a_column_may_mix_bare_ids_and_addresses():
    found = choices("E39", {"Wikidata": "Q42~https://www.wikidata.org/wiki/Q43"})
    assert found["Wikidata"] == FieldChoice("authority", type="Wikidata")


def test_a_city_that_goes_with_the_museum_is_not_the_works():
    assert choices("E22", {"Musée": "Musée du Port~Musée du Sel", "Ville": "Brest~Guérande"})["Ville"] == NONE


def test_a_profile_needs_several_of_its_headers():
    assert choices("E22", {"culture": "Navajo"})["culture"].pattern == "classification"
    assert choices("E22", {"culture": "en", "legacyId": "7", "levelOfDescription": "File"})["culture"] == NONE


def test_the_settings_have_the_last_word():
    found = decisions("E22", {"Scan Date": "2004"}, Settings(fields={"Scan Date": FieldChoice("date")}))
    assert found["Scan Date"].column.choice == FieldChoice("date")


def test_only_a_statement_is_suggested():
    found = decisions("E22", {"Shipping Date": "2004", "Scan Date": "2004"})
    assert found["Shipping Date"].suggestion == FieldChoice("statement", type="Shipping Date")
    assert found["Scan Date"].suggestion is None


def test_any_header_gets_a_pattern_that_exists_whatever_the_order_of_columns():
    chance = random.Random(13)
    words = [word for entry in shipped_toml("mappings/columns/words.toml").values() for word in entry.split()[:2]]
    words += ["", "(", "2", "é", "名", "#"]
    values = ["1850", "Ann Quill", "yes", "https://a.test/1.jpg", "4 x 5 cm", "-", "²", "--5"]
    for _ in range(150):
        names = ["x " * chance.randrange(2) + " ".join(chance.sample(words, chance.randint(1, 2))) for _ in range(6)]
        columns = {name: chance.choice(values) for name in names if name.strip()}
        crm_class = chance.choice(["E22", "E39", "E53", "E5", ""])
        found = choices(crm_class, columns)
        assert {choice.pattern for choice in found.values()} <= set(pattern_names("fields"))
        assert choices(crm_class, dict(reversed(columns.items()))) == found
