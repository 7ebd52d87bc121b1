"""Puts the results of the CRM and pattern shapes into plain words, once for each mistake."""

from collections.abc import Iterator, Sequence

from crmweave.rdf.ontology import CLASSES, FACTS, crm, local_name
from crmweave.rdf.terms import PREFIXES, TYPE, Node, cw, rdfs, split_literal
from crmweave.validation.crm.domains_and_ranges import BEGIN, END, classes_at, takes_literal
from crmweave.validation.crm.names import PROPERTIES, number, shown, term_mistake, with_article
from crmweave.validation.crm.node_context import NodeContext
from crmweave.validation.crm.own_datatypes import dates_in_own_datatypes, has_own_datatype, own_datatype_warning
from crmweave.validation.crm.repeated_events import repeated_events
from crmweave.validation.crm.shapes import Misuse, misuses
from crmweave.validation.crm.uses import Uses
from crmweave.validation.engines import Result
from crmweave.validation.graph_file import GraphFile
from crmweave.validation.observations import Observation
from crmweave.words import counted, listed, quoted

_DOMAINS, _RANGES = classes_at(rdfs.domain), classes_at(rdfs.range)
# For each shape of a PC14: what it wants, by which link, and of which class.
_PARTS = {
    cw.PartHasOneActivity: ("activity", "activities", crm.P01_has_domain, crm.E7_Activity),
    cw.PartHasOneActor: ("actor", "actors", crm.P02_has_range, crm.E39_Actor),
}
_PATTERN_NUMBERS = ("P01", "P01i", "P02", "P02i", "P14", "P14i", "P14.1")


def observations(results: Sequence[Result], graph: GraphFile) -> list[Observation]:
    """Results of any other shapes are passed over."""
    ours = [result for result in results if result.shape.startswith(f"<{PREFIXES['cw']}")]
    if not ours:
        return []
    mistaken = misuses(graph)
    context = NodeContext(graph, {node for r in ours for node in (r.focus, r.value) if node and node not in FACTS})
    seen = {
        observation._replace(shape=result.shape, component=result.component)
        for result in ours
        for observation in _explain(result, context, mistaken)
    }
    return sorted(_without_consequences(seen, context), key=lambda o: (o.kind, o.cause, o.focus, o.path, o.value or ""))


def beyond_shapes(graph: GraphFile) -> tuple[list[Result], list[Observation], dict[str, int]]:
    """The checks that only a graph from elsewhere can fail, and how many nodes could not be checked.

    The results are to be explained along with the engine's.
    """
    uses = Uses(graph)
    misfits = [
        Result(node, node, f"<{PREFIXES['cw']}Fits-{local_name(wanted)}>", "OrConstraintComponent", "violation", "")
        for node, wanted in uses.misfits()
    ]
    misfits += (
        Result(part, end, shape, "NodeConstraintComponent", "violation", "")
        for shape, (_, _, link, wanted) in _PARTS.items()
        for part, end in uses.misfit_ends(link, wanted)
    )
    dates = (own_datatype_warning(*statement) for statement in dict.fromkeys(dates_in_own_datatypes(graph)))
    return misfits, [*uses.observations(), *repeated_events(graph), *dates], uses.unchecked()


def _explain(result: Result, context: NodeContext, mistaken: dict[Node, Misuse]) -> Iterator[Observation]:
    family, _, name = result.shape[1:-1].removeprefix(PREFIXES["cw"]).partition("-")
    node = result.focus
    if result.shape in mistaken:
        yield _term(node, mistaken[result.shape], context)
    elif family == "Fits":
        yield from _wrong_class(node, CLASSES[name], context)
    elif family == "Value" and result.value:
        yield _wrong_kind(node, PROPERTIES[name], result.value)
    elif family == "Disjoint" and not _has_mistaken_class(node, context):
        text = f"It is {_classes(node, context)}. Remove the wrong class, or split it into two nodes."
        yield Observation("disjoint", "violation", result.message.rstrip("."), node, text, result.value, TYPE)
    elif family == "Date" and result.value and result.value.startswith('"'):
        if has_own_datatype(result.value):
            return
        text = f"{name} is {_shown(result.value)}. Write a real date as 1908-12-23T23:59:59, 1908-12-23, 1908 or -0312."
        yield Observation("date-form", "violation", "A date is ill-formed", node, text, result.value, PROPERTIES[name])
    elif family == "BeginsBeforeEnd":
        yield _misordered(node, context)
    elif result.shape == cw.PartHasRole:
        text = (
            "Link it to its role by P14.1_in_the_role_of. "
            "If the role is not known, use a plain P14_carried_out_by instead of the PC14."
        )
        yield Observation("no-role", "warning", "A PC14 has no role", node, text, None, crm.P14_1_in_the_role_of)
    elif result.shape in _PARTS:
        yield from _part(result, context)
    elif family == "RelationshipHasTwoActors":
        text = "Give it exactly two different actors, each by a PC14_carried_out_by with a role."
        cause = "A relationship does not have two actors"
        yield Observation("pattern", "violation", cause, node, text, None, crm.P01i_is_domain_of)
    elif family == "RelationshipHasType":
        text = (
            'Its type is just "Relationship". Give it a more exact type, such as "Marriage". '
            'Then make "Relationship" the type of that type.'
        )
        cause = "A relationship has no type of its own"
        yield Observation("pattern", "violation", cause, node, text, None, crm.P2_has_type)


