import csv
import re
from pathlib import Path

import pytest

from crmweave.dates import Reading, Span, column_order, read_date
from crmweave.shipped import shipped_toml

PAGE = (Path(__file__).parents[2] / "docs" / "reference" / "dates.md").read_text(encoding="utf-8")
DOCUMENTED = re.findall(r"^\| `(.+)` \|(.*)\|(.*)\|(.*)\|$", PAGE, re.MULTILINE)


def written(day):
    return f"{'-' * (day[0] < 0)}{abs(day[0]):04}-{day[1]:02}-{day[2]:02}" if day else ""


def bounds(text, order=None):
    """As `first..last`, less the first or last day of a year, which most bounds are."""
    (span,) = read_date(text, order).spans
    return f"{written(span.begin).removesuffix('-01-01')}..{written(span.end).removesuffix('-12-31')}"


@pytest.mark.parametrize(("text", "first", "last", "note"), DOCUMENTED)
def test_the_documented_examples_hold(text, first, last, note):
    reading = read_date(text)
    (span,) = reading.spans or [Span(None, None)]
    notes = {span.begin_qualifier, span.end_qualifier, span.activity, reading.problem} - {""}
    assert (written(span.begin), written(span.end), " ".join(notes)) == (
        first.strip(),
        last.strip(),
        note.strip(),
    )


def test_the_page_has_its_examples():
    assert len(DOCUMENTED) > 30


FORMS = {
    "1873..1879": ["1873--1879", "1873 -- 1879", "1873~1879", "1873-01-01 1879-12-31", "1873-1879 (inclusive)"],
    "1874-03-01..1874-03-31": ["1874-03-??", "03/??/1874", "Date created: March 1874", "março de 1874"],
    "1875..1875": ["??/??/1875", "1875-??-??", "--/--/1875", "1875 (approximate)"],
    "1876..": ["1876+"],
    "1601..1700": ["C17", "C17th", "século XVII"],
    "1900..1900": ["1900", "1900.0", "1900-00-00", "1900-XX-XX", "AD 1900", "Winter 1900", "n.d. [1900]"],
    "1900-05-03..1900-05-03": [
        "3 MAY 1900", "Thursday, May 3rd, 1900", "3 mai 1900", "3. Mai 1900", "3º maggio 1900", "3 mei 1900",
        "1900, May 3", "3-May-1900", "1900-May-03", "3.V.1900", "19000503", "1900/5/3", "1900:05:03 10:30:00",
        "1900-05-03T23:00:00-05:00", "1900-05-~03", "INT 3 MAY 1900 (a Thursday)", "3\u00a0May\u00a01900",
    ],
    "1900-05-01..1900-05-03": [
        "1-3 May 1900", "du 1er au 3 mai 1900", "1900 May 1-3", "May 1, 2 and 3, 1900",
        "1900-05-01/1900-05-03",
        "between 1 and 3 May 1900", "Tuesday, May 1 - Thursday, May 3, 1900",
    ],
    "1930-06-01..1930-06-30": ["1930-06", "1930/06", "6/1930", "06-1930", "June, 1930", "1930-06-XX"],
    "1944-03-01..1944-05-31": ["1944-21", "printemps 1944", "March-May 1944"],
    "1900-08-01..1900-08-31": ["août 1900", "AOUT 1900", "aou\u0302t 1900"],
    "1901..1902": ["1901-2", "c.1901-02", "1901/02", "1901 or 2", "1901; 1902", "1902|1901", "{1901,1902}"],
    "1914..1921": ["1914-21", "FROM 1914 TO 1921", "tussen 1914 en 1921", "after 1913 and before 1922"],
    "1910..1918": ["1910-12, 1915-18", "1910-11 or 1918"],
    "2004-06-01..2004-08-31": ["2004-06/2004-08", "2004-06 to 2004-08"],
    "1895..1905": ["1895–05", "[1895..1905]", "1895 to 1905", "von 1895 bis 1905"],
    "1920..1929": [
        "1920s", "192-", "192?", "192u", "années 1920", "1920er Jahre", "década de 1920",
        "anni 1920", "jaren 1920",
    ],
    "1920..1939": ["1920s-30s", "1920s and 1930s"],
    "1890..1909": ["1890s-1900s"],
    "1800..1899": ["1800s", "18XX", "[18--?]", "Ottocento"],
    "1801..1900": [
        "19th c.", "nineteenth century", "XIXe siècle", "19. Jahrhundert", "s. XIX",
        "XIX secolo", "19de eeuw",
    ],
    "1701..1900": ["18./19. Jh.", "siglos XVIII-XIX", "18th or 19th century"],
    "1761..1840": ["late 18th-early 19th century"],
    "1831..1900": ["mid-to-late 19th-century"],
    "1876..1900": ["last quarter of the 19th century", "dernier quart du XIXe siècle"],
    "0814..0840": ["814-840", "814–40"],
    "-0043-03-15..-0043-03-15": ["15 March 44 BC", "March 15, 44 B.C.", "-0043-03-15"],
    "-0043..-0043": ["44 av. J.-C.", "44 a.C."],
    "-0299..-0249": ["300-250 BCE", "300–250 v. Chr."],
    "-0499..-0400": ["5th century BC"],
    "-0026..0014": ["27 BC - AD 14"],
    "-9999..-9999": ["10,000 BC", "-9999"],
    "1900..": ["1900-", "1900-present", "1900/..", "FROM 1900", "AFT 1900", "after 1899", "after c.1900"],
    "..1900": ["../1900", "?-1900", "TO 1900", "by 1900", "pre-1901", "1900 or earlier", "avant 1901"],
    "1700-03-11..1700-03-11": ["@#DJULIAN@ 29 FEB 1700"],
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), [(text, key) for key, texts in FORMS.items() for text in texts])
def test_a_form_gives_its_bounds(text, expected):
    assert (bounds(text), read_date(text).problem) == (expected, "")


