"""A museum's table, with its own names for columns and kinds of things."""

import pytest

import crmweave
from archives import run

ITEMS = """
    Accession No,Object Name,Category,Donor,Public
    P1,Mary Pell,Person,,yes
    P2,Thomas Pell,Person,,yes
    P3,Living Pell,Person,,no
    L1,Wexcombe,Village,,yes
    1987.1,Sampler,Textile,Mrs Hart,yes
"""
RULES, TYPES = "1,Person,Category:^Person", "1,1,married to,married to,1,1"


@pytest.fixture
def folder(archive):
    return archive(ITEMS, "P1,married to,L1", TYPES, RULES)


def test_lists_and_findings_use_the_field_that_gives_the_title(folder):
    assert [one.title for one in crmweave.rules.test(folder, "1")] == ["Mary Pell", "Thomas Pell", ""]
    assert [one.identifier for one in crmweave.link.candidates(folder, "P1", "married to", words="thomas")] == ["P2"]
    assert '"Mary Pell" (P1) married to "Wexcombe" (L1)' in run("validate", folder).stdout


def test_a_private_field_that_gives_the_title_stays_private(folder):
    (folder / "crmweave.toml").write_text('private_fields = ["Object Name"]')
    assert [one.title for one in crmweave.rules.test(folder, "1")] == ["", "", ""]
    assert "Pell" not in run("validate", folder).stdout


def test_a_public_title_in_the_place_of_an_identifier_leads_to_it(folder):
    assert 'That is a title. Did you mean "P2"?' in run("link", "add", folder, "thomas pell", "married to", "P1").stderr
    assert "P3" not in run("link", "add", folder, "Living Pell", "married to", "P1").stderr


def test_an_item_that_may_not_use_a_name_is_offered_nobody(folder):
    done = run("link", "options", folder, "L1", "married to")
    assert done.stdout == ""
    assert 'The rules allow L1 no item for "married to".' in done.stderr


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("father of", "parent of"), ("son of", "child of"), ("lived at", "resided at"), ("worked for", "employed by")],
)
def test_another_word_for_a_type_leads_to_it(archive, typed, meant):
    with pytest.raises(crmweave.InputError, match=f'Did you mean "{meant}"'):
        crmweave.link.add(archive(ITEMS), "P1", typed, "P2")


def test_inspect_tells_of_a_missing_type_and_of_no_private_field(archive):
    folder = archive(ITEMS.replace("Accession No,Object Name,Category,Donor", "Identifier,Title,Drawer,Remark"))
    advice = ("No field was recognised as the Type", "No field is private")
    before = run("inspect", folder).stdout
    (folder / "crmweave.toml").write_text('private_fields = ["Remark"]\n[fields]\nDrawer = "type"')
    after = run("inspect", folder).stdout
    assert [(each in before, each in after) for each in advice] == [(True, False)] * 2


def test_villages_and_textiles_are_known(archive):
    found = crmweave.inspect(archive(ITEMS, settings='[fields]\nCategory = "type"'))
    classes = {use.type: use.crm_class for use in found.classes}
    assert (classes["Village"], classes["Textile"]) == ("E53_Place", "E22_Human-Made_Object")


def test_a_folder_with_no_rules_says_how_to_get_some(archive):
    folder = archive(ITEMS, "P1,married to,P2", "1,1,married to,married to")
    assert "crmweave rules add" in run("rules", "list", folder).stderr


def test_an_unknown_relationship_name_says_how_to_give_it_rules(archive):
    assert "crmweave rules add" in run("validate", archive(ITEMS, "P1,rowed against,P2")).stdout
