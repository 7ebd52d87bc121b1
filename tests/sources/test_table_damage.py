"""Damage to a CSV file never publishes a private row or column, and no message quotes one."""

import csv
import io
import os
import re

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

import crmweave
from archives import BASE
from crmweave.archive.settings import Settings
from crmweave.sources.tables import read_table

EXAMPLES = int(os.environ.get("CRMWEAVE_DAMAGE_EXAMPLES", "150"))

# Every word of a private cell is made of Z and Q alone, so that any piece of it can be found.
SECRET = re.compile("[ZQ]{2}", re.IGNORECASE)
FLAGS = [("Public", "1", "0"), ("Public", "yes", "no"), ("Private", "", "x"), ("Private", "no", "yes"), None]
FORMS = ["{0}", "{0} {0}", "{0}, {0}", "{0};{0},{0}", "{0}\n{0}", "{0}, {0}\n{0}, {0}", 'a "{0}" b', '{0} 5"', ""]


@st.composite
def tables(draw):
    """The text of a table with something private in it, and its settings."""
    flag = draw(st.sampled_from(FLAGS))
    private_column = draw(st.sampled_from(["Giver (private)", "Remarks", *([None] if flag else [])]))
    others = draw(st.lists(st.sampled_from(["Description", "Place", "Framed"]), unique=True))
    names = [
        "Identifier",
        *draw(st.permutations(["Title", *others, *filter(None, [private_column, flag and flag[0]])])),
    ]
    rows = [names]
    for number in range(101, 101 + draw(st.integers(3, 6))):
        public = not flag or draw(st.booleans())
        known = {"Identifier": str(number), "Framed": draw(st.sampled_from(flag[1:] if flag else ["yes"]))}
        if flag:
            known[flag[0]] = flag[1 if public else 2]
        words = ("fog" if public and name != private_column else "ZQZQ" for name in names)
        rows.append([known.get(n, draw(st.sampled_from(FORMS)).format(w)) for n, w in zip(names, words, strict=True)])
    text = io.StringIO()
    delimiter, quoting = (
        draw(st.sampled_from(",,;\t")),
        draw(st.sampled_from([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])),
    )
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    return text.getvalue(), delimiter, 'private_fields = ["Remarks"]' if private_column == "Remarks" else ""


@st.composite
def damaged_tables(draw):
    """One slip below the header, or a lost delimiter or line break in it."""
    text, delimiter, toml = draw(tables())
    start = text.index("\n") + 1
    kind = draw(st.sampled_from(["lose", "lose", "add", "add", "cut off", "unquote"]))
    mark = draw(st.sampled_from([delimiter, '"', "\n"]))
    at = draw(st.integers(start, len(text) - 1))
    if kind == "lose":
        at = draw(st.sampled_from([i for i, character in enumerate(text) if character == mark] or [len(text) - 1]))
        text = text[:at] + text[at + 1 :]
    elif kind == "add":
        text = text[:at] + mark + text[at:]
    elif kind == "unquote":
        text = text[:at] + re.sub(r'(?<![^,;\t\n])"((?:[^"]|"")*)"', r"\1", text[at:], count=1)
    else:
        # Cut just before a last column of ticks, a file is the same as one that is whole.
        text = text[:at].rstrip(delimiter + '"')
    event(kind)
    return text, toml


def everything_said(folder, text, toml):
    """The graph and all messages, and whether the run stopped."""
    (folder / "items.csv").write_text(text, encoding="utf-8")
    (folder / "crmweave.toml").write_text(toml, encoding="utf-8")
    output = folder.with_suffix(".nt")
    try:
        crmweave.build(folder, output, base=BASE, validate=False)
    except crmweave.InputError as error:
        return str(error).replace(str(folder), ""), True
    messages = "\n".join(map(str, crmweave.inspect(folder).findings))
    return output.read_text(encoding="utf-8") + messages.replace(str(folder), ""), False


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@settings(max_examples=EXAMPLES)
@given(damaged_tables())
def test_no_damage_publishes_or_quotes_private_text(folder, table):
    said, stopped = everything_said(folder, *table)
    event("stopped" if stopped else "built")
    assert not SECRET.search(said)