@pytest.mark.parametrize(
    "text",
    [
        "1900-02-29", "13/13/1900", "31/4/1900", "1910-1900", "1798–5", "December 30-January 2, 1901",
        "10 JAN", "May 14", "9-24-14", "the 20s", "12", "41906", "9999", "1999.12", "-1900", "Box 1900",
        "0 BC", "not exhibited 1812", "published", "@#DHEBREW@ 1 TSH 5700",
        "after 1910, before 1900", "1900, " * 60, "A.H. 1119", "c/1900", "Sep-14", "Box C19",
    ],
)  # fmt: skip
def test_a_doubtful_text_gets_no_bounds(text):
    assert read_date(text) == Reading((), "unreadable")


@pytest.mark.parametrize("text", ["", " ", "?", "[n.d.]", "Date not known", "s.d.", "o. J.", "0000-00-00"])
def test_no_date_is_no_problem(text):
    assert read_date(text) == Reading((), "")


@pytest.mark.parametrize(
    ("text", "at_begin", "at_end"),
    [
        ("circa 1490-1495", "circa", "circa"),
        ("1776–c.1790", "", "circa"),
        ("?c.1785", "circa, uncertain", "circa, uncertain"),
        ("1900 (?)", "uncertain", "uncertain"),
        ("(ca.) 1900", "circa", "circa"),
        ("1984?/2004-06~", "uncertain", "circa"),
        ("EST 1900", "circa", "circa"),
        ("c.1829–33, or later", "circa, after", ""),
    ],
)
def test_each_end_has_its_qualifiers(text, at_begin, at_end):
    (span,) = read_date(text).spans
    assert (span.begin_qualifier, span.end_qualifier) == (at_begin, at_end)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "1826–7, reprinted 1892",
            [("", 1826, 1827, "1826–7"), ("Reprinting", 1892, 1892, "reprinted 1892")],
        ),
        ("1966 (?cast 2009)", [("", 1966, 1966, "1966"), ("Casting", 2009, 2009, "?cast 2009")]),
        ("exhibited 1809, 1840", [("Exhibition", 1809, 1840, "exhibited 1809, 1840")]),
        ("1812 (exhibited)", [("Exhibition", 1812, 1812, "1812 (exhibited)")]),
        ("1913, posthumous cast", [("", 1913, 1913, "1913")]),
        ("painted 1777, dated 1779", [("", 1777, 1779, "painted 1777, dated 1779")]),
        (
            "cast and exhibited 1847",
            [(activity, 1847, 1847, "cast and exhibited 1847") for activity in ("Casting", "Exhibition")],
        ),
    ],
)
def test_each_activity_has_one_span(text, expected):
    assert [(s.activity, s.begin[0], s.end[0], s.text) for s in read_date(text).spans] == expected


def test_the_order_settles_only_what_is_open():
    assert bounds("3/4/1900", "day-first") == "1900-04-03..1900-04-03"
    assert bounds("3/4/1900", "month-first") == "1900-03-04..1900-03-04"
    assert bounds("24.9.1914", "month-first") == "1914-09-24..1914-09-24"
    assert bounds("4/4/1900") == "1900-04-04..1900-04-04"
    assert bounds("3/4/1900-25/4/1900") == "1900-04-03..1900-04-25"


def test_a_short_year_is_taken_from_1927_to_2026():
    assert bounds("9/24/26") == "2026-09-24..2026-09-24"
    assert bounds("24-Sep-27") == "1927-09-24..1927-09-24"


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        (["3/4/1900", "c. 24.9.1914"], "day-first"),
        (["3/4/1900", "9/24/14"], "month-first"),
        (["24/9/1914", "9/24/1914"], None),
        (["3/4/1900", "1914/09/24", "1914-09-24", "45/3/1900"], None),
    ],
)
def test_a_column_is_settled_by_its_unambiguous_dates(texts, order):
    assert column_order(texts) == column_order(reversed(texts)) == order


def test_a_text_is_parsed_once():
    assert read_date("c.1832") is read_date("c.1832", None)


def test_every_listed_word_has_the_meaning_that_it_is_listed_under():
    words = shipped_toml("mappings/dates.toml")["words"]
    for month, names in words["month"].items():
        assert {read_date(f"2 {name} 1900").spans[0].begin for name in names} == {(1900, int(month), 2)}
    for activity, names in words["activity"].items():
        assert {read_date(f"{name} 1900").spans[0].activity for name in names} == {activity}
    for qualifier, names in words["qualifier"].items():
        assert {read_date(f"{name} 1900").spans[0].begin_qualifier for name in names} == {qualifier}
    assert {read_date(name) for name in words["plain"]["no_date"]} == {Reading()}


def test_the_years_agree_with_those_of_tates_cataloguers(shared):
    with (shared / "expected/tate-dates.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    agreed = sum(
        {(span.begin[0], span.end[0]) for span in read_date(case["text"]).spans}
        == {(int(case["begin"]), int(case["end"]))}
        for case in cases
    )
    assert agreed / len(cases) >= 0.99
