"""`build` of a generated finding aid: triples a second against tate-full, memory, and growth at ten times the size."""

import random
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from benchmarks.build import timed_builds
from benchmarks.comparison import BenchmarkError, Figure, Row, Session, Skipped

COMPONENTS = 200_000
TIMES = 10

_IN_SERIES, _IN_SUBSERIES, _IN_BOX = 2000, 200, 20  # components
_WORDS = ("letters", "accounts", "minutes", "harbour", "mill", "deeds", "drafts", "maps", "ships", "wages", "school")
_START = """<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
<eadheader><eadid>mill</eadid>
<filedesc><titlestmt><titleproper>Guide to the mill's records</titleproper></titlestmt></filedesc></eadheader>
<archdesc level="fonds">
<did><unittitle>Records of the mill</unittitle><unitid>MS 1</unitid><unitdate normal="1700/1999">1700-1999</unitdate>
<origination label="creator"><corpname>The Mill Company</corpname></origination></did>
<dsc>
"""


def compare(session: Session, components: int = COMPONENTS) -> list[Row | Skipped]:
    sources = {
        f"{size:,} components": write_finding_aid(session.scratch / f"{size}.xml", size)
        for size in (components // TIMES, components)
    }
    sources["tate-full"] = session.archive("tate-full")
    (small, few), (large, many), (tate, of_tate) = timed_builds(session, sources, "--no-validate")
    if many < few * TIMES * 0.8:
        raise BenchmarkError(f"Ten times the components gave {many:,} triples against {few:,}, so some were lost.")
    if not large.peak_bytes:
        raise BenchmarkError("The memory of crmweave build could not be read on this system.")
    work = f"`build --no-validate` of a finding aid of {components:,} components ({many:,} triples)"
    rate, tates = Figure("crmweave", many / large.seconds), Figure("tate-full", of_tate / tate.seconds)
    time = Figure("crmweave", large.seconds, large.peak_bytes)
    tenth = Figure("a tenth of it", small.seconds, small.peak_bytes)
    return [
        Row(work, "triples/s", rate, tates, ratio=rate.value / tates.value, floor=0.5),
        Row(work, "s", time, tenth, ratio=time.value / tenth.value, floor=TIMES + 1, at_most=True),
        Row(work, "MB", Figure("crmweave", large.peak_bytes / 1e6, large.peak_bytes), floor=1500, at_most=True),
    ]


def write_finding_aid(path: Path, components: int) -> Path:
    """EAD 2002 with series, subseries and files, the same each time. Half of the components have no id."""
    chance = random.Random(1)
    with path.open("w", encoding="utf-8") as file:
        file.write(_START)
        for _, in_series in groupby(range(components), lambda number: number // _IN_SERIES):
            file.writelines(_series(list(in_series), chance))
        file.write("</dsc></archdesc></ead>\n")
    return path


def _series(numbers: list[int], chance: random.Random) -> Iterator[str]:
    yield _opened("c01", "series", numbers[0], chance)
    for _, (first, *files) in groupby(numbers[1:], lambda number: number // _IN_SUBSERIES):
        yield _opened("c02", "subseries", first, chance)
        yield from (f"{_opened('c03', 'file', number, chance)}</c03>\n" for number in files)
        yield "</c02>\n"
    yield "</c01>\n"


def _opened(tag: str, level: str, number: int, chance: random.Random) -> str:
    """A component without its parts and its end tag."""
    year, last = sorted(chance.sample(range(1700, 2000), 2))
    title = " ".join(chance.sample(_WORDS, 4)).capitalize()
    identifier = f' id="ref{number}"' if number % 2 else ""
    text = f"""<{tag}{identifier} level="{level}">
  <did>
    <unittitle>{title} {number}</unittitle>
    <unitid>MS 1/{number}</unitid>
    <unitdate normal="{year}/{last}" type="inclusive">{year}-{last}</unitdate>
    <container type="box">{number // _IN_BOX + 1}</container>
    <container type="folder">{number % _IN_BOX + 1}</container>
"""
    if number % 3 == 0:
        text += f"    <physdesc><extent>{chance.randrange(2, 90)} leaves</extent></physdesc>\n"
    text += "  </did>\n"
    if number % 4 == 0:
        text += f"""  <scopecontent><head>Scope and Contents</head>
    <p>Includes {", ".join(chance.sample(_WORDS, 6))} and a copy of <title render="italic">The Mill</title>.</p>
    <p>Kept by the clerk from {year}.</p></scopecontent>
"""
    if number % 10 == 0:
        text += f"""  <controlaccess><persname>Miller{chance.randrange(number // 50 + 1)}, Ann</persname>
    <subject source="local">{chance.choice(_WORDS).capitalize()}</subject></controlaccess>
"""
    if number % 20 == 0:
        text += f'  <dao xlink:type="simple" xlink:href="https://example.org/scans/{number}.jpg"/>\n'
    return text
