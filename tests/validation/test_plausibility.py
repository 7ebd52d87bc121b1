import pytest
from hypothesis import given
from hypothesis import strategies as st

import crmweave
from crmweave.validation.cycles import cycles


@pytest.fixture
def warnings(archive):
    """People are `name,birth,death`."""

    def find(people, rows=None, **options):
        items = "Identifier,Type,Birth Date,Death Date,Public\n"
        for person in people.split(";"):
            name, birth, death, public = [*person.split(","), "", "", ""][:4]
            items += f"{name},Person,{birth},{death},{public or 1}\n"
        found = crmweave.validate(archive(items, rows), **options).findings
        assert all(finding.severity != "violation" for finding in found)
        return [f for f in found if f.kind in ("cycle", "parents", "lifetime", "date-order")]

    return find


@pytest.mark.parametrize(
    ("people", "rows", "cause"),
    [
        ("a;b;c", "a,child of,b\nb,child of,c\nc,child of,a", "An ancestry runs in a circle"),
        ("a;b;c;d", "a,child of,b\na,child of,c\na,child of,d", "Someone has more than two parents"),
        ("a,1850;b,1851", "a,child of,b", "Someone is born before a parent"),
        ("a,100 BC;b,44 BC", "a,child of,b", "Someone is born before a parent"),
        ("a,c. 1800;b,1900", "a,child of,b", "Someone is born before a parent"),
        ("a,1850-03-02,1850-03-01", None, "Someone dies before birth"),
        ("a,1860;b", "a,married to,b,1850", "A relationship lies outside a lifetime"),
        ("a;b,,1900", "a,married to,b,1890,1910", "A relationship lies outside a lifetime"),
        ("a;b", "a,married to,b,44 BC,100 BC", "A time-span begins after its end"),
        ("a;b", "a,married to,b,1900,44 BC", "A time-span begins after its end"),
    ],
)
def test_what_cannot_be_gets_one_warning(warnings, people, rows, cause):
    assert [finding.details["cause"] for finding in warnings(people, rows)] == [cause]


@pytest.mark.parametrize(
    ("people", "rows"),
    [
        ("a,circa 1850;b,1855", "a,child of,b"),
        ("a,1850s;b,1851", "a,child of,b"),
        ("a,after 1800;b,1900", "a,child of,b"),
        ("a,1900;b,before 1950", "a,child of,b"),
        ("a,1850,1850-03-01", None),
        ("a,1855;b", "a,married to,b,1850s"),
        ("a;b,,1900-02-01", "a,married to,b,1890,1900"),
        ("a;b,,1900", "a,named for,b,1950"),
        ("a;b;c", "a,child of,b,,,,Father\na,child of,c,,,,Mother"),
    ],
)
def test_what_may_be_raises_no_alarm(warnings, people, rows):
    assert warnings(people, rows) == []


def test_a_private_parents_dates_are_not_told(warnings):
    arguments = "a,1850;b,1873,,0", "a,child of,b"
    [finding] = warnings(*arguments)
    assert (finding.place.row, finding.details["identifier"]) == (2, "a")
    assert "1873" not in str(finding.as_dict())
    assert "one of their parents was born in 1873" in warnings(*arguments, include_private=True)[0].message


def test_a_place_cannot_lie_within_itself(archive):
    folder = archive(relationships="town,in,land\nland,in,town", types="1,1,in,has,0,0,,,,Beside; In; Has")
    [finding] = [f for f in crmweave.validate(folder).findings if f.kind == "cycle"]
    assert 'See "The Land" (land) and "The Town" (town).' in finding.message


def test_parents_by_a_birth_count_in_a_graph_from_elsewhere(tmp_path):
    (tmp_path / "g.ttl").write_text("""
        @prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> .
        <urn:a> a crm:E21_Person ; crm:P98i_was_born [ a crm:E67_Birth ; crm:P96_by_mother <urn:b> ] .
        <urn:b> a crm:E21_Person . <urn:a> crm:P152i_is_parent_of <urn:b> .
    """)
    assert [finding.kind for finding in crmweave.validate(tmp_path / "g.ttl").findings] == ["cycle"]


@given(st.dictionaries(st.sampled_from("abcdef"), st.sets(st.sampled_from("abcdef"), max_size=3)))
def test_the_circles_are_exactly_the_nodes_that_reach_one_another(links):
    reach = {node: set(targets) for node, targets in links.items()}
    for _ in range(3):
        reach = {node: found.union(*(reach.get(other, ()) for other in found)) for node, found in reach.items()}
    expected = {frozenset(b for b in reach[a] if a in reach.get(b, ())) for a in reach if a in reach[a]}
    assert set(map(frozenset, cycles(links))) == expected


@pytest.mark.parametrize(
    ("third", "count"),
    [
        ("a,child of,d,,,,Adoptive parent", 0),
        ("d,parent of,a,,,Stiefvater", 0),
        ("a,child of,d,,,Adopted son", 0),
        ("a,child of,d,,,,Father", 1),
    ],
)
def test_only_parents_by_birth_count_toward_more_than_two(warnings, third, count):
    assert len(warnings("a;b;c;d", f"a,child of,b\na,child of,c\n{third}")) == count
