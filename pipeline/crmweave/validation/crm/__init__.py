"""Checks of any graph against CIDOC CRM 7.1.3 and the PC14 pattern."""

from crmweave.validation.crm.coverage import WATCHED, checked
from crmweave.validation.crm.explanations import beyond_shapes, observations
from crmweave.validation.crm.names import current_term
from crmweave.validation.crm.shapes import standard_shapes, term_shapes
from crmweave.validation.crm.summary import GraphSummary

__all__ = [
    "WATCHED",
    "GraphSummary",
    "beyond_shapes",
    "checked",
    "current_term",
    "observations",
    "standard_shapes",
    "term_shapes",
]
