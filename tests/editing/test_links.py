import pytest

import crmweave
from archives import BASE, iri, run


def rows(folder):
    return (folder / "relationships.csv").read_text().splitlines()[1:]


def test_an_accepted_link_adds_one_row_under_the_name_that_was_used(folder, files):
    before = files()
    done = run("link", "add", folder, "boat", "Captained by", "bob", "--begin", "1910", "--target-role", "Skipper")
    assert (done.returncode, done.stdout) == (0, "Added: boat captained by bob.\n")
    assert files() == before | {
        "relationships.csv": before["relationships.csv"] + b"boat,captained by,bob,1910,,,Skipper\r\n"
    }


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        (("cy", "married to", "boat"), 'boat must be a Reference with subject People, but its Subject is "Vessels"'),
        (("boat", "captain of", "bob"), "The ends look swapped"),
        (("cy", "married to", "cy"), "cannot be related to itself"),
        (("cy", "child of", "bob"), "is recorded twice"),
        (("bob", "married to", "ann", "--begin", "1900"), "is recorded twice"),
        (("bob", "child of", "cy"), "is recorded as its own ancestor"),
        (("cy", "married to", "ann", "--begin", "1950", "--end", "1940"), "1950"),
    ],
)
def test_a_refused_link_exits_1_says_why_and_changes_no_byte(folder, files, statement, said):
    before = files()
    done = run("link", "add", folder, *statement)
    assert (done.returncode, files()) == (1, before)
    assert said in done.stderr
    assert "crmweave-" not in done.stderr


def test_a_long_circle_is_refused(folder):
    crmweave.link.add(folder, "bob", "child of", "ann")
    with pytest.raises(crmweave.EditRefused, match="own ancestor"):
        crmweave.link.add(folder, "cy", "parent of", "ann")


@pytest.mark.parametrize(
    ("statement", "near"), [(("ann", "maried to", "cy"), "married to"), (("ann", "advised", "bobb"), "bob")]
)
def test_an_unknown_name_or_item_gets_the_nearest(folder, statement, near):
    done = run("link", "add", folder, *statement)
    assert done.returncode == 2
    assert f'Did you mean "{near}"' in done.stderr


def test_an_earlier_repeat_does_not_take_the_published_iri(folder):
    crmweave.link.add(folder, "bob", "married to", "ann", begin="1890")
    graph = crmweave.build(folder, base=BASE).graph
    assert "from 1900" in map(str, graph.objects(iri("relationship/8/ann/bob/time-span"), None))
    with pytest.raises(crmweave.EditRefused, match='--which "1900" or "1890"'):
        crmweave.link.remove(folder, "ann", "married to", "bob")
    crmweave.link.remove(folder, "ann", "married to", "bob", which="1890")
    assert len(rows(folder)) == 5


def test_an_update_from_the_other_end_keeps_the_row_as_it_was_typed(folder):
    crmweave.link.update(folder, "cy", "child of", "bob", target_role="Father", new_target="ann")
    assert rows(folder)[1] == "ann,parent of,cy,,,Father,"


def test_an_old_mistake_can_be_dated_mended_or_removed_but_not_swapped_for_another(folder):
    crmweave.link.update(folder, "town", "captain of", "boat", begin="1900")
    with pytest.raises(crmweave.EditRefused):
        crmweave.link.update(folder, "town", "captain of", "boat", new_source="land")
    crmweave.link.update(folder, "town", "captain of", "boat", new_source="cy")
    assert crmweave.validate(folder).conforms


def test_rows_that_the_reader_leaves_out_can_be_mended(archive):
    folder = archive(relationships="ann,knwe,bob\nann,knew,nobody\nann,knew,cy\ncy,knew,ann", types="1,1,knew,knew")
    crmweave.link.update(folder, "ann", "knwe", "bob", new_name="knew")
    crmweave.link.remove(folder, "ann", "knew", "nobody")
    crmweave.link.remove(folder, "ann", "knew", "cy")
    assert rows(folder) == ["ann,knew,bob,,,,", "ann,knew,cy,,,,"]


def test_the_first_link_makes_the_file_and_the_starter_rules_apply(archive):
    folder = archive()
    with pytest.raises(crmweave.EditRefused):
        crmweave.link.add(folder, "photo", "married to", "book")
    crmweave.link.add(folder, "ann", "married to", "bob", end="1900")
    assert (folder / "relationships.csv").read_text() == "Source,Relationship,Target,End\nann,married to,bob,1900\n"


def test_options_are_what_the_rules_allow(folder):
    assert run("link", "options", folder, "boat").stdout.splitlines() == ["captained by", "depicted by"]
    assert [one.identifier for one in crmweave.link.candidates(folder, "ann", "married to")] == ["bob", "cy"]
    assert [one.title for one in crmweave.link.candidates(folder, "boat", "captained by", words="b")] == ["Bob"]


def test_a_refusal_gives_the_rows_of_the_whole_file(folder):
    with pytest.raises(crmweave.EditRefused, match=r"relationships.csv, row 7: .* also at .*relationships.csv, row 6"):
        crmweave.link.add(folder, "cy", "advised by", "bob")
    with pytest.raises(crmweave.EditRefused) as refused:
        crmweave.item.set(folder, "boat", "Subject", "Places")
    assert {finding.place[:2] for finding in refused.value.findings} == {
        (str(folder / "relationships.csv"), row) for row in (4, 5)
    }


@pytest.mark.parametrize("word", ["no", "0", ""])
def test_a_new_link_is_public_in_the_words_of_its_table(archive, word):
    folder = archive(relationships=f"Source,Relationship,Target,Private\nann,married to,bob,{word}")
    crmweave.link.add(folder, "ann", "parent of", "cy")
    assert crmweave.build(folder, validate=False).relationships == 2
