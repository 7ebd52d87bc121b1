"""One ancestry from all the names of kinship, and the words for a kinship."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crmweave
from archives import BASE, ROOT, run, write_archive
from crmweave.web.diagram import svg

# Each child's father and mother. Kit's gender is not said.
PARENTS = {
    "tom": ("john", "ann"),
    "sue": ("john", "ann"),
    "eve": ("john", "bea"),
    "mary": ("tom", "liz"),
    "kit": ("tom", ""),
    "ned": ("", "sue"),
    "zoe": ("ned", ""),
}
SEX = dict.fromkeys(["john", "tom", "ned"], "M") | dict.fromkeys(
    ["ann", "bea", "sue", "eve", "liz", "mary", "zoe"], "F"
)
PEOPLE = [*SEX, "kit"]
ITEMS = [["Identifier", "Title", "Type", "Sex"], *([who, who.title(), "Person", SEX.get(who, "")] for who in PEOPLE)]
LINKS = [(child, parent) for child, parents in PARENTS.items() for parent in parents if parent]
WORDS = {
    ("john", "zoe"): "great-grandfather",
    ("zoe", "ann"): "great-granddaughter",
    ("sue", "tom"): "sister",
    ("eve", "tom"): "half-sister",
    ("mary", "kit"): "sister",
    ("kit", "mary"): "sibling",
    ("tom", "zoe"): "great-uncle",
    ("eve", "mary"): "half-aunt",
    ("kit", "eve"): "half-sibling's child",
    ("ned", "tom"): "nephew",
    ("mary", "ned"): "first cousin",
    ("mary", "zoe"): "first cousin once removed",
    ("liz", "tom"): None,
}
# Names that say the first one's role, and names that say the second's.
AS_CHILD = {
    "": (["child of", "enfant de", "Kind von", "kind van"], ["has child"]),
    "M": (["son of", "fils de", "Sohn von", "hijo de", "figlio di", "zoon van"], ["has son", "hat Sohn"]),
    "F": (["daughter of", "fille de", "Tochter von", "hija de", "dochter van"], ["hasDaughter", "ha figlia"]),
}
AS_PARENT = {
    "": (["parent of", "Elternteil von", "genitore di", "ouder van"], ["has parent"]),
    "M": (["father of", "père de", "Vater von", "padre di", "was the father of"], ["has father", "heeft vader"]),
    "F": (["mother of", "mère de", "Mutter von", "madre de", "moeder van"], ["has_mother", "a pour mère"]),
}


def wordings(child, parent):
    for one, other, names in ((child, parent, AS_CHILD), (parent, child, AS_PARENT)):
        for sex in dict.fromkeys(["", SEX.get(one, "")]):
            yield from (f"{one},{name},{other}" for name in names[sex][0])
            yield from (f"{other},{name},{one}" for name in names[sex][1])


def family_trees(source):
    def groups(answer):
        return [(group.label, group.generation, [item.identifier for item in group.items]) for group in answer.groups]

    answers = crmweave.related(source, *PEOPLE)
    return [(groups(answer), sorted(answer.family), svg(answer, lambda item: None)) for answer in answers]


@pytest.fixture(scope="module")
def plain_trees(tmp_path_factory):
    rows = "\n".join(f"{child},child of,{parent}" for child, parent in LINKS)
    return family_trees(write_archive(tmp_path_factory.mktemp("plain"), ITEMS, rows))


@settings(max_examples=12)
@given(st.tuples(*(st.lists(st.sampled_from([*wordings(*link)]), min_size=1, max_size=2) for link in LINKS)))
def test_every_wording_gives_the_same_tree_and_kinship(tmp_path_factory, plain_trees, rows):
    folder = write_archive(tmp_path_factory.mktemp("family"), ITEMS, "\n".join(row for said in rows for row in said))
    assert family_trees(folder) == plain_trees
    assert {pair: crmweave.path(folder, *pair).kinship for pair in WORDS} == WORDS
    assert {str(row[0]) for row in crmweave.query(folder, name="ancestors", parameters={"person": "zoe"}).rows} == {
        *("Ned", "Sue", "John", "Ann")
    }


def people(*names, type_="Person"):
    return [["Identifier", "Title", "Type"], *([name, name.title(), type_] for name in names)]


@pytest.mark.parametrize(
    ("rows", "word"),
    [
        ("a,child of,c\nb,child of,c", "sibling"),
        ("a,daughter of,c\nb,son of,c", "sister"),
        ("c,hat Sohn,a\nb,child of,c", "brother"),
        ("a,child of,c,,,Son\nb,child of,c", "brother"),
        ("a,son of,c\na,mother of,d\nb,child of,c", "sibling"),
        ("d,husband of,a\na,child of,c\nb,child of,c", "sibling"),
        ("a,child of,c\nd,child of,c\nb,child of,d", "parent's sibling"),
        ("a,child of,c\nb,child of,c\na,child of,d\nb,child of,e", "half-sibling"),
        ("b,child of,a,,,,Stepfather", None),
        ("a,father of,b\nb,father of,a", None),
        ("a,adoptive father of,b", None),
        ("b,child of,a\na,Stiefvater von,b", None),
        ("a,father of,b,,,,Adopted son", None),
        ("b,child of,a,,,,Father-in-law", None),
        ("b,child of,a,,,,Putative father", None),
        ("a,father of,b\na,guardian of,b", "father"),
        ("b,Father,a", "father"),
        ("a,hijo de,b", "child"),
        ("a,brother of,c\nc,mother of,b", "uncle"),
        ("a,half-sister of,c\nc,mother of,b", "half-aunt"),
        ("a,stepbrother of,c\nc,mother of,b", None),
        ("a,brother of,c\nc,brother of,b", None),
        ("a,brother of,c\nc,child of,b", None),
        ("a,child of,c\nc,Schwester von,d\nb,child of,d", "first cousin"),
    ],
)
def test_a_word_says_only_what_the_graph_says(archive, rows, word):
    assert crmweave.path(archive(people(*"abcde"), rows), "a", "b").kinship == word


@pytest.mark.parametrize(
    ("sexes", "word"), [("MF", "father"), ("MH", "mother"), ("HF", "father"), ("MV", "parent"), ("UF", "parent")]
)
def test_a_letter_for_gender_is_read_beside_the_others(archive, sexes, word):
    items = f"Identifier,Title,Type,Sex\na,A,Person,{sexes[0]}\nb,B,Person,{sexes[1]}"
    assert crmweave.path(archive(items, "a,parent of,b"), "a", "b").kinship == word


@pytest.mark.parametrize(("type_", "word"), [("", "grandparent"), ("Organization", None)])
def test_people_of_unknown_class_are_kin_and_companies_are_not(archive, type_, word):
    folder = archive(people(*"abc", type_=type_), "a,parent of,c\nb,Kind von,c")
    assert crmweave.path(folder, "a", "b").kinship == word


@pytest.mark.parametrize(
    ("type_", "rows", "kinds"),
    [
        ("Person", "b,father of,a\nc,Mutter von,a\na,son of,d", ["parents"]),
        ("Person", "b,father of,a\nc,Mutter von,a\na,son of,b\nd,stepfather of,a", []),
        ("Person", "b,father of,a\nc,Mutter von,a\nd,father of,a,,,,Adopted son", []),
        ("Person", "b,father of,a\nc,Mutter von,a\na,child of,d,,,,Godfather", []),
        ("Person", "a,father of,b\na,son of,b", ["cycle"]),
        ("", "a,father of,b\na,son of,b", ["cycle"]),
    ],
)
def test_warnings_count_birth_parents_under_every_name(archive, type_, rows, kinds):
    findings = crmweave.validate(archive(people(*"abcd", type_=type_), rows)).findings
    assert [finding.kind for finding in findings if finding.kind in ("parents", "cycle")] == kinds


def test_a_page_names_each_close_relative(archive, tmp_path):
    folder = archive(ITEMS, "\n".join(f"{child},child of,{parent}" for child, parent in LINKS))
    assert run("publish", folder, "--base", BASE, "--to", tmp_path / "site").returncode == 0
    page = next((tmp_path / "site" / "item").glob("mary*/**/*.html"), tmp_path / "site" / "item" / "mary.html")
    assert dict(re.findall(r'>(\w+)</a> <span class="known kinship">([^<]+)', page.read_text(encoding="utf-8"))) == {
        **{"Tom": "father", "Liz": "mother", "John": "grandfather", "Ann": "grandmother", "Kit": "sibling"},
        **{"Sue": "aunt", "Eve": "half-aunt", "Ned": "first cousin"},
    }


def test_distant_kin(archive):
    rows = [f"{line}{n + 1},child of,{f'{line}{n}' if n else 'root'}" for line in "ab" for n in range(13)]
    folder = archive(people("root", *(f"{line}{n + 1}" for line in "ab" for n in range(13))), "\n".join(rows))
    assert crmweave.path(folder, "root", "a9").kinship == "great ×7 grandparent"
    assert crmweave.path(folder, "a13", "b13").kinship == "12th cousin"
    assert crmweave.path(folder, "a3", "b6").kinship == "second cousin 3 times removed"


def test_declared_types_stay_apart(archive):
    types = '1,1,child of,parent of,,,Parents,Children,,"Siblings; Parents; Children"\n2,2,father of,has father'
    (answer,) = crmweave.related(archive(people(*"abc"), "a,child of,b\nc,father of,b", types), "a")
    assert [[item.identifier for item in group.items] for group in answer.groups] == [["b"]]


def test_an_exported_graph_keeps_the_ancestry(archive, tmp_path):
    folder = archive(people(*"abc"), "a,father of,b\nc,daughter of,b")
    assert run("build", folder, "--base", BASE, "-o", tmp_path / "graph.ttl").returncode == 0
    (answer,) = crmweave.related(tmp_path / "graph.ttl", "c")
    assert [group.label for group in answer.groups] == ["Parent", "Grandparent"]
    assert json.loads(run("path", tmp_path / "graph.ttl", "c", "a", "--json").stdout)["kinship"] == "granddaughter"


def test_the_ancestry_outlasts_an_edit_of_the_types(archive):
    folder = archive(people(*"abc"), "a,father of,b\nc,daughter of,b")
    assert run("types", "add", folder, "rival of").returncode == 0
    assert (folder / "relationship_types.csv").exists()
    assert [group.label for group in crmweave.related(folder, "c")[0].groups] == ["Parent", "Grandparent"]


def test_the_manual_shows_the_whole_answers_for_its_family(tmp_path):
    page = (ROOT / "docs" / "guides" / "related.md").read_text(encoding="utf-8")
    (tmp_path / "pells").mkdir()
    for name, rows in re.findall(r"^```csv (pells/\S+)\n(.*?)^```", page, re.S | re.M):
        (tmp_path / name).write_text(rows, encoding="utf-8")
    shown = dict(re.findall(r"^\$ crmweave (\w+ pells [^\n]*)\n(.*?)^(?=\$|```)", page, re.S | re.M))
    assert len(shown) == 7
    assert {command: run(*command.split(), cwd=tmp_path).stdout for command in shown} == shown
