"""A ship's audit trail, which reaches back before the company that has the ship now."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Q, QuerySet

from fueleu.accounts.models import Company, TrailEntry, User
from fueleu.rules.vocabulary import Review
from fueleu.web.scoping import Access
from fueleu.web.writing import Snapshot
from ships.models import Ship
from ships.registry import RECORD_KINDS

VERDICTS = (Review.ACCEPTED, Review.REJECTED)
# An earlier owner's people, and the names of an earlier company's files.
WITHHELD = ("owner_contact", "owner_phone", "owner_email", "files", "batch")


@dataclass
class ShipTrail:
    ship: Ship
    reader: User
    """Someone who may see the ship."""

    def entries(self) -> QuerySet[TrailEntry]:
        """Show each through `as_shown`."""
        kinds = (kind for kind in RECORD_KINDS.values() if not kind.is_commercial)
        labels = [Ship._meta.label_lower, *(kind.model._meta.label_lower for kind in kinds)]
        own = TrailEntry.scope(self.reader, Access.VIEW)
        return TrailEntry.objects.filter(own | Q(kind__in=labels), ship_id=self.ship.pk)

    def as_shown(self, entry: TrailEntry) -> TrailEntry:
        """An earlier company's entry names that company, and none of its people."""
        if entry.company_id not in self._own_ids:
            company = self._givers.get(entry.company_id or 0, "An earlier company")
            entry.by = f"The verifier of {company}" if entry.action in VERDICTS else company
            entry.before, entry.after = _disclosed(entry.before), _disclosed(entry.after)
        return entry

    @cached_property
    def _own_ids(self) -> set[int]:
        return set(self.reader.companies().values_list("pk", flat=True))

    @cached_property
    def _givers(self) -> dict[int, str]:
        givers = Company.objects.filter(pk__in=self.ship.handovers.values("giver"))
        return dict(givers.values_list("pk", "name"))


def _disclosed(values: Snapshot | None) -> Snapshot | None:
    return values and {name: value for name, value in values.items() if name not in WITHHELD}
