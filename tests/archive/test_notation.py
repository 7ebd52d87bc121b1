import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crmweave.archive.notation import NotationError, parse_ancestry, parse_directives, parse_label, parse_rule

WORD = st.from_regex(r"[A-Za-zé][a-z -]{0,6}[a-z]", fullmatch=True)
LABEL = st.lists(WORD, min_size=1, max_size=2).map(",".join)
CHAIN = st.lists(LABEL, min_size=1, max_size=3).map(" : ".join)


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("Type:^Reference;Subject:^(A|B)", [("Type", "^Reference"), ("Subject", "^(A|B)")]),
        ("Date:[[:digit:]]{4}", [("Date", "[[:digit:]]{4}")]),
        (" Type : a ; Type:b; ", [("Type", "a"), ("Type", "b")]),
        (r"Title:[;,]x;Type:a\;b", [("Title", "[;,]x"), ("Type", r"a\;b")]),
    ],
)
def test_a_rule_is_field_pattern_pairs(text, pairs):
    assert list(parse_rule(text)) == pairs


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (parse_rule, "Type"),
        (parse_rule, "Type:"),
        (parse_rule, ";"),
        (parse_directives, "1; 2"),
        (parse_directives, "--1"),
        (parse_ancestry, "Siblings; Parents"),
        (parse_ancestry, "S; Great *; C"),
        (parse_ancestry, "S; P::G; C"),
    ],
)
def test_malformed_notation_says_how_to_write_it(parse, text):
    with pytest.raises(NotationError, match="Write"):
        parse(text)


@given(st.text(st.sampled_from("aB1 ,;:*-+[]^\\\n")))
def test_any_text_is_parsed_or_refused_cleanly(text):
    for parse in (parse_label, parse_directives, parse_ancestry):
        with contextlib.suppress(NotationError):
            parsed = parse(text)
            again = ", ".join(map(str, parsed)) if parse is parse_directives else str(parsed or "")
            assert parse(again) == parsed
    with contextlib.suppress(NotationError):
        assert all(field and pattern in text for field, pattern in parse_rule(text))


@given(LABEL, CHAIN, CHAIN)
def test_an_ancestry_has_a_label_for_each_level(siblings, up, down):
    ancestry = parse_ancestry(f"{siblings}; {up} ;{down}")
    assert ancestry.siblings.plural == siblings.split(",")[0]
    assert [label.singular for label in ancestry.ancestors] == [part.split(",")[-1] for part in up.split(" : ")]
    assert len(ancestry.descendants) == down.count(":") + 1


@given(st.lists(st.integers(-99, 99).filter(bool)))
def test_directives_keep_their_order_and_sign(numbers):
    directives = parse_directives(" ,".join(map(str, numbers)))
    assert [(int(d.type_id), d.outward) for d in directives] == [(abs(n), n < 0) for n in numbers]
