"""The diagram, read back from its SVG."""

import re
from itertools import combinations
from typing import NamedTuple
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crmweave
from archives import BASE, EXAMPLE, run, write_archive
from crmweave.querying.related_items import Group, Particulars, Related, RelatedItem
from crmweave.web.diagram import svg

SVG = "{http://www.w3.org/2000/svg}"
MOST_NODES, MOST_BYTES = 119, 250_000
TYPES = """
    1,1,depicts,depicted by,0,0,Depicts,"Images,Image","1, -2",
    2,2,located at,location of,0,0,Located at,Location of,,
    3,3,employed by,employed,0,0,"Employers,Employer","Employees,Employee",,
    4,4,child of,parent of,0,0,Parents,Children,,"Siblings,Sibling; Parents,Parent:Great *; Children,Child:Great *"
    5,5,part of,has part,0,0,Part of,Parts,,"Other parts,Other part; Wholes,Whole; Parts,Part"
"""
NAMES = ["depicts", "located at", "employed by", "child of", "child of", "part of"]


class Box(NamedTuple):
    kind: str
    name: str
    text: str
    href: str | None
    x: int
    y: int
    width: int
    height: int


def drawings(related):
    """The wide one and the narrow one."""
    return list(ElementTree.fromstring(f"<figure>{svg(related, lambda item: item.iri)}</figure>"))


def boxes(drawing):
    return [
        Box(
            part.get("class").split()[-1].removeprefix("p-"),
            part.findtext(f"{SVG}title", ""),
            " ".join(line.text or "" for line in part.iter(f"{SVG}text")),
            part.get("href"),
            *(int(rect.get(side)) for side in ("x", "y", "width", "height")),
        )
        for part in drawing
        if (rect := part.find(f"{SVG}rect")) is not None
    ]


def nodes(drawing):
    return {box.name: box for box in boxes(drawing) if box.href}


def assert_sound(related):
    assert len(svg(related, lambda item: item.iri).encode()) < MOST_BYTES
    for drawing in drawings(related):
        assert {part.tag.removeprefix(SVG) for part in drawing.iter()} <= {
            "svg",
            "a",
            "g",
            "rect",
            "path",
            "text",
            "title",
        }
        found = boxes(drawing)
        linked = [box for box in found if box.kind not in ("label", "heading", "generation")]
        assert 1 <= len(linked) <= MOST_NODES
        assert all(box.href.startswith(BASE) for box in linked)
        for box in found:
            assert 0 <= box.x <= int(drawing.get("width")) - box.width
            assert 0 <= box.y <= int(drawing.get("height")) - box.height
        for a, b in combinations(found, 2):
            assert a.x + a.width <= b.x or b.x + b.width <= a.x or a.y + a.height <= b.y or b.y + b.height <= a.y


def related_in(folder, viewed, links):
    names = sorted({viewed, *(end for source, _, target in links for end in (source, target))})
    items = [["Identifier", "Title"], *([name, name.title()] for name in names)]
    write_archive(folder, items, [["Source", "Relationship", "Target"], *links], TYPES)
    return crmweave.related(folder, viewed, base=BASE)[0]


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setenv("CRMWEAVE_CACHE", "off")


def test_indirect_items_stand_one_step_further_out(tmp_path):
    links = [("photo", "depicts", "mill"), ("sketch", "depicts", "mill"), ("mill", "located at", "town")]
    for drawing in drawings(related_in(tmp_path, "photo", links)):
        found = nodes(drawing)
        assert {name: (box.kind, box.href.removeprefix(BASE)) for name, box in found.items()} == {
            "Photo": ("viewed", "item/photo"),
            "Depicts: Mill": ("item", "item/mill"),
            "Mill, Image: Sketch": ("indirect", "item/sketch"),
            "Mill, Located at: Town": ("indirect", "item/town"),
        }
        assert found["Photo"].x < found["Depicts: Mill"].x < found["Mill, Image: Sketch"].x
        assert [box.text for box in boxes(drawing) if not box.href] == ["Depicts", "Image", "Located at"]
        assert drawing.find(f"{SVG}path[@class='head']").get("d").count("z") == 3


