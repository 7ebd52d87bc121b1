import json

import pytest
from rdflib import RDFS

import crmweave
from archives import CW, run


def without_names(folder):
    """The graph, less what merely spells out the types."""
    graph = crmweave.build(folder, validate=False).graph
    types = set(graph.subjects(CW.sourceName, None))
    naming = (RDFS.label, CW.sourceName, CW.targetName, CW.sourceLabel, CW.targetLabel)
    naming += (CW.defaultSourceRole, CW.defaultTargetRole)  # stated only where they differ from the names
    return {(s, p, o) for s, p, o in graph if not (s in types and p in naming)}


@pytest.mark.parametrize(
    ("name", "new_name", "inverse"),
    [
        ("married to", "wed to", None),
        ("parent of", "offspring of", "begat"),
        ("captain of", "skipper of", "owned by"),
        ("advised", "employed", "counselled by"),
        ("advised", "advised by", "advised"),
    ],
)
def test_renaming_a_type_updates_its_rows_and_changes_nothing_else_in_the_graph(folder, name, new_name, inverse):
    before = without_names(folder)
    crmweave.types.edit(folder, name, new_name=new_name, inverse=inverse)
    assert without_names(folder) == before
    assert new_name in [type_.name for type_ in crmweave.types.list(folder)]
    assert (folder / "crmweave.toml").read_text().startswith("# Ours.\ntitle = 'Harbor'  # for now\n")


def test_a_starter_type_can_be_renamed_twice(archive):
    settings = '[relationships]\n# Ours\n"parent of" = "chin"  # adoptive\n'
    folder = archive(relationships="ann,child of,bob\nann,haunted,cy", settings=settings)
    before = without_names(folder)
    crmweave.types.edit(folder, "child of", new_name="ward of")
    crmweave.types.edit(folder, "ward of", new_name="charge of", inverse="keeper of")
    assert without_names(folder) == before
    assert all(comment in (folder / "crmweave.toml").read_text() for comment in ("# Ours", "# adoptive"))


def test_a_new_type_with_no_rules_gets_a_warning_and_its_roles_are_used(folder):
    done = run("types", "add", folder, "rescued", "rescued by", "--source-role", "Rescuer", "--kind", "Rescue")
    assert (done.returncode, done.stdout) == (0, 'Added the type "rescued", with the id 10.\n')
    assert 'The type "rescued" has no rules' in done.stderr
    crmweave.link.add(folder, "cy", "rescued by", "ann")
    assert ("Ann", "Rescuer") in [(str(r[1]), str(r[2])) for r in crmweave.query(folder, name="relationships")]


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("types remove|married to", "is used by 1 relationship"),
        ("types add|Parent of", "is a name of type 7 already"),
        ("types add|x|--source-rule|99", "No rule has the id"),
        ("types add|x|--directives|77", "No type has the id"),
        ("types add|x|--ancestry|a", "is not an ancestry"),
        ("types add|x|--pattern|chinn", 'Did you mean "chin"'),
        ("types edit|married to|--target-rule|2", "bob must be a Reference with subject Vessels"),
        ("types edit|married to|--inverse|wed by", "cannot change from one name to two"),
        ("rules remove|2", 'is used for the target of "captain of"'),
        ("rules add|Odd|Type:(", "("),
        ("rules edit|2|--rule|Subject:^Ships", "row 4"),
    ],
)
def test_a_refused_change_says_why_and_changes_no_byte(folder, files, command, said):
    before, (words, *arguments) = files(), command.split("|")
    done = run(*words.split(), folder, *arguments)
    assert (done.returncode, files()) == (1, before)
    assert said in done.stderr


def test_a_type_that_a_directive_uses_stays(folder):
    for source in ("ann", "town"):
        crmweave.link.remove(folder, source, "captain of", "boat")
    with pytest.raises(crmweave.EditRefused, match='the directives of "depicts"'):
        crmweave.types.remove(folder, "captained by")
    crmweave.types.edit(folder, "depicts", directives="")
    crmweave.types.remove(folder, "captained by")
    crmweave.rules.remove(folder, "2")
    assert [rule.id for rule in crmweave.rules.list(folder)] == ["3", "1"]


def test_force_saves_what_breaks_a_rule_and_a_dry_run_saves_nothing(folder, files):
    before = files()
    tried = crmweave.rules.edit(folder, "2", rule="Subject:^Ships", force=True, dry_run=True)
    assert ([f.place.row for f in tried.findings], tried.saved, files()) == ([4, 5], False, before)
    crmweave.rules.edit(folder, "2", rule="Subject:^Ships", force=True)
    assert len([f for f in crmweave.validate(folder).findings if f.kind == "rule"]) == 3


def test_order_puts_the_named_types_first(folder):
    crmweave.types.order(folder, "depicted by", "9")
    listed = run("types", "list", folder, "--json").stdout.splitlines()
    assert [json.loads(line)["id"] for line in listed] == ["1", "9", "8", "7", "5"]


def test_rules_are_listed_by_description_and_tested_by_id_or_text(folder):
    assert run("rules", "list", folder).stdout.startswith(
        'Image (id 3)\n    Type:^Image\n    Used for the source of "depicts"'
    )
    assert [item.identifier for item in crmweave.rules.test(folder, "1")] == ["ann", "bob", "cy"]
    assert [item.identifier for item in crmweave.rules.test(folder, "Subject:busi")] == ["mill"]
