"""Decides the meanings of all the columns that one kind of item has."""

from collections.abc import Mapping, Sequence

from crmweave.archive.model import Field, Item
from crmweave.archive.settings import FieldChoice
from crmweave.mapping.columns.headers import UNKNOWN, Header, in_words, read_header
from crmweave.mapping.columns.model import ON_RECORD_ALONE, Meaning
from crmweave.mapping.columns.neighbours import settle
from crmweave.mapping.columns.profiles import plain_headers
from crmweave.mapping.columns.rules import ADMINISTRATIVE, by_rules
from crmweave.mapping.columns.samples import Sample
from crmweave.words import quoted

# On a work's row these can only describe a person or a group.
_OF_AN_ACTOR = {"birth", "death", "life", "trait", "actor-authority", "biography", "role", "name-part", "sort"}
_LIFE = ("birth-", "death-")


def decide(
    kind: str, holders: Mapping[Field, Sequence[Item]], named: Mapping[Field, Meaning], chosen: set[Field]
) -> dict[Field, Meaning]:
    """`named` has the meanings that names alone give. Those in `chosen` come from the settings, and stay."""
    samples = {heading: Sample(heading, items) for heading, items in holders.items()}
    given = {h: meaning for h, meaning in named.items() if h in chosen or _stands(kind, meaning.choice, samples[h])}
    profiled = plain_headers({heading.name for heading in samples})
    names = {h: profiled[h.name][1] if h.name in profiled else h.name for h in sorted(samples)}
    headers = {heading: read_header(name) for heading, name in names.items()}
    if is_guess := kind == "unknown":
        kind = _likely_kind(headers)
    meanings = {}
    for heading, header in headers.items():
        if heading in chosen or (heading in given and heading.name not in profiled):
            meanings[heading] = given[heading]
        else:
            others = (other.concepts.items() for h, other in headers.items() if h != heading)
            beside = {text for concepts in others for name, detail in concepts for text in (name, f"{name}:{detail}")}
            meanings[heading] = by_rules(kind, names[heading], header, samples[heading], beside)
    if kind == "works":
        meanings |= _unnamed_maker({h: headers[h] for h in headers.keys() - chosen}, samples, meanings)
        undecided = {h: header for h, header in headers.items() if h not in chosen and meanings[h] != given.get(h)}
        _describe_makers(undecided, headers, samples, meanings)
    for heading in headers.keys() - chosen:
        if heading.name in profiled:
            program, plain = profiled[heading.name]
            if not plain:
                meanings[heading] = Meaning(ON_RECORD_ALONE, f"{program} uses it for its own purposes")
            elif meanings[heading].choice.pattern != "none":
                meanings[heading] = Meaning(meanings[heading].choice, f"it is {program}'s name for {quoted(plain)}")
    settled = settle(kind, headers, samples, meanings)
    meanings |= {heading: meaning for heading, meaning in settled.items() if heading not in chosen}
    for heading, (choice, _) in meanings.items():
        # An item of no known class is taken for a person if it has a birth or a death.
        if is_guess and choice.of and heading not in chosen and choice.pattern.startswith(_LIFE):
            meanings[heading] = Meaning(
                ON_RECORD_ALONE, "it describes a maker, and the items are not known to be works"
            )
    return meanings


def _stands(kind: str, choice: FieldChoice, sample: Sample) -> bool:
    """Whether a standard name keeps its meaning. Date in a table of people does not, nor Birth Date in one of works."""
    if choice.pattern == "maker" and sample.looks_like("number"):
        return False
    if kind == "actors" and choice.pattern == "date" and "making" in read_header(sample.heading.name).concepts:
        return False
    if not sample.is_classed:
        return True
    if kind == "actors":
        return choice.pattern not in ("maker", "date")
    return kind != "works" or not choice.pattern.startswith(_LIFE)


