"""Reads the particulars by key: "ship." or "company.", and then a field's name.

A ship's are the fields of `Ship`. A company's are those of `CompanyParticulars`, which include
its verifier's, and then those of `Company`.
"""

from collections.abc import Iterable
from copy import copy
from functools import cached_property
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst

from fueleu.accounts.models import Company
from reports.filings.document import NOT_APPLICABLE, Cell, Lack, cell
from reports.models import Handover
from ships.models import CompanyParticulars, Ship
from ships.models.particulars import SHIP_PARTICULARS

NOT_GIVEN = "Not given"
OWNER = ("ship.owner_name", "ship.owner_imo", "ship.owner_address")
EFFICIENCY = ("ship.efficiency_index", "ship.efficiency_value")
CONTACT = (
    *("company.contact_name", "company.contact_job_title"),
    *("company.contact_phone", "company.contact_email"),
)
VERIFIER = (
    *("company.verifier_name", "company.verifier_address"),
    "company.verifier_accreditation_number",
)
LABELS = {"company.address": "Company's address", "ship.owner_name": "Owner's name"}


def model_of(key: str) -> type[Model]:
    holder, name = key.split(".")
    if holder == "ship":
        return Ship
    return CompanyParticulars if hasattr(CompanyParticulars, name) else Company


def field_of(key: str) -> Any:
    return model_of(key)._meta.get_field(key.partition(".")[2])


def label_of(key: str) -> str:
    return LABELS.get(key) or str(capfirst(field_of(key).verbose_name))


def handover_from(company: Company, ship: Ship, year: int) -> Handover | None:
    """The one by which the company parted with the ship, in that year or after it."""
    if ship.company_id == company.pk:
        return None
    done = ship.handovers.filter(giver=company, state=Handover.State.DONE, day__year__gte=year)
    return done.last()


def ship_as_held_by(ship: Ship, handover: Handover | None) -> Ship:
    """After a handover the ship's particulars are the new company's, with the new owner in them."""
    if handover is None:
        return ship
    held = copy(ship)
    for name in SHIP_PARTICULARS:
        field = field_of(f"ship.{name}")
        setattr(held, name, field.to_python(handover.particulars.get(name, field.get_default())))
    return held


class Particulars:
    def __init__(self, company: Company, ship: Ship | None = None) -> None:
        self.company, self.ship = company, ship

    @cached_property
    def _holders(self) -> dict[type[Model], Any]:
        of_company = CompanyParticulars.of(self.company)
        return {Ship: self.ship, Company: self.company, CompanyParticulars: of_company}

    def value(self, key: str) -> Any:
        """As it is stored, or None if it is not given."""
        value = getattr(self._holders[model_of(key)], field_of(key).name)
        return None if value == "" else value

    def of_company(self) -> list[str]:
        """All that is not the ship's, to tell whether any of it has changed."""
        holders = self._holders[Company], self._holders[CompanyParticulars]
        return [f.value_to_string(one) for one in holders for f in one._meta.concrete_fields]

    def cell(self, key: str, *, otherwise: str = "") -> Cell:
        """`otherwise` is printed for a voluntary particular, which is then not missing."""
        value = self.value(key)
        if value is not None:
            return cell(dict(field_of(key).flatchoices).get(value, value))
        if self._does_not_apply(key):
            return Cell(NOT_APPLICABLE)
        return Cell(otherwise) if otherwise else Cell("Missing", lack=self._lack(key))

    def lacks(self, keys: Iterable[str]) -> list[Lack]:
        wanted = (key for key in keys if not self._does_not_apply(key))
        return [self._lack(key) for key in wanted if self.value(key) is None]

    def _lack(self, key: str) -> Lack:
        return Lack(label_of(key), particular=key)

    def _does_not_apply(self, key: str) -> bool:
        if key != "ship.efficiency_value":
            return False
        return bool(self.value("ship.efficiency_index") == Ship.EfficiencyIndex.NOT_APPLICABLE)
