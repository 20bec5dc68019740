"""The one form for particulars. It asks for what is missing, or on request shows them all."""

from collections.abc import Collection, Mapping
from typing import Any

from django import forms
from django.db import transaction
from django.db.models import Model

from fueleu.accounts.models import Company, User
from fueleu.accounts.trail import note_in_trail
from fueleu.web.actions import valid
from fueleu.web.forms import RecordForm
from fueleu.web.scoping import Access
from fueleu.web.writing import save_record
from reports.filings.files import Subject
from reports.filings.particulars import LABELS, handover_from, ship_as_held_by
from reports.filings.subjects import ShipSubject
from reports.models import Handover
from ships.models import CompanyParticulars, Ship
from ships.models.particulars import SHIP_PARTICULARS, WHOLE_ADDRESS


class ParticularsForm(RecordForm):
    def __init__(self, *args: Any, holder: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.label = LABELS.get(f"{holder}.{name}", field.label)
            if name in ("address", "owner_address"):
                field.help_text = WHOLE_ADDRESS


class ParticularsForms:
    """One form for each record that holds some, saved together or not at all."""

    def __init__(
        self,
        subject: Subject,
        user: User,
        wanted: Collection[str] | None,
        posted: Mapping[str, Any] | None = None,
    ) -> None:
        """`wanted` has their keys, or is None for all."""
        self.user, self.wanted, self.posted = user, wanted, posted
        # A form writes into its instance even when it is refused, so each gets a copy of its own.
        company = Company.objects.get(pk=subject.company.pk)
        self.ship_forms: list[ParticularsForm] = []
        self.company_forms: list[ParticularsForm] = []
        self.handover: Handover | None = None
        if isinstance(subject, ShipSubject) and company.allows(user, Access.EDIT):
            ship = Ship.objects.get(pk=subject.ship.pk)
            self.handover = subject.handover or handover_from(company, ship, subject.year)
            held = ship_as_held_by(ship, self.handover)
            self.ship_forms = self._form("ship", held, SHIP_PARTICULARS)
        if company.allows(user, Access.MANAGE):
            self.company_forms = [
                *self._form("company", company, ["address"]),
                *self._form("company", CompanyParticulars.of(company), _names_for(company)),
            ]

    def _form(self, holder: str, instance: Model, names: Collection[str]) -> list[ParticularsForm]:
        """A field that was not on the page that is posted must not be saved as empty."""
        prefix = str(instance._meta.model_name)
        if self.posted is not None:
            asked = [name for name in names if f"{prefix}-{name}" in self.posted]
        else:
            asked = [n for n in names if self.wanted is None or f"{holder}.{n}" in self.wanted]
        if not asked:
            return []
        form: Any = forms.modelform_factory(type(instance), ParticularsForm, fields=asked)
        return [form(self.posted, instance=instance, prefix=prefix, holder=holder, user=self.user)]

    @property
    def all(self) -> list[ParticularsForm]:
        return [*self.ship_forms, *self.company_forms]

    @transaction.atomic
    def save(self) -> None:
        # A company is locked before its ships.
        for form in [valid(form) for form in (*self.company_forms, *self.ship_forms)]:
            if not set(form.changed_data) - {"opened_version"}:
                continue
            if self.handover and form in self.ship_forms:
                self._save_in_handover(self.handover, form.instance)
            else:
                save_record(form.instance, by=self.user)

    def _save_in_handover(self, handover: Handover, ship: Ship) -> None:
        """The ship's own particulars are now another company's."""
        handover.particulars = ship.particulars()
        handover.save(update_fields=["particulars"])
        note_in_trail(handover, "particulars changed", self.user)


def _names_for(company: Company) -> list[str]:
    """What the chosen verifier's own record says is not asked for."""
    known = {"id", "company"}
    if verifier := company.verifier:
        known |= {"verifier_name"}
        known |= {"verifier_accreditation_number"} if verifier.accreditation_number else set()
    fields = CompanyParticulars._meta.concrete_fields
    return [field.name for field in fields if field.editable and field.name not in known]
