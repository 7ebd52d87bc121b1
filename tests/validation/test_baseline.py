import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crmweave
from archives import write_archive
from crmweave.findings import Finding, InputError, Place
from crmweave.validation.baseline import without_accepted, write_baseline
from crmweave.validation.report import report_of

ITEMS = """
    Identifier,Title,Type,Subject,Public,Date
    ann,Ann,Reference,People,yes,
    bob,Bob,Reference,People,yes,
    boat,SECRET boat,Reference,SECRET;Vessels,no,SECRET day
"""
FAULTS = "ann,married to,boat\nann,married to,nobody\nann,married to,bob\nann,married to,bob\nbob,married to,bob"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "accepted.json"


@pytest.fixture
def new(file):
    """Which of `later` are new, once `earlier` are accepted."""

    def compare(earlier, later):
        write_baseline(report_of(earlier), file)
        return list(without_accepted(report_of(later), file).findings)

    return compare


def about(focus, place=None, **details):
    return Finding("range", "violation", "Wrong.", place, {"focus": focus, "shape": "https://s.test/A", **details})


def read(message, row=2, file="relationships.csv"):
    return Finding("unknown-item", "violation", message, Place(file, row))


def test_findings_stay_accepted_after_new_rows_a_move_another_base_and_privacy(tmp_path, file):
    before = crmweave.validate(write_archive(tmp_path / "a", ITEMS, FAULTS), include_private=True)
    assert {"rule", "unknown-item", "duplicate", "self", "date"} <= {finding.kind for finding in before.findings}
    write_baseline(before, file)
    moved = write_archive(tmp_path / "b", ITEMS, f"ann,child of,bob\n{FAULTS}")
    after = without_accepted(crmweave.validate(moved, base="https://other.test/item/collection/"), file)
    assert (after.findings, after.accepted, after.gone, after.passes) == ((), len(before.findings), 0, True)
    assert "secret" not in file.read_text().lower()


def test_a_new_fault_fails_and_a_corrected_one_is_counted(archive, file):
    write_baseline(crmweave.validate(archive(ITEMS, "ann,married to,boat")), file)
    report = without_accepted(crmweave.validate(archive(ITEMS, "bob,married to,boat")), file)
    assert [(finding.kind, finding.details["source"]) for finding in report.findings] == [("rule", "bob")]
    assert (report.passes, report.gone) == (False, 1)
    assert "Gone since the baseline was written: 1 finding." in report.render()


def test_a_second_copy_of_an_accepted_fault_is_new(new):
    first, second = (read('Its target "9" is unknown.', row) for row in (2, 8))
    assert new([first], [first, second]) == [second]


def test_a_readers_finding_is_known_by_what_it_quotes_not_by_its_words(new):
    accepted = read('Its target "9" is unknown, as at row 4. Did you mean "90"?')
    reworded = read('No item has "9" as identifier, as at row 7. Did you mean "19"?', 30, "x/relationships.csv")
    other = read('Its target "8" is unknown, as at row 4. Did you mean "90"?')
    assert new([accepted], [reworded, other]) == [other]


def test_an_accepted_warning_does_not_accept_a_violation(new):
    assert new([replace(read("Odd."), severity="warning")], [read("Odd.")]) == [read("Odd.")]


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (about("_:a1"), about("_:f7")),
        (about("file:///here/g.ttl#a"), about("file:///there/g.ttl#a")),
        (about("urn:a", value="x", cause="Old words"), about("urn:a", cause="New words")),
        (about("https://a.test/item/1/x/words", identifier="1"), about("https://b.test/item/1", identifier="1")),
        (about("https://a.test/relationship/1/a/b/role"), about("https://b.test/c/relationship/1/a/b")),
        (about("https://a.test/actor/words"), about("")),
        (about("urn:a", path="^<https://a.test/relation/1>"), about("urn:a", path="^<https://b.test/c/relation/1>")),
    ],
)
def test_what_differs_between_runs_makes_no_finding_new(new, earlier, later):
    assert new([earlier], [later]) == []


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (about("https://a.test/1/birth"), about("https://a.test/2/birth")),
        (about("https://a.test/actor/1", Place("g.ttl")), about("https://a.test/actor/2", Place("g.ttl"))),
        (about("urn:a", path="https://a.test/p"), about("urn:a", path="https://a.test/q")),
        (about("urn:a"), about("urn:a", shape="https://s.test/B")),
        (about("urn:a", component="MinCountConstraintComponent"), about("urn:a", component="NodeConstraintComponent")),
    ],
)
def test_another_node_path_shape_or_constraint_is_new(new, earlier, later):
    assert new([earlier], [later]) == [later]


def test_a_run_that_checked_nothing_is_never_accepted(new, file):
    empty = Finding("nothing-checked", "violation", "No node has a CRM class.")
    assert new([empty], [empty]) == [empty]
    assert json.loads(file.read_text()) == {"format": 1, "accepted": []}


def test_the_file_has_a_sorted_line_a_finding_and_lasting_fingerprints(file):
    write_baseline(report_of([read('Its target "9" is unknown.'), about("urn:a", value="hidden")]), file)
    assert file.read_text().splitlines() == [
        "{",
        '  "format": 1,',
        '  "accepted": [',
        '    {"kind": "range", "focus": "urn:a", "fingerprint": "c72aaf9943ec7cc1"},',
        '    {"kind": "unknown-item", "fingerprint": "c41c5237ecd85b5a"}',
        "  ]",
        "}",
    ]


def test_a_file_that_is_no_baseline_is_not_replaced(file):
    file.write_text("Identifier,Title\n")
    with pytest.raises(InputError, match="not a baseline, so it was not replaced"):
        write_baseline(report_of([]), file)
    assert [path.read_text() for path in file.parent.iterdir()] == ["Identifier,Title\n"]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (None, ": There is no such baseline. Make it with --write-baseline."),
        (b'{\n"format": 1,\n<<<<<<< HEAD', ", line 3: The baseline is damaged"),
        (b"\xff\xff\xff", ": The baseline is damaged"),
        (b'{"conforms": true}', ": This is not a baseline"),
        (b'{"format": 1, "accepted": [{"kind": "rule"}]}', ": This is not a baseline"),
        (b'{"format": 2}', ": The baseline has format 2"),
    ],
)
def test_a_missing_or_damaged_baseline_stops_the_run(file, content, problem):
    if content:
        file.write_bytes(content)
    with pytest.raises(InputError) as caught:
        without_accepted(report_of([]), file)
    assert str(caught.value).startswith(f"{file}{problem}")


@settings(max_examples=40)
@given(st.text(max_size=12), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_a_baseline_accepts_its_own_findings_however_it_is_saved(tmp_path_factory, text, encoding):
    file = tmp_path_factory.mktemp("baseline") / "accepted.json"
    report = report_of([read(text), about(text, identifier=text, path=text)])
    write_baseline(report, file)
    file.write_text(file.read_text(), encoding=encoding, newline="\r\n")
    assert without_accepted(report, file) == replace(report, findings=(), accepted=2)