def suggestion(heading: Field, items: Sequence[Item]) -> FieldChoice | None:
    """A statement under the column's own header claims nothing but that the record says so."""
    name, sample = heading.name, Sample(heading, items)
    if ADMINISTRATIVE in read_header(name).concepts or not sample.looks_like("text") or sample.looks_like("flag"):
        return None
    return FieldChoice("statement", type=in_words(name))


def _likely_kind(headers: Mapping[Field, Header]) -> str:
    concepts = {concept for header in headers.values() for concept in header.concepts}
    return "actors" if concepts & {"birth", "death", "name-part", "trait"} and "maker" not in concepts else "works"


def _unnamed_maker(
    headers: Mapping[Field, Header], samples: Mapping[Field, Sample], meanings: Mapping[Field, Meaning]
) -> dict[Field, Meaning]:
    """A table of titled works that describes one person in each row, and names no maker otherwise, describes the maker.

    It must have no word of sitters or other people, and the same names must recur, as makers' do.
    """
    concepts = [header.concepts.keys() for header in headers.values()]
    names = sorted(h for h, header in headers.items() if header.concepts.keys() == {"name"})
    names.sort(key=lambda name: sum("," in value for value in samples[name].values))  # "Ann Quill" before "Quill, Ann"
    if (
        not names
        or any(meaning.choice.pattern in ("maker", "subject-actor") for meaning in meanings.values())
        or not any(each - {"item"} == {"title"} for each in concepts)
        or not any(each & {"birth", "death", "life", "trait", "actor-authority"} for each in concepts)
        or not (samples[names[0]].is_classed and samples[names[0]].looks_like("name"))
        or not samples[names[0]].recurs()
    ):
        return {}
    return {names[0]: Meaning(FieldChoice("maker"), "it names the person whom other columns of each work describe")}


def _describe_makers(
    undecided: Mapping[Field, Header],
    headers: Mapping[Field, Header],
    samples: Mapping[Field, Sample],
    meanings: dict[Field, Meaning],
) -> None:
    """Columns such as Artist Nationality get an actor's pattern, said of the maker's column."""
    makers = {h: headers[h] for h, meaning in meanings.items() if meaning.choice.pattern == "maker"}
    for heading, header in undecided.items():
        is_surname = header.concepts.keys() == {"maker", "name-part"} and header.concepts["name-part"] == "Family name"
        if is_surname and not _makers_like(header, makers):
            makers[heading] = header
            choice = FieldChoice("maker", role=header.concepts["maker"])
            meanings[heading] = Meaning(choice, "it holds the maker's family name, and no column has the whole name")
    for heading, header in undecided.items():
        concepts = header.concepts.keys()
        if heading in makers or not ("maker" in concepts or concepts & _OF_AN_ACTOR or concepts == {"actor", "id"}):
            continue
        candidates = _makers_like(header, makers)
        if not candidates and not header.concepts.get("maker"):
            candidates = [h for h in makers if not meanings[h].choice.activity]
        elif not candidates:
            candidates = [h for h, maker in makers.items() if not maker.concepts.get("maker")]
        if len({maker.name for maker in candidates}) == 1:
            of, own = candidates[0].name, header.without("maker", "making", "activity", "item")
            found = by_rules("actors", heading.name, own, samples[heading], set(), of)
            if found.choice.pattern not in ("none", "title", "image") and UNKNOWN not in concepts:
                meanings[heading] = Meaning(found.choice, f"it describes the maker in {quoted(of)}")
        elif meanings[heading].choice.pattern == "none":
            meanings[heading] = Meaning(
                ON_RECORD_ALONE, "it describes a person, but it is not clear which column names that person"
            )


def _makers_like(header: Header, makers: Mapping[Field, Header]) -> list[Field]:
    """Those with the same role and number in their headers."""
    wanted = header.concepts.get("maker"), header.number or "1"
    return [h for h, maker in makers.items() if (maker.concepts.get("maker"), maker.number or "1") == wanted]
