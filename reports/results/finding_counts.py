"""A year's open findings by code, which spare a fleet's list from reading every report."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import total
from fueleu.rules.findings import Finding, Severity


@dataclass(frozen=True)
class FindingCount:
    code: str
    is_blocking: bool
    count: int
    euros: Decimal


def count_open(findings: Iterable[Finding], explained: Collection[str]) -> list[FindingCount]:
    """Those that block, and the warnings whose keys are not among the `explained`."""
    groups: dict[tuple[str, bool], list[Finding]] = defaultdict(list)
    for finding in findings:
        is_blocking = finding.severity is Severity.BLOCKING
        if is_blocking or (finding.severity is Severity.WARNING and finding.key not in explained):
            groups[finding.code, is_blocking].append(finding)
    return [
        FindingCount(*key, len(group), total(one.euros for one in group if one.euros))
        for key, group in groups.items()
    ]
