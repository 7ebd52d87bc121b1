"""A query that is rewritten for a store means what it meant."""

import pyoxigraph
from hypothesis import given
from hypothesis import strategies as st

from crmweave.querying.query_text import Query

GAPS = st.sampled_from([" ", "\n", "\t", ' # " } FROM <x>\n', " #'\r"])
NAMES = st.from_regex(r"(?:[a-z_é0-9]|%41|\\[.#'(])(?:[a-z.:-]{0,4}[a-zé])?", fullmatch=True)


@st.composite
def texts(draw):
    quote = draw(st.sampled_from(['"', "'", '"""', "'''"]))
    pieces = ["a", "é😀", "#", "<", "}", "?x", " GRAPH ", "\\\\", '\\"', "\\'", "\\n", "\\u0041", "\\\\u0022"]
    inside = draw(st.lists(st.sampled_from(pieces + ["\n"] * (len(quote) == 3))))
    return quote + "".join(inside) + quote + draw(st.sampled_from(["", "@en-GB", "^^p:type", "^^<type>"]))


TERMS = st.one_of(texts(), NAMES.map("p:{}".format), st.sampled_from(["<../a#b>", "-1", "+.5", "1.e3", "true", ":"]))


@given(st.lists(st.tuples(TERMS, GAPS), min_size=1, max_size=6))
def test_terms_comments_and_prefixes_survive(terms):
    values = "".join(term + gap for term, gap in terms)
    prologue = "base <https://a.test/b/c> PREFIX p: <urn:old:> prefix p: <p/> PREFIX : <urn:empty>"
    query = f"{prologue} select $x (coalesce(?y, 1-2) as ?z) {{ values ?x {{ {values} }} }} limit 9"
    original, rewritten = (list(map(tuple, pyoxigraph.Store().query(q))) for q in (query, str(Query.parse(query))))
    assert rewritten == original
    assert len(original) == len(terms)