def test_lines_join_each_child_to_its_own_parents(tmp_path):
    pairs = [("me", "dad"), ("me", "mum"), ("half", "mum"), ("dad", "zed"), ("mum", "abe"), ("kid", "me")]
    related = related_in(tmp_path, "me", [(child, "child of", parent) for child, parent in pairs])
    for drawing in drawings(related):
        found = {box.text.lower(): box for box in nodes(drawing).values()}
        assert list(found) == ["zed", "abe", "dad", "mum", "me", "half", "kid"]
        assert found["zed"].y < found["dad"].y < found["me"].y == found["half"].y < found["kid"].y
        strokes = [list(map(int, re.findall(r"\d+", s))) for s in drawing.find(f"{SVG}path").get("d").split("M")[1:]]
        bottoms = {(box.x + box.width // 2, box.y + box.height): name for name, box in found.items()}
        tops = {(box.x + box.width // 2, box.y): name for name, box in found.items()}
        joined = {
            (tops[down[-3], down[-1]], bottoms[up[0], up[1]])
            for up in strokes
            for down in strokes
            if len(up) == 8 and len(down) == 9 and up[-2:] == down[:2]
        }
        assert joined == set(pairs)


def test_a_lone_parent_or_child_stands_in_line_with_its_kin(tmp_path):
    pairs = [("me", "dad"), ("me", "mum"), ("mum", "gran"), ("twin", "dad"), ("twin", "mum"), ("kid", "me")]
    wide, _ = drawings(related_in(tmp_path, "me", [(child, "child of", parent) for child, parent in pairs]))
    x = {box.text: box.x for box in nodes(wide).values()}
    assert (x["Gran"], x["Kid"]) == (x["Mum"], x["Me"])


def test_a_crowded_generation_shows_those_whose_line_goes_on(tmp_path):
    links = [*((child, "child of", "me") for child in "abcdefgz"), ("heir", "child of", "z")]
    _, narrow = drawings(related_in(tmp_path, "me", links))
    assert [box.text for box in nodes(narrow).values()] == ["Me", "A", "Z", "+ 6 more", "Heir"]


def test_a_parent_who_is_also_the_employer_stays_in_the_tree(tmp_path):
    links = [("me", "employed by", "dad"), ("me", "child of", "dad"), ("dad", "child of", "gran")]
    wide, _ = drawings(related_in(tmp_path, "me", links))
    assert [box.text for box in boxes(wide) if box.href] == ["Gran", "Dad", "Me", "Me", "Dad"]


def test_thousands_of_neighbours_are_counted_not_drawn(tmp_path):
    related = related_in(tmp_path, "town", [(f"p{n:04}", "depicts", "town") for n in range(1242)])
    assert_sound(related)
    for drawing in drawings(related):
        *shown, rest = nodes(drawing).values()
        assert [box.text for box in shown] == ["Town", *(f"P{n:04}" for n in range(8))]
        assert (rest.name, rest.href) == ("Images: + 1,234 more", f"{BASE}item/town#group-images")


def test_seventy_generations_show_the_nearest_and_the_furthest(tmp_path):
    related = related_in(tmp_path, "g0", [(f"g{n}", "child of", f"g{n + 1}") for n in range(70)])
    assert_sound(related)
    for drawing in drawings(related):
        assert list(nodes(drawing)) == [
            "Great ×69 Parent: G70",
            "G0: + 66 more generations",
            "Great Great Parent: G3",
            "Great Parent: G2",
            "Parent: G1",
            "G0",
        ]


def test_markup_and_control_characters_stay_text():
    title = '</text><script>"&\x00\x1b\u202e]]>'
    other = RelatedItem("b", title, BASE + '"><b>')
    related = Related("a", title, BASE, (Group(title, (other,), "direct"),), (), ())
    assert_sound(related)
    shown = '</text><script>"& ]]>'
    assert {name: box.href for name, box in nodes(drawings(related)[0]).items()} == {
        shown: BASE,
        f"{shown}: {shown}": BASE + '"><b>',
    }


def test_an_item_with_no_page_is_named_but_no_link():
    drawing = ElementTree.fromstring(svg(Related("a", "", BASE, (), (), ()), lambda item: None, standalone=True))
    assert [(box.name, box.href) for box in boxes(drawing)] == [("a", None)]


words = st.text(st.characters(), max_size=30) | st.text("Wi <&漢", min_size=60, max_size=260)
notes = st.lists(st.builds(Particulars, words, words, words, st.just(""), st.just(""), words), max_size=1).map(tuple)


def groups(nested, kinds):
    item = st.builds(RelatedItem, st.just("x"), words, st.sampled_from([BASE + c for c in "abc"]), nested, notes)
    items = st.builds(lambda one, times: (one,) * times, item, st.sampled_from([1, 2, 4, 7, 2000]))
    group = st.builds(Group, words, items, st.sampled_from(kinds), st.integers(0, 7))
    return st.builds(lambda some, times: tuple(some) * times, st.lists(group, max_size=4), st.sampled_from([1, 1, 30]))


@settings(max_examples=60)
@given(words, groups(groups(st.just(()), ["indirect"]), ["direct", "siblings", "ancestors", "descendants"]))
def test_any_words_in_any_numbers_make_a_sound_diagram(title, some):
    assert_sound(Related("a", title, BASE + "a", some, ((BASE + "a", BASE + "b"), (BASE + "c", BASE + "a")), ()))


ends = st.sampled_from("abcdefghij")


@settings(max_examples=15)
@given(st.lists(st.tuples(ends, st.sampled_from(NAMES), ends), min_size=12, max_size=45, unique=True))
def test_any_archive_makes_a_sound_diagram_whatever_its_row_order(tmp_path_factory, links):
    related, again = (related_in(tmp_path_factory.mktemp("a"), "a", rows) for rows in (links, links[::-1]))
    assert_sound(related)
    assert svg(related, lambda item: item.iri) == svg(again, lambda item: item.iri)


def test_the_command_prints_the_diagram_of_the_page_with_its_own_style():
    printed = ElementTree.fromstring(run("related", EXAMPLE, "charles-darwin", "--format", "svg").stdout)
    assert boxes(printed) == boxes(drawings(crmweave.related(EXAMPLE, "charles-darwin")[0])[0])
    assert ".p-node rect" in printed.findtext(f"{SVG}style")


def test_format_json_is_json():
    assert run("related", EXAMPLE, "kent", "--format", "json").stdout.startswith('{"identifier": "kent"')


@pytest.mark.parametrize(
    ("extra", "advice"),
    [("downe", "Give only one ID"), ("--json", "Give one of them"), ("--sparql", "Leave out either --sparql")],
)
def test_what_a_diagram_cannot_hold_is_refused(extra, advice):
    done = run("related", EXAMPLE, "kent", extra, "--format", "svg")
    assert (done.returncode, done.stdout) == (2, "")
    assert advice in done.stderr
