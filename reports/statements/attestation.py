"""Who verified a statement's figures, as its head gives it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from reports.models import Pool
from reports.models.review import Version


@dataclass(frozen=True)
class Attestation:
    verifier: str
    accreditation_number: str
    signatory: str
    first_day: date
    last_day: date


def attestations_of(versions: Iterable[Version]) -> list[Attestation]:
    """One for each signatory, so that a large fleet's head stays short."""
    days = defaultdict(list)
    for one in versions:
        assert one.decided_at
        signer = one.verifier_name, one.accreditation_number, one.signatory or one.decided_by
        days[signer].append(one.decided_at.date())
    return [Attestation(*signer, min(own), max(own)) for signer, own in sorted(days.items())]


def attestation_of_pool(pool: Pool) -> Attestation:
    assert pool.verifier
    assert pool.decided_at
    verifier, day = pool.verifier, pool.decided_at.date()
    return Attestation(verifier.name, verifier.accreditation_number, pool.decided_by, day, day)
