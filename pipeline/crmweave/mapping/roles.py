"""The PC14 pattern: who took part in an activity, and as what."""

from collections.abc import Iterator

from crmweave.rdf.ontology import both_ways, crm
from crmweave.rdf.terms import TYPE, Node, Triple


def role_in(activity: Node, actor: Node, role: Node, part: Node) -> Iterator[Triple]:
    """One actor's part in an activity, with the P14 shortcut that the PC extension asks for."""
    yield activity, crm.P14_carried_out_by, actor
    yield part, TYPE, crm.PC14_carried_out_by
    yield from both_ways(part, crm.P01_has_domain, activity)
    yield from both_ways(part, crm.P02_has_range, actor)
    yield part, crm.P14_1_in_the_role_of, role
