"""What a calculation has to say besides its figures."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.vocabulary import Labelled

MOST_OF_A_KIND = 5


class RuleError(ValueError):
    """The input asks for something that the rules do not allow or do not know."""


class Severity(Labelled):
    BLOCKING = "blocking", "Must fix"
    WARNING = "warning", "Check"
    INFO = "info", "Note"


@dataclass(frozen=True, slots=True)
class Finding:
    code: str
    severity: Severity
    message: str
    euros: Decimal | None = None
    record: str | None = None
    """The record to open, as "kind/id"."""

    @property
    def key(self) -> str:
        """Tells it from the year's other findings, and survives changes to other records."""
        return hashlib.sha256(f"{self.code} {self.record or self.message}".encode()).hexdigest()[
            :24
        ]


def most_severe_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    order = list(Severity)
    return tuple(sorted(dict.fromkeys(findings), key=lambda found: order.index(found.severity)))


def shortened(findings: Iterable[Finding], codes: Collection[str]) -> list[Finding]:
    """Of each of the codes, the first few stay and one finding stands for the rest."""
    kept: list[Finding] = []
    alike: dict[tuple[str, Severity], list[Finding]] = defaultdict(list)
    for finding in dict.fromkeys(findings):
        is_listed = finding.code.rpartition("ets-")[2] in codes
        (alike[finding.code, finding.severity] if is_listed else kept).append(finding)
    for (code, severity), group in alike.items():
        if len(group) > MOST_OF_A_KIND:
            rest = group[MOST_OF_A_KIND - 1 :]
            message = f"{len(rest)} more like these. The last: {rest[-1].message}"
            euros = sum(filter(None, (finding.euros for finding in rest)), Decimal(0))
            group = [*group[: MOST_OF_A_KIND - 1], Finding(code, severity, message, euros or None)]
        kept += group
    return kept
