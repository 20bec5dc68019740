"""What a calculation has to say besides its figures."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.vocabulary import Labelled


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
