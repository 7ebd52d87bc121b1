import csv
from datetime import date
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crmweave.archive.model import Field
from crmweave.archive.settings import Settings
from crmweave.findings import Place
from crmweave.sources.tables import limits, read_folder, read_table

FAR = object()  # a cell in the last row and column of a sheet
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def xlsx(sheets):
    def cell(value, at):
        if value is FAR:
            return '</row><row r="1048576"><c r="XFD1048576"><v>1</v></c>'
        if isinstance(value, date):
            return f'<c r="{at}" s="1"><v>{(value - date(1899, 12, 30)).days}</v></c>'
        if isinstance(value, str):
            return f'<c r="{at}" t="inlineStr"><is><t>{escape(value)}</t></is></c>' if value else ""
        return f'<c r="{at}" t="{"b" if isinstance(value, bool) else "n"}"><v>{value + 0}</v></c>'

    def row(cells, number):
        return f'<row r="{number}">{"".join(cell(v, f"{chr(65 + i)}{number}") for i, v in enumerate(cells))}</row>'

    def link(name, kind, target):
        return f'<Relationship Id="{name}" Type="{OFFICE}/{kind}" Target="{target}"/>'

    names = "".join(f'<sheet name="{name}" sheetId="{n}" r:id="s{n}"/>' for n, name in enumerate(sheets, 1))
    links = "".join(link(f"s{n}", "worksheet", f"worksheets/sheet{n}.xml") for n in range(1, len(sheets) + 1))
    parts = {
        "_rels/.rels": f"<Relationships>{link('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>",
        "xl/workbook.xml": f'<workbook xmlns:r="{OFFICE}"><sheets>{names}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    }
    for n, rows in enumerate(sheets.values(), 1):
        body = "".join(row(cells, number) for number, cells in enumerate(rows, 1))
        parts[f"xl/worksheets/sheet{n}.xml"] = f"<worksheet><sheetData>{body}</sheetData></worksheet>"
    return parts


def ods(sheets):
    def cell(value):
        if value is FAR:
            return (
                '</table:table-row><table:table-row table:number-rows-repeated="1000000">'
                '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
            )
        if isinstance(value, str):
            lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in value.split("\n"))
            return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>'
        kind, name = {date: ("date", "date-value"), bool: ("boolean", "boolean-value")}.get(
            type(value), ("float", "value")
        )
        return f'<table:table-cell office:value-type="{kind}" office:{name}="{str(value).lower()}"/>'

    blank = '<table:table-cell table:number-columns-repeated="1000"/>'
    padding = f'<table:table-row table:number-rows-repeated="1000000">{blank}</table:table-row>'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, cells))}{blank}</table:table-row>" for cells in rows)
        + f"{padding}</table:table>"
        for name, rows in sheets.items()
    )
    return {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f"<office:document-content>{tables}</office:document-content>",
    }


@pytest.fixture(params=[xlsx, ods], scope="module")
def save(request, tmp_path_factory):
    def save(sheets, name="archive"):
        path = tmp_path_factory.mktemp("workbook") / f"{name}.{request.param.__name__}"
        with ZipFile(path, "w", ZIP_DEFLATED) as package:
            for part, text in request.param(sheets).items():
                package.writestr(part, text)
        return path

    return save


def refusal(path):
    [finding] = read_table(path, Settings()).findings
    assert finding.kind == "unusable"
    return finding.message


def test_typed_cells_become_the_text_that_a_sheet_shows(save):
    rows = [[], ["", "Identifier", "Date", "Public"], ["", 123, date(1941, 2, 11), True], ["", 2019.4, 1921, False]]
    path = save({"Sheet1": rows})
    draft = read_table(path, Settings())
    assert [(item.identifier, item.fields[Field("Date")], item.public) for item in draft.items] == [
        ("123", ("1941-02-11",), True),
        ("2019.4", ("1921",), False),
    ]
    assert (draft.items[0].place, draft.findings) == (Place(str(path), row=3, part="Sheet1"), [])


def test_the_items_are_on_the_sheet_with_known_headers_and_others_are_reported(save):
    sheets = {
        "Read me": [["Fill in the next sheet"]],
        "Catalogue": [["Id", "Title"], [1, "Ada"]],
        "Relationships": [["Source", "Relationship", "Target"], [1, "knew", 2]],
        "Blank": [],
    }
    draft = read_folder(save(sheets).parent, Settings())
    assert [item.identifier for item in draft.items] == ["1"]
    assert [row[1:4] for row in draft.relationships] == [("1", "knew", "2")]
    assert [(finding.severity, finding.place.part) for finding in draft.findings] == [("warning", "Read me")]


def test_a_workbook_in_a_folder_is_the_table_that_it_is_named_for(save):
    path = save({"Sheet1": [["id", "rule"], [2, "Type:^Map"]]}, "relationship_rules")
    path.with_name("items.csv").write_text("Id\n1\n")
    assert [row[1:] for row in read_folder(path.parent, Settings()).rules] == [("2", "", "Type:^Map")]


def test_harbor_as_a_workbook_equals_its_folder(save, shared):
    def content(draft):
        rows = [row[1:] for row in (*draft.relationships, *draft.types, *draft.rules)]
        return [(item.identifier, item.fields, item.public) for item in draft.items], rows, draft.findings

    folder, sheets = shared / "archives/harbor", {}
    for path in folder.glob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            sheets[path.stem] = [[int(c) if c.isdigit() else c for c in row] for row in csv.reader(file)]
    assert content(read_table(save(sheets), Settings())) == content(read_folder(folder, Settings()))


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_memory(save):
    assert "Delete any stray cell" in refusal(save({"items": [["Id"], [1, FAR]]}))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(save, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    assert "unpacks to more than" in refusal(save({"items": [["Title"], ["x" * 10_000]]}))


def test_an_old_or_locked_workbook_is_named_as_such(tmp_path):
    (tmp_path / "items.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    assert "Save it as xlsx, with no password" in refusal(tmp_path / "items.xls")


@given(share=st.floats(0.02, 0.98))
def test_a_workbook_cut_off_anywhere_is_refused(save, share):
    path = save({"items": [["Id"], [1]]})
    data = path.read_bytes()
    path.write_bytes(data[: int(len(data) * share)])
    assert "damaged" in refusal(path)
