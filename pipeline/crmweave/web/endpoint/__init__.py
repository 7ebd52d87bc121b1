"""/sparql: the SPARQL 1.1 Protocol for programs, and a page for people."""

from crmweave.web.endpoint.routes import Endpoint

__all__ = ["Endpoint"]
