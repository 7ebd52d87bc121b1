import json
import shutil

import pytest
import rdflib

import crmweave
from archives import BASE, EXAMPLE, run

CHILD_OF = (
    '7,2,child of,parent of,0,0,"Parents,Parent","Children,Child",,'
    '"Siblings,Sibling; Parents,Parent:Grandparents,Grandparent:Great *; Children,Child:Descendants,Descendant"'
)


def tree(groups):
    return [(g.label, [(i.identifier, tree(i.groups)) if i.groups else i.identifier for i in g.items]) for g in groups]


def groups_of(source, identifier, **options):
    return tree(crmweave.related(source, identifier, **options)[0].groups)


@pytest.fixture
def family(archive):
    """Each pair of characters, or each tuple, is a child and its parent."""

    def write(links, private=""):
        links = links.split() if isinstance(links, str) else links
        items = [[name, name, int(name != private)] for name in {name for link in links for name in link}]
        rows = "\n".join(f"{child},child of,{parent}" for child, parent in links)
        return archive([["Identifier", "Title", "Public"], *items], rows, CHILD_OF)

    return write


def test_groups_follow_the_types_order_forward_first_and_a_group_of_one_is_singular(archive):
    folder = archive(
        relationships="ann,knew,bob\nann,knew,cy\nclub,knew,ann\nann,saw,boat",
        types='1,2,knew,known by,0,0,"Friends,Friend","Fans,Fan"\n2,1,saw,seen by',
    )
    assert groups_of(folder, "ann") == [("Saw", ["boat"]), ("Friends", ["bob", "cy"]), ("Fan", ["club"])]


def test_groups_with_the_same_label_join(archive):
    folder = archive(
        relationships="ann,a,bob\nann,b,cy", types='1,1,a,x,0,0,"Friends,Friend"\n2,2,b,y,0,0,"Friends,Friend"'
    )
    assert groups_of(folder, "ann") == [("Friends", ["bob", "cy"])]


def test_groups_that_hold_only_the_same_item_merge_and_keep_their_dates(archive):
    folder = archive(relationships="ann,captain of,boat,1900\nann,owned,boat,,1910,Half-owner")
    assert groups_of(folder, "boat") == [("Captain, Owner", ["ann"])]
    assert "Ann (ann): captained by from 1900; owned by Half-owner, until 1910" in run("related", folder, "boat").stdout


def test_directives_nest_the_other_items_only_for_the_source(archive):
    folder = archive(
        relationships="photo,depicts,house\nbook,depicts,house\nhouse,at,town\nann,wed,house\nhouse,wed,bob",
        types='1,1,depicts,depicted by,0,0,Shows,"Images,Image","-2, 1, 3"\n2,2,at,has\n3,3,wed,wed',
    )
    nested = [("At", ["town"]), ("Image", ["book"]), ("Wed", ["ann", "bob"])]
    assert groups_of(folder, "photo") == [("Shows", [("house", nested)])]
    assert groups_of(folder, "house")[0] == ("Images", ["book", "photo"])


def test_half_siblings_are_siblings(family):
    assert groups_of(family("af am bf bn"), "a") == [("Sibling", ["b"]), ("Parents", ["f", "m"])]


def test_a_star_repeats_the_label_before_and_a_last_label_takes_the_rest(family):
    folder = family("ab bc cd de")
    assert [label for label, _ in groups_of(folder, "a")][2:] == ["Great Grandparent", "Great Great Grandparent"]
    assert groups_of(folder, "e") == [("Child", ["d"]), ("Descendants", ["a", "b", "c"])]


def test_someone_reached_by_two_paths_stands_in_both_generations(family):
    assert groups_of(family("af am fg mh hg"), "a")[1:] == [("Grandparents", ["g", "h"]), ("Great Grandparent", ["g"])]


@pytest.mark.parametrize(("most", "labels"), [(1, ["Parent"]), (2, ["Parent", "Grandparent"])])
def test_generations_caps_a_chain(family, most, labels):
    assert [label for label, _ in groups_of(family("ab bc cd"), "a", generations=most)] == labels


def test_a_private_item_cuts_a_chain_and_is_simply_unknown(family):
    folder = family("ab bc cd", private="c")
    assert groups_of(folder, "a") == [("Parent", ["b"])]
    assert len(groups_of(folder, "a", include_private=True)) == 3
    private, absent = run("related", folder, "c"), run("related", folder, "z")
    assert (private.returncode, private.stderr.replace('"c"', '"z"')) == (2, absent.stderr)


