import pytest

import crmweave
from archives import BASE, CW, iri, item, run


def messages(folder):
    return [str(finding).removeprefix(str(folder))[1:] for finding in crmweave.validate(folder).findings]


def test_a_bad_row_is_a_finding_and_the_other_rows_are_built(archive):
    rows = "ann,maried to,bob\nann,married to,bobb\nThe Boat,married to,cy\nann,married to,cy"
    folder = archive(relationships=rows, types="1,1,married to,married to,1,1", rules="1,Any,Type:.")
    assert messages(folder) == [
        'relationships.csv, row 2: "maried to" is not a relationship type, so this row is left out. '
        'Did you mean "married to"?',
        'relationships.csv, row 3: This row is left out: its target "bobb" is not an item\'s identifier. '
        'Did you mean "bob"?',
    ]
    done = run("build", folder, "--no-validate")
    assert done.returncode == 0
    assert "2 relationships," in done.stderr
    assert "2 violations" in done.stderr


@pytest.mark.parametrize(
    ("types", "rules", "place", "said"),
    [
        ("1,1,x,y,1,1", "1,A,Type", "rules", "is not a Field:pattern pair"),
        ("1,1,x,y,1,1", "1,A,Type:(a", "rules", "Until it is corrected"),
        ("1,1,x,y,1,1", "1,A,Tpye:a", "rules", 'Did you mean "Type"?'),
        ("1,1,x,y,1,7", "1,A,Type:a", "types", 'uses the rule "7", which does not exist'),
        ("1,1,x,y,1,1,,,1;2", "1,A,Type:a", "types", "is not a directive"),
        ("1,1,x,y,1,1,,,-5", "1,A,Type:a", "types", "no type has that id"),
        ("1,1,x,y,1,1,,,,Siblings", "1,A,Type:a", "types", "is not an ancestry"),
        ("1,first,x,y,1,1", "1,A,Type:a", "types", "Write a whole number"),
    ],
)
def test_a_malformed_type_or_rule_is_reported_at_its_row(archive, types, rules, place, said):
    [message] = [text for text in messages(archive(types=types, rules=rules)) if "has no rules" not in text]
    assert message.startswith(f"relationship_{place}.csv, row 2: ")
    assert said in message


def test_all_problems_are_told_in_one_run(archive):
    settings = 'titel = "x"\ndate_order = "day-frist"\n[classes]\nQuilt = "E21_Persn"\n[fields]\nTitle = "titel"'
    done = run("build", archive(relationships="ann,married to,bobb", settings=settings))
    assert (done.returncode, done.stdout) == (2, "")
    for line, near in ((1, "title"), (2, "day-first"), (4, "E21_Person"), (6, "title")):
        assert any(f"line {line}:" in text and f'mean "{near}"' in text for text in done.stderr.splitlines())
    assert "relationships.csv, row 2" in done.stderr


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("format = 3", "needs a newer crmweave"),
        ('base = "my archive"', "must be an address"),
        ("title = 5", "must be text in quotes"),
        ("title = “Ours”", "straight quotation marks"),
        ('[relationships]\nx = { like = "maried to" }', 'Did you mean "married to"?'),
        ('[relationships]\nx = { sorce_role = "a" }', 'Did you mean "source_role"?'),
    ],
)
def test_a_mistyped_setting_stops_the_run(archive, settings, said):
    with pytest.raises(crmweave.InputError) as raised:
        crmweave.build(archive(settings=settings))
    assert said in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_by_notepad_are_read(archive, encoding):
    folder = archive()
    (folder / "crmweave.toml").write_bytes('title = "É"\r\nbase = "https://a.test"\r\n'.encode(encoding))
    assert (
        '<https://a.test/dataset> <http://purl.org/dc/terms/title> "É"' in run("build", folder, "--format", "nt").stdout
    )


def test_a_missing_source_gets_the_nearest_name(archive):
    done = run("build", archive().with_name("archiv"))
    assert done.returncode == 2
    assert done.stderr.strip().endswith('archive"?')


def test_every_item_is_kept_under_an_identifier_that_ignores_row_order(archive):
    rows = [["", "Untold"], ["", "Untold"], ["", "", "x"], ["7", "One"], ["7", "Other"], ["8", ""]]

    def built(rows):
        return crmweave.build(archive([["Identifier", "Title", "Description"], *rows]))

    forward, backward = built(rows), built(rows[::-1])
    assert len(set(forward.graph.objects(None, CW.identifier))) == 6
    assert set(forward.graph) == set(backward.graph)
    assert {f.kind for f in forward.report.findings} == {"no-identifier", "repeated-identifier", "no-title", "base"}
    assert forward.report.conforms


@pytest.mark.parametrize(
    ("row", "link", "names"),
    [
        ("3,1,child of,", "bob,child of,ann", ("child of", "parent of")),
        ('3,1,reared by,,0,0,"Carers,Carer","Wards,Ward"', "bob,reared by,ann", ("reared by", "has ward")),
        ("3,1,,parent of", "ann,parent of,bob", ("child of", "parent of")),
    ],
)
def test_a_type_with_one_name_keeps_a_direction_that_it_plainly_has(archive, row, link, names):
    built = crmweave.build(archive(relationships=link, types=row), base=BASE, infer=True)
    assert list(built.graph.subject_objects(iri("relation/3"))) == [(item("bob"), item("ann"))]
    assert tuple(str(built.graph.value(iri("relation/3"), name)) for name in (CW.sourceName, CW.targetName)) == names
    assert ["runs one way" in f.message for f in built.report.findings if f.kind == "bad-type"] == [True]


def test_a_type_with_one_name_and_no_direction_reads_both_ways(archive):
    built = crmweave.build(
        archive(relationships="bob,fished with,ann", types="3,1,fished with,"), base=BASE, infer=True
    )
    assert len(list(built.graph.subject_objects(iri("relation/3")))) == 2
