"""The outcome of a validation."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from crmweave.findings import SEVERITIES, CrmweaveError, Finding
from crmweave.words import counted, listed


@dataclass(frozen=True)
class Report:
    """Findings, the gravest first and then in the order of the source."""

    findings: tuple[Finding, ...]

    @property
    def conforms(self) -> bool:
        """True if there is no violation. Warnings and notices do not count."""
        return all(finding.severity != "violation" for finding in self.findings)

    def render(self, format: str = "text") -> str:
        """The report as `text` or `json`."""
        if format == "json":
            results = [finding.as_dict() for finding in self.findings]
            return json.dumps({"conforms": self.conforms, "results": results}, ensure_ascii=False, indent=2) + "\n"
        return "".join(f"{headed(finding)}\n\n" for finding in self.findings) + f"{tally(self.findings)}\n"


class ValidationError(CrmweaveError):
    """A strict build found violations, and so wrote nothing."""

    def __init__(self, report: Report) -> None:
        super().__init__(tally(report.findings))
        self.report = report


def report_of(findings: Iterable[Finding]) -> Report:
    def position(finding: Finding) -> tuple[object, ...]:
        place = finding.place
        where = (place.file, place.part, place.row or place.line or 0) if place else ()
        return SEVERITIES.index(finding.severity), where, finding.details.get("end", ""), finding.message

    return Report(tuple(sorted(findings, key=position)))


def headed(finding: Finding) -> str:
    return {"violation": "", "warning": "Warning: ", "info": "Note: "}[finding.severity] + str(finding)


def tally(findings: Iterable[Finding]) -> str:
    counts = Counter(finding.severity for finding in findings)
    parts = [counted(counts["violation"], "violation") if counts["violation"] else "No violations"]
    return listed(parts + ([counted(counts["warning"], "warning")] if counts["warning"] else [])) + "."
