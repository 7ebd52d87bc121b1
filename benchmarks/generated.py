"""Writes an invented archive of any size, the same each time: python -m benchmarks.generated DIR ITEMS."""

import csv
import random
from collections.abc import Iterator
from pathlib import Path

import click

_RULES = """id,description,rule
1,Reference,Type:^Reference
2,Reference with subject People,Type:^Reference;Subject:^People
3,Image,Type:^Image
4,Set,Type:^Set
5,Reference with subject Places,Type:^Reference;Subject:^Places
"""
_TYPES = """id,order,source_name,target_name,source_rule_id,target_rule_id,source_label,target_label,directives,ancestry
1,1,depicts,depicted by,3,1,"Shows,Shows","Images,Image",,
2,2,in set,set contains,3,4,In set,Set contains,,
3,3,born at,birthplace of,2,5,Born at,Born here,,
4,4,married to,married to,2,2,"Spouses,Spouse","Spouses,Spouse",,
"""
_HEADER = ("Identifier", "Title", "Type", "Subject", "Birth Date", "Death Date", "Creator", "Date", "Format")
_WORDS = ("harbour", "study", "morning", "bridge", "figure", "garden", "ship", "valley", "tower", "storm", "mill")
_KINDS = ("Image, Photograph", "Image, Art, Drawing", "Image, Art, Painting", "Image, Art, Print")
_DATES = ("{}", "{}", "c.{}", "{}-05-17", "before {}", "exhibited {}")
_BROKEN = 1000  # one picture in this many shows a set, which the rules forbid


class Shares:
    """Of every hundred items, ten are people, five places, one a set, and the rest pictures."""

    def __init__(self, items: int) -> None:
        self.people, self.places, self.sets = items // 10, items // 20, items // 100
        self.pictures = items - self.people - self.places - self.sets


def write_archive(folder: Path, items: int) -> int:
    """Returns how many relationships break a rule."""
    shares, chance = Shares(items), random.Random(1)
    folder.mkdir(parents=True)
    (folder / "relationship_rules.csv").write_text(_RULES, encoding="utf-8")
    (folder / "relationship_types.csv").write_text(_TYPES, encoding="utf-8")
    for name, rows in (("items", _items(shares, chance)), ("relationships", _relationships(shares, chance))):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return len(range(0, shares.pictures, _BROKEN))


def _born(person: int) -> int:
    return 1700 + person // 2 % 250  # spouses are neighbours in the numbering, and of one age


def _items(shares: Shares, chance: random.Random) -> Iterator[tuple[object, ...]]:
    yield _HEADER
    for n in range(shares.people):
        yield f"person-{n}", f"Person {n}", "Reference", "People", _born(n), _born(n) + 70, "", "", ""
    for n in range(shares.places):
        yield f"place-{n}", f"Place {n}", "Reference", "Places", "", "", "", "", ""
    for n in range(shares.sets):
        yield f"set-{n}", f"Album {n}", "Set", "", "", "", "", "", ""
    for n in range(shares.pictures):
        title, maker = f"{' '.join(chance.sample(_WORDS, 5)).capitalize()} {n}", chance.randrange(shares.people)
        date = chance.choice(_DATES).format(_born(maker) + chance.randrange(20, 60))
        yield f"picture-{n}", title, chance.choice(_KINDS), "", "", "", f"Person {maker}", date, "Ink on paper"


def _relationships(shares: Shares, chance: random.Random) -> Iterator[tuple[object, ...]]:
    yield "Source", "Relationship", "Target", "Begin"
    for n in range(shares.people):
        yield f"person-{n}", "born at", f"place-{chance.randrange(shares.places)}", ""
        if n % 2:
            yield f"person-{n}", "married to", f"person-{n - 1}", _born(n) + 25
    for n in range(shares.pictures):
        shown = f"place-{chance.randrange(shares.places)}" if n % _BROKEN else "set-0"
        yield f"picture-{n}", "depicts", shown, ""
        if n % 2:
            yield f"picture-{n}", "in set", f"set-{chance.randrange(shares.sets)}", ""


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.argument("items", type=click.IntRange(min=100))
def main(folder: Path, items: int) -> None:
    """Write an invented archive of ITEMS items into FOLDER, which must be new."""
    if folder.exists():
        raise click.UsageError(f"{folder} exists already. Name a new folder.")
    click.echo(f"Relationships that break a rule: {write_archive(folder, items):,}")


if __name__ == "__main__":
    main()