def test_a_cycle_ends_cleanly(family):
    assert groups_of(family("ab bc cb aa"), "a") == [("Sibling, Grandparent", ["c"]), ("Parent", ["b"])]


def test_a_chain_of_five_thousand_links_is_followed_to_its_end(family):
    loaded = crmweave.load(family([(n, n + 1) for n in range(5000)]))
    groups = crmweave.related(loaded, "0")[0].groups
    assert (len(groups), groups[-1].items[0].identifier, groups[-1].label.count("Great")) == (5000, "5000", 4998)
    assert len(crmweave.path(loaded, "0", "5000")) == 5000


def test_heavy_intermarriage_does_not_multiply_paths(family):
    folder = family([(f"{n}{a}", f"{n + 1}{b}") for n in range(80) for a in "xy" for b in "xy"])
    assert groups_of(folder, "0x")[-1][1] == ["80x", "80y"]
    assert "└─ Great ×78 Grandparents" in run("related", folder, "0x").stdout


def test_title_relationships_come_last_without_what_is_shown_already(archive):
    folder = archive(
        "Identifier,Title,Type,Creator\nann,Ann,Person\n1,Self,Image,Ann\n2,Sea,Image,Bob;Ann",
        "1,depicts,ann",
        settings='[title_relationships]\nCreator = "Created"',
    )
    assert groups_of(folder, "ann") == [("Image", ["1"]), ("Created", ["2"])]


@pytest.mark.parametrize("name", ["a.ttl", "a.nq.gz", "a.rdf", "a.jsonld"])
def test_an_export_answers_as_its_source_did(tmp_path, name):
    source = shutil.copytree(EXAMPLE, tmp_path / "source")
    everything = [item.identifier for item in crmweave.search(source)]
    answers = crmweave.related(source, *everything)
    crmweave.build(source, tmp_path / name, validate=False)
    shutil.rmtree(source)
    assert [a.as_dict() for a in crmweave.related(tmp_path / name, *everything)] == [a.as_dict() for a in answers]


def test_items_are_given_by_identifier_or_iri_and_get_a_line_each(archive):
    done = run(
        "related", archive("Identifier,Title\na/b,One\n2,Two"), f"{BASE}item/a%2Fb", "2", "--json", "--base", BASE
    )
    assert [json.loads(line)["identifier"] for line in done.stdout.splitlines()] == ["a/b", "2"]


def test_unknown_identifiers_get_the_nearest_ones(archive):
    done = run("related", archive(), "bot", 'The "Club', "Mill")
    assert (done.returncode, done.stdout, done.stderr.count("Error")) == (2, "", 3)
    assert 'boat ("The Boat")' in done.stderr
    assert 'Did you mean mill ("The Mill")' in done.stderr


def same_rows_on_rdflib(source, identifiers):
    graph, loaded = crmweave.build(source, validate=False).graph, crmweave.load(source)
    queries = [query for answer in crmweave.related(loaded, *identifiers) for query in answer.queries]
    assert any(")*" in query for query in queries)
    for query in queries:
        theirs = sorted(tuple(str(term or "") for term in row) for row in graph.query(query))
        assert theirs == sorted(loaded._catalogue.store.rows(query)), query


def test_the_queries_give_the_same_rows_on_rdflib():
    same_rows_on_rdflib(EXAMPLE, ["charles-darwin", "1834.1", "kent", "julia-cameron"])
    printed = run("related", EXAMPLE, "kent", "--sparql").stdout
    assert printed == "\n".join(crmweave.related(EXAMPLE, "kent")[0].queries)
    assert rdflib.Graph().query(printed.split("\n\n")[0]).vars


@pytest.mark.parametrize(("name", "every"), [("harbor", 1), ("royals", 10)])
def test_the_plugins_answers_are_ours(shared, name, every):
    def plain(groups):
        return [(g["label"], {i["identifier"]: plain(i.get("groups", [])) for i in g["items"]}) for g in groups]

    source = shared / "archives" / name
    expected = list(map(json.loads, (shared / f"expected/{name}.related.jsonl").read_text().splitlines()))
    identifiers = [answer["identifier"] for answer in expected]
    found = crmweave.related(source, *identifiers, generations=25)
    assert [plain(answer.as_dict()["groups"]) for answer in found] == [plain(answer["groups"]) for answer in expected]
    same_rows_on_rdflib(source, identifiers[::every])