def _shown(value: Node) -> str:
    return quoted(split_literal(value)[0], 200) if value.startswith('"') else value


def _classes(node: Node, context: NodeContext) -> str:
    return listed(map(with_article, context.values(node, TYPE)))


def _term(node: Node, misuse: Misuse, context: NodeContext) -> Observation:
    term = misuse.term
    path, value = (TYPE, term) if misuse.as_class else (term, min(context.values(node, term), default=None))
    return Observation(
        "term", "violation", misuse.cause, node, f"It uses {shown(term)}. {misuse.mistake.advice}", value, path
    )


def _wrong_class(node: Node, wanted: Node, context: NodeContext) -> Iterator[Observation]:
    """Explains that a node lacks a class. One link that requires the class is described; the rest are named."""
    if _has_mistaken_class(node, context):
        return
    outgoing = sorted(link for link in context.outgoing[node] if _DOMAINS.get(link[0]) == wanted)
    incoming = sorted(link for link in context.incoming[node] if _RANGES.get(link[0]) == wanted)
    if not (outgoing or incoming):
        return
    predicate, other = (outgoing or incoming)[0]
    name, actual = local_name(predicate), _classes(node, context)
    rest = sorted({local_name(link) for link, _ in outgoing + incoming} - {name})
    fix = f" The same goes for {listed(rest)}." if rest else ""
    fix += " Correct the class, or use another property."
    if outgoing:
        text = f"It is {actual}, but only {with_article(wanted)} can have {name}.{fix}"
        cause = f"{name} is used on something that is not {with_article(wanted)}"
        yield Observation("domain", "violation", cause, node, text, other, predicate)
    else:
        text = f"Its {name} is {node}, which is {actual} and not {with_article(wanted)}.{fix}"
        cause = f"{name} leads to something that is not {with_article(wanted)}"
        yield Observation("range", "violation", cause, other, text, node, predicate)


def _wrong_kind(node: Node, predicate: Node, value: Node) -> Observation:
    name = local_name(predicate)
    if takes_literal(predicate):
        cause, fix = f"{name} has a node where a literal belongs", "Give the value itself, as a literal."
    else:
        wanted = with_article(_RANGES.get(predicate, crm.E1_CRM_Entity))
        cause, fix = f"{name} has a literal where a node belongs", f"Link to {wanted}, and put the text on that node."
    return Observation("range", "violation", cause, node, f"Its {name} is {_shown(value)}. {fix}", value, predicate)


def _misordered(span: Node, context: NodeContext) -> Observation:
    begin, end = max(context.values(span, BEGIN)), min(context.values(span, END))
    text = f"It begins at {_shown(begin)} and ends at {_shown(end)}. Correct one of the dates, or swap them."
    cause = "A time-span begins after it ends"
    return Observation("date-order", "violation", cause, span, text, begin, BEGIN, quoted=((span, end),))


def _part(result: Result, context: NodeContext) -> Iterator[Observation]:
    noun, nouns, link, wanted = _PARTS[result.shape]
    node, value = result.focus, result.value
    values = context.values(node, link)
    if value and _has_mistaken_class(value, context):
        return
    if value:
        cause = f"The {noun} of a PC14 is not {with_article(wanted)}"
        fix = f"Correct that class, or link to {with_article(wanted)}."
        text = f"Its {noun} is {value}, which is {_classes(value, context)}. {fix}"
    elif values:
        cause = f"A PC14 has more than one {noun}"
        text = f"It has {counted(len(values), noun, nouns)}: {listed(map(_shown, values))}. Make one PC14 for each."
    else:
        cause, text = f"A PC14 has no {noun}", f"Link it to its {noun} by {local_name(link)}."
    others = tuple((node, other) for other in values)
    yield Observation("pattern", "violation", cause, node, text, value, link, quoted=others)


def _without_consequences(seen: set[Observation], context: NodeContext) -> Iterator[Observation]:
    """Leaves out each observation that is only a consequence of another."""
    wanting_class = {o.focus if o.kind == "domain" else o.value for o in seen if o.kind in ("domain", "range")}
    broken_parts = {o.focus for o in seen if o.shape in _PARTS}
    once = set()
    for o in sorted(seen, key=lambda o: o.value or ""):
        if o.kind == "disjoint":  # there is a result for each excluded class
            if (o.focus, o.shape) in once:
                continue
            once.add((o.focus, o.shape))
        if o.kind in ("pattern", "no-role") and (o.value in wanting_class or _has_misspelt_link(o.focus, context)):
            continue
        if o.shape == cw.RelationshipHasTwoActors and (
            broken_parts.intersection(context.values(o.focus, crm.P01i_is_domain_of))
            or wanting_class.intersection(context.values(o.focus, crm.P14_carried_out_by))
        ):
            continue
        yield o


def _has_misspelt_link(node: Node, context: NodeContext) -> bool:
    mistakes = (term_mistake(predicate, False) for predicate, _ in context.outgoing[node] + context.incoming[node])
    return any(s and s.meant and number(s.meant) in _PATTERN_NUMBERS for s in mistakes)


def _has_mistaken_class(node: Node, context: NodeContext) -> bool:
    """Whether one of the node's classes is a mistaken term, so that its intended class is unknown."""
    return any(term_mistake(class_, True) for class_ in context.classes(node))
