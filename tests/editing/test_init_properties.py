"""Whatever can be built can be copied into a folder that builds the same."""

import csv
import json
import re

from hypothesis import assume, given, settings
from hypothesis import strategies as st

import crmweave
from archives import write_archive
from copies import copied, dump

PIECE = st.sampled_from(
    [
        *("a", "Title", "Reference", "People", "1", "1.0", "007", "12345", "3/4/1925", "13/4/1925", "é", "e\u0301"),
        *(";", "|", "^^", "^", "\\", "/", ",", '"', '="', "&amp;", "&", "=", "-", "+", "@", " #1", "?", "~"),
        *(" ", "\t", "\n", "\r", "\u200b", "\ufeff", "\u2028", "\x1a", "\x85", "\nb,c,d,e,f,g,h,i,j,k,l,m"),
    ]
)
TEXT = st.lists(PIECE, min_size=1, max_size=4).map("".join)
NAME = st.sampled_from(
    [
        *("Identifier", "Title", "Subject", "Type", "Date", "Born", "Creator", "Collection", "File", "Tags", "Id"),
        *("Note", "note", "Note 1", "Note 2", "Note (private)", "Title@fr", "[Note]", "Private", "Visibility", "=A1"),
    ]
)
SETTINGS = st.sampled_from(["", 'value_separator = "/"', 'list_fields = ["Title"]', 'private_fields = ["Note"]'])
NUMBER = st.integers(1, 4)
VALUES = st.lists(st.tuples(st.integers(0, 5), TEXT | st.just("a\0")), max_size=7)
RECORDS = st.lists(st.tuples(st.sampled_from([1, 1, 0]), VALUES), min_size=1, max_size=4)
FORMULA = re.compile(r"[=+@\t\r]|-(?![\d, .-]+\Z)")
ONLY_TEXT = re.compile(r'="(?:[^"]|"")*"(?:&UNICHAR\(\d+\)&"(?:[^"]|"")*")*')


def check(source, folder):
    try:
        crmweave.inspect(source)
    except crmweave.InputError:
        assume(False)
    copied(source, folder)
    for path in folder.glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells = [cell for row in csv.reader(file) for cell in row]
        assert [cell for cell in cells if FORMULA.match(cell) and not ONLY_TEXT.fullmatch(cell)] == []


@settings(max_examples=50)
@given(
    st.lists(NAME | TEXT, min_size=5, max_size=5),
    RECORDS,
    RECORDS,
    st.lists(st.tuples(NUMBER, st.sampled_from(["knew", "part of", ""]) | TEXT, st.just("knew") | TEXT), max_size=3),
    st.lists(st.tuples(NUMBER, NUMBER, NUMBER), max_size=6),
    st.sampled_from("0123"),
    st.lists(st.integers(1, 6), max_size=2),
    SETTINGS,
)
def test_any_dump(tmp_path_factory, names, items, collections, types, links, identifier, private, text):
    place = tmp_path_factory.mktemp("dump")
    (place / "crmweave.toml").write_text(text)
    options = {
        "avantcommon_identifier": identifier,
        "avantcommon_private_elements": json.dumps(private),
        "avantrelationships_implicit": json.dumps({"2": {"label": "Made"}}),
        "site_title": names[0],
    }
    check(dump(place / "site.sql", [*names, "Note"], items, collections, types, links, options), place / "new")


KEY = st.sampled_from(["1", "2", "3", "1.0", "=4", "1?"])
CELL = st.just("") | TEXT
LINK = st.tuples(KEY, st.sampled_from(["married to", "parent of", "knew", "Knew", "-x"]), KEY, *[CELL] * 4)


@settings(max_examples=50)
@given(
    st.lists(NAME.filter(lambda name: name not in ("Private", "Visibility")), min_size=3, max_size=3),
    st.lists(st.tuples(KEY | st.just(""), st.sampled_from(["yes", "yes", "no", ""]), *[CELL] * 4), max_size=6),
    st.lists(LINK, max_size=6),
    st.none() | st.lists(st.tuples(KEY, KEY, st.just("knew") | TEXT, TEXT, KEY, *[CELL] * 5), max_size=2),
    st.none() | st.lists(st.tuples(KEY, TEXT, st.just("Type:^Reference") | TEXT), max_size=2),
    SETTINGS,
)
def test_any_folder(tmp_path_factory, names, items, links, types, rules, text):
    place = tmp_path_factory.mktemp("folder")
    type_columns = (
        "id order source_name target_name source_rule target_rule source_label target_label directives ancestry"
    )
    source = write_archive(
        place / "old",
        [["Identifier", "Public", "Note", *names], *items],
        [["Source", "Relationship", "Target", "Begin", "End Qualifier", "Source Role", "Id"], *links],
        None if types is None else [type_columns.split(), *types],
        None if rules is None else [["id", "description", "rule"], *rules],
        text,
        collections=[["Identifier", "Title", "Public"], ["1", "a", "no"], ["", "Title", "yes"]],
    )
    check(source, place / "new")
