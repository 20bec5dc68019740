"""What the sources share, loaded once. The number of queries does not grow with the fleet."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone

from fueleu.accounts.models import Company
from reports.models import ComplianceDocument, ShipYear
from ships.models import Ship


class Fleet:
    def __init__(self, companies: Sequence[Company]) -> None:
        self.companies = companies
        self.this_year = timezone.now().year

    @cached_property
    def ships(self) -> list[Ship]:
        return list(Ship.objects.filter(company__in=self.companies))

    @cached_property
    def stub_ids(self) -> set[int]:
        """The ship-years that hold only a part that was reported elsewhere. They make no work."""
        return {
            one.pk
            for one in self._begun
            if (one.is_settled_outside and one.data_until)
            or (not one.has_earlier and self._is_spill(one))
        }

    @cached_property
    def results(self) -> list[ShipYear]:
        """The companies' own years that have begun, oldest first, without the stubs."""
        return [one for one in self._begun if one.pk not in self.stub_ids]

    @cached_property
    def unfinished(self) -> list[ShipYear]:
        """Those that FuelEU applies to, and that are not closed, here or elsewhere."""
        closed = {one.pk for one in self._begun if one.has_document or one.is_settled_outside}
        in_scope = [one for one in self.results if one.status != ShipYear.Status.OUT_OF_SCOPE]
        return [one for one in in_scope if one.pk not in closed]

    @cached_property
    def _begun(self) -> list[Any]:
        earlier = ShipYear.objects.filter(ship=OuterRef("ship"), year__lt=OuterRef("year"))
        documents = ComplianceDocument.objects.filter(ship_year=OuterRef("pk"))
        return list(
            ShipYear.objects.filter(company__in=self.companies, year__lte=self.this_year)
            .annotate(has_earlier=Exists(earlier), has_document=Exists(documents))
            .select_related("ship")
            .defer("report_json")
            .order_by("year")
        )

    def _is_spill(self, first: ShipYear) -> bool:
        """A log that starts with a voyage under way at New Year spills into the December before."""
        head = first.coverage and first.coverage.head
        is_untouched = first.year < self.this_year and first.stage == ShipYear.Stage.OPEN
        return bool(is_untouched and head and (head.end.year, head.end.month) >= (first.year, 12))
