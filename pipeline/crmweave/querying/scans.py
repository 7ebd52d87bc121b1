"""Makes Oxigraph read each property once, for a named query that lists much of an archive.

Its planner counts nothing, and looks up every pattern anew for each row. That is right for a few rows. For many, it is
quicker to scan a pattern and join by hash, which the planner does with any group that holds a subquery.
"""

import re

from crmweave.querying.graph_terms import iri_of, terms_of
from crmweave.querying.store import Store
from crmweave.rdf.terms import LABEL, cw

_RELATIONSHIPS = f"?type a {cw.RelationshipType} . ?one ?type ?two"
# By the name of the query, a pattern that has about as many matches as the query has rows.
_ROWS = {
    "roles": f"?part <{iri_of('crm:P14.1_in_the_role_of')}> ?role",
    "relationships": f"?part a <{iri_of('crm:PC14_carried_out_by')}>",
    "all-relationships": _RELATIONSHIPS,
    "network": _RELATIONSHIPS,
}
_FEWEST_ROWS = 500
_LABELS_PER_ROW = 4  # in a graph with more, the scans take longer than the look-ups
_OPTIONAL = re.compile(r"^ *OPTIONAL \{", re.MULTILINE)
_TRIPLE = re.compile(r"^ *(\?\w+ [^? ]\S* [\w?:]+ \.)$", re.MULTILINE)


def with_scans(name: str, sparql: str, store: Store) -> str:
    """The same query, with another plan if it has many rows. Other stores plan for themselves."""
    if name not in _ROWS or getattr(store, "is_remote", False):
        return sparql
    rows = _count(_ROWS[name], store)
    if rows < _FEWEST_ROWS or rows * _LABELS_PER_ROW < _count(f"?node {LABEL} ?label", store):
        return sparql
    if terms_of(store).has_others:  # their patterns hold EXISTS, which would scan for each row
        return sparql
    return _TRIPLE.sub(r"{ SELECT * { \1 } }", _OPTIONAL.sub(r"\g<0> { SELECT * {} }", sparql))


def _count(pattern: str, store: Store) -> int:
    return int(store.rows(f"SELECT (COUNT(*) AS ?matches) {{ {pattern} }}")[0][0])
