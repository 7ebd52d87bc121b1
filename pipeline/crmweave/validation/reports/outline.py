"""What the formats say alike: the groups, a finding's particulars and the closing lines."""

import re
from collections import defaultdict
from typing import NamedTuple

from crmweave.findings import SEVERITIES, Finding, Severity
from crmweave.rdf.terms import PREFIXES
from crmweave.validation.results import NOTHING_CHECKED, NOUNS, Results, tally
from crmweave.words import counted, listed, quoted

_HEADINGS = {
    NOTHING_CHECKED: "Nothing was checked",
    "ambiguous-name": "A name belongs to more than one relationship type",
    "bad-directive": "A relationship type has a directive that cannot be used",
    "bad-rule": "A rule is not well formed",
    "bad-type": "A relationship type is not well formed",
    "blank-public": "Public is left blank",
    "class": "A record names a class that the CRM lacks",
    "detail": "A role, qualifier or authority cannot be used",
    "parent": "A record's parent cannot be found, or is one of its own parts",
    "path": "A path does not fit some items",
    "private-named": "A public record names a private one",
    "withheld": "Fields are withheld because of their names",
    "date": "A date cannot be read for certain",
    "dates-differ": "A relationship is recorded from both ends with different dates",
    "dimension": "A dimension cannot be read in full",
    "coordinate": "Coordinates cannot be read",
    "duplicate": "A relationship is recorded twice",
    "encoding": "A file is not UTF-8",
    "header": "A table's header is unusual",
    "no-identifier": "Records have no identifier",
    "no-rules": "A relationship type has no rules",
    "image": "Images cannot be shown",
    "no-title": "Items have no title",
    "repeated-identifier": "An identifier is used more than once",
    "row": "A row cannot be used as it is",
    "rule": "A relationship breaks a rule",
    "self": "An item is related to itself",
    "serial-date": "Numbers were read as dates",
    "setting": "A setting has no effect",
    "table": "A file or sheet was not read",
    "unknown-item": "A relationship names an unknown item",
    "unknown-type": "A relationship has an unknown type",
}
_PREFIX_OF = {iri: prefix for prefix, iri in PREFIXES.items()}
_KNOWN_TERM = re.compile(rf"(<)?({'|'.join(map(re.escape, _PREFIX_OF))})([\w.-]+)(?(1)>|$)")
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Group(NamedTuple):
    severity: Severity
    cause: str
    findings: list[Finding]

    @property
    def size(self) -> str:
        return counted(len(self.findings), NOUNS[self.severity])


def groups(report: Results) -> list[Group]:
    """The gravest first, and of those the largest, since one correction may clear it."""
    found: dict[tuple[Severity, str], list[Finding]] = defaultdict(list)
    for finding in report.findings:
        found[finding.severity, cause_of(finding)].append(finding)
    unsorted = (Group(severity, cause, findings) for (severity, cause), findings in found.items())
    return sorted(unsorted, key=lambda group: (SEVERITIES.index(group.severity), -len(group.findings)))


def cause_of(finding: Finding) -> str:
    kind = finding.kind
    return finding.details.get("cause") or _HEADINGS.get(kind) or kind.replace("-", " ").capitalize()


def particulars(finding: Finding) -> dict[str, str]:
    """The focus node, the offending value and the failing part of the shape, as far as they are known."""
    details = finding.details
    named = {name: _short(details[name]) for name in ("focus", "value", "path", "shape") if details.get(name)}
    if details.get("value_term", "").startswith('"') and "value" in details:
        named["value"] = quoted(details["value"], 200)
    if component := details.get("component"):
        named["constraint"] = component.removesuffix("ConstraintComponent")
    return named


def in_full(finding: Finding) -> str:
    """The place and the message, and below them the particulars."""
    named = particulars(finding)
    lines = (
        ", ".join(f"{name} {named[name]}" for name in names if name in named)
        for names in (("focus", "value"), ("path", "shape", "constraint"))
    )
    return legible("\n    ".join(filter(None, (str(finding), *lines))))


def coverage(report: Results) -> list[str]:
    return [f"{family}: {counted(nodes, 'node')}" for family, nodes in report.checked.items()]


def outcome(report: Results) -> list[str]:
    """Sentences on what was not checked, the baseline, the counts, and why a run with no violation fails."""
    lines = [f"Could not check {counted(nodes, 'node')} {reason}." for reason, nodes in report.unchecked.items()]
    if report.skipped:
        lines.append(f"Checks that are switched off: {listed(report.skipped)}.")
    if report.accepted:
        lines.append(f"Accepted by the baseline, and not shown: {counted(report.accepted, 'finding')}.")
    if report.gone:
        lines.append(
            f"Gone since the baseline was written: {counted(report.gone, 'finding')}. "
            "Renew it with --write-baseline, so that these mistakes are reported if they come back."
        )
    lines.append(tally(report.findings))
    if report.conforms and not report.passes:
        lines.append(f"The run fails because of --fail-on {report.fail_on}.")
    return lines


def legible(text: str) -> str:
    """Without the characters that steer a terminal, or that XML cannot hold."""
    return _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def _short(text: str) -> str:
    return _KNOWN_TERM.sub(lambda term: f"{_PREFIX_OF[term[2]]}:{term[3]}", text).replace("\n", " ")