@settings(max_examples=EXAMPLES // 3)
@given(tables())
def test_the_same_tables_are_read_when_they_are_whole(folder, table):
    text, _, toml = table
    said, stopped = everything_said(folder, text, toml)
    assert (stopped, SECRET.search(said)) == (False, None)


@pytest.fixture
def read(tmp_path):
    def read(*lines, **chosen):
        (tmp_path / "items.csv").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        return read_table(tmp_path / "items.csv", Settings(**chosen))

    return read


def stops(draft):
    return [finding.place.row for finding in draft.findings if finding.kind == "unusable"]


@pytest.mark.parametrize(
    ("header", "chosen"),
    [("Public", {}), ("Do not publish", {}), ("Note (private)", {}), ("Note", {"private_fields": ("Note",)})],
)
def test_a_row_with_a_cell_too_many_stops_the_run_if_anything_is_private(read, header, chosen):
    assert stops(read(f"Id,Title,{header}", "1,Fog,1", "2,Fog, rain,1", **chosen)) == [3]


@pytest.mark.parametrize("header", ["Note", "Note,", "Publisher", "Publication Date", "Web Link"])
def test_with_nothing_private_such_a_row_is_only_reported(read, header):
    draft = read(f"Id,Title,{header}", "1,Fog,a", "2,Fog, rain,b")
    assert [item.public for item in draft.items] == [True, True]
    assert [(finding.kind, finding.place.row) for finding in draft.findings] == [("row", 3)]


@pytest.mark.parametrize(
    ("lines", "rows"),
    [
        (["Id,Title,Giver (private),Note", "1,Fog,Ada,", "2,Fog, rain,Ada,", "3,Fog,Ada,,", "4,Fog,Ada,"], [3]),
        (["Id,Title,Note,Giver (private)", "1,Fog,Torn,Ada", "2,Rain,Bea", "3,Sun,Torn,Cy"], [3]),
        (["Id,Title,Note,Giver (private)", "1,Fog,Torn,", "2,Rain,Bea", "3,Sun,,", "4,Hail,Cy"], [3, 5]),
        (["Id,Title,Note,Giver (private)", "1,Fog,Torn,Ada", "2,Rain,Ada", "3,Sun", "4,Hail,Torn"], [3]),
        (["Id,Title,Giver (private)", "1,Fog,Ada", "High Street", "2,Rain,Bea", "Mill Lane, Bath"], [3, 5]),
        (["Id,Title,Giver (private)", "1,Fog,Ada", '3 High Street, Bath, Avon"', "2,Rain,Bea"], [3]),
        (["Id,Giver (private),Title", "1,,Fog", "2,Ada, High Street", "Bath, Avon,Rain"], [3]),
        (["Id,Private,Title,Framed", "1,no,Fog,no", "2,yes,Dia", "ry,no", "3,no,Sun,yes"], [4]),
        (["Id,Giver (private),Title", '1"Ada, Bath","Nail 5"""', "2,Bea,Sun"], [2]),
        (["Id,Title,Public,Featured", "1,Fog,1,1", "2,0,1", "3,Sun,1,0"], [3]),
        (["Id,Title,Private", "1,Fog,", "2,Diaryx"], [3]),
        (["Id,Title,Private,Date", "1,Fog,,1900", "2,Dia", "ry,x,1901"], [3, 4]),
        (["Id,Title,Private", "1,Fog", "2,x", "3,Sun", "4,Hail", "5,Diary,x"], [3]),
        (["Id,Title,Private1,Fog,", "2,Diary,x", "3,Sun,"], [1]),
        (["IdPlace,Private,Note", "1,Bath,x,", "2,Wells,,"], [1]),
        (["Id,TitlePublic", "1,Fog,1", "2,Diary,0"], [1]),
        (["Id,Ti,tle,Giver (private)", "1,Fog,Ada", "2,Rain,Bea", "3,Sun,Cy"], [2, 3, 4]),
    ],
)
def test_rows_that_cannot_be_aligned_stop_the_run(read, lines, rows):
    assert stops(read(*lines)) == rows


@pytest.mark.parametrize(
    ("lines", "public"),
    [
        (["Id,Title,Note,Giver (private)", "1,Fog,Torn,Ada", "2,Rain,Faded", "3,Sun", "4,Hail,Torn"], "++++"),
        (["Id,Title,Note,Giver (private)", "1,Fog,Torn,Ada", "2,Rain,", "3,Sun,Torn,Cy"], "+++"),
        (["Id,Title,Public,Note", "1,Fog,1,Torn", "2,Rain,1", "3,Sun,0,"], "++-"),
        (["Id,Title,Giver (private),Public,Note", "1,Fog,Ada,1,", "2,Rain,Bea,1", "3,Sun,Cy,1,"], "+++"),
        (["Id,Title,Date,Private", "1,Fog,1900", "2,Diary,1901,x", "3,Sun", "4,Hail,1902"], "+-++"),
        (["Id,Title,Public", "1,Fog,1,", "2,Diary,0", "3,Sun,1,,"], "+-+"),
        (["Id,Title,Public", '1,Nail 5",1', '2,"Ada" at anchor,1'], "++"),
        (["Id,Title,Public", '1,"Fog, rain', "wind, hail, sun", 'snow, ice",1', "2,Sun,1"], "++"),
        (["Id,Title,Public,Text", 'a,Speech,1,"Dear all,members,guests,', 'We thank you,him,her,and them."'], "+"),
        (["Id,Title,Text,Public", '1,Ledger,"1,apples,3,4', "2,pears,5,6", '3,figs,7,8",yes', "2,Sun,,yes"], "++"),
        (["Id,Text,Giver (private)", '1,"red,green,blue,', 'oak,ash,elm,yew,fir",Ada', "2,Sun,"], "++"),
    ],
)
def test_rows_that_are_plain_enough_are_read_without_a_word(read, lines, public):
    draft = read(*lines)
    assert ("".join("-+"[item.public] for item in draft.items), draft.findings) == (public, [])


@pytest.mark.parametrize(
    "rows",
    [
        ['2,"Rain,1,Torn', "3,Secret,0,Torn", '4,Nail 5",1,Torn'],
        ['2,Rain,"1,Torn', '3,Secret 5",0,'],
        ['2,"Rain,1', "3,Secret,0,Torn", '4,Nail 5",1,Torn'],
        ['2,"Rain,0,Torn', '4,Nail 5",1,Torn'],
        ['2,Rain,1,"Torn', '3,Secret,0,Cut by 5"'],
        ['2,"Rain,1,Torn', '3,Secret,0,Cut by 5"'],
        ['"2,Rain,1,Torn', "3,Secret,0,Torn", '4",Nail,1,Torn'],
    ],
)
def test_a_cell_that_swallowed_rows_stops_the_run(read, rows):
    [finding] = read("Id,Title,Public,Note", "1,Fog,1,Torn", *rows, "5,Sun,1,Torn").findings
    assert (finding.kind, finding.place.row, "further rows" in finding.message) == ("unusable", 3, True)


def test_a_header_that_swallowed_rows_stops_the_run(read):
    assert stops(read('Id,Title,"Note,Public', '1,Secret,5",0', "2,Sun,Torn,0")) == [1]


@pytest.mark.parametrize("first_rows", [1, 300])
@pytest.mark.parametrize(
    "second",
    [
        ["", "Identifier,Title,Giver (private)"],
        ["Identifier,Title,Giver (private)"],
        ["ID,Name,Address"],
        [",,", "Loans,,", "Nr,Lender,Notes (internal)"],
        ["", "title,dc:creator,date"],
        ["Identifier,Title,Subject,Public"],
    ],
)
def test_a_second_table_below_stops_the_run(read, first_rows, second):
    records = [f"{number},Wharf,Places" for number in range(first_rows)]
    assert stops(read("Identifier,Title,Subject", *records, *second, "900,Boat,Ada")) == [1 + first_rows + len(second)]


@pytest.mark.parametrize(
    "lines",
    [
        ["Id,Title,,Id,Name", "1,Fog,,7,Ada"],
        ["Id,Title,Public,Id,Title,Public", "1,Fog,1,7,Diary,0"],
        ["Id,Title,,Lender,Town", "1,Fog,,Ada,Bath", ",,,Bea,Wells"],
        ["Id,Title,,Lender,Town", "1,Fog,,Ada,Bath", "2,Sun,,Bea,Wells", "3,Hail,,,"],
    ],
)
def test_a_second_table_beside_stops_the_run(read, lines):
    [finding] = read(*lines).findings
    assert (finding.kind, "column D" in finding.message) == ("unusable", True)


@pytest.mark.parametrize(
    "lines",
    [
        ["Id,Title,Type,Public", "a,Fog,Image,Public", "", "b,Location,Text,Private"],
        ["Id,Title,Type", "1,Fog,Image", "", "2,Title,Text"],
        ["Name,Type,Required", "Artist,Text,no", "_id,ObjectID,no"],
        ["Id,Title,Type", "1,Fog,Image", "", ",Private letters,Text"],
        ["Id,Title,,Date,Place", "1,Fog,,1900,Bath", "2,Sun,,,", "3,Hail,,1901,"],
        ["Id,Title", "1,Fog", "", "Id,Title", "2,Sun"],
    ],
)
def test_blank_rows_and_columns_make_no_second_table(read, lines):
    assert stops(read(*lines)) == []


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Identifier,Title,Public\n2,Fog, rain,no\n", "row 2: This row has more cells than the header"),
        ("Identifier,Title,Donor (private)\n2,Fog, rain,ZQ\n", "row 2: This row has more cells than the header"),
        ("Identifier,Title,Public\n2,Fog, rain,no\n3,Sun, wind,yes\n", "Every row has more cells than the header"),
    ],
)
def test_a_sound_header_is_not_called_damaged_when_every_row_is_too_long(tmp_path, text, says):
    (tmp_path / "items.csv").write_text(text)
    with pytest.raises(crmweave.InputError, match=says):
        crmweave.inspect(tmp_path)
