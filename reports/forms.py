from typing import Any

from django import forms

from fueleu.rules.figures import GRAMS_PER_TONNE, rounded
from fueleu.web.fields import DayInput, TypedNumberField
from fueleu.web.forms import PlainForm, RecordForm, SectionedForm, Sections, fields_of
from fueleu.web.scoping import Access
from reports.models import ComplianceDocument, OutsideVerification, Payment, Pool
from ships.models import OpeningPosition, OutsideTrade

MOST_TONNES = 10**8


class GramsField(TypedNumberField):
    """Typed in tonnes, kept in whole grams."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(min_value=-MOST_TONNES, max_value=MOST_TONNES, **kwargs)

    def clean(self, value: Any) -> int | None:
        tonnes = super().clean(value)
        return None if tonnes is None else int(rounded(tonnes * GRAMS_PER_TONNE))


class PaymentForm(SectionedForm, forms.ModelForm):
    class Meta:
        model = Payment
        fields = ["amount_eur", "paid_on", "reference"]
        field_classes = {"amount_eur": TypedNumberField}


class DocumentForm(SectionedForm, forms.ModelForm):
    column = "col-md-6 col-lg-3"

    class Meta:
        model = ComplianceDocument
        fields = ["reference", "issued_on", "issued_by", "document"]


class PoolForm(SectionedForm, forms.ModelForm):
    column = "col-md-6 col-lg-3"

    class Meta:
        model = Pool
        fields = ["name", "year", "company", "verifier"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer_companies(Access.EDIT)
        if company := self.initial.get("company"):
            self.initial["verifier"] = company.verifier_id


class HandoverForm(PlainForm):
    company = forms.CharField(label="New company", help_text="Its exact name in this installation.")
    day = forms.DateField(label="First day with the new company", widget=DayInput)


POSITION_SECTIONS: Sections = {
    "": ["year", "penalty_years", "document_number", "banked_t", "borrowed_t"],
    "Earlier CII ratings": ["cii_rating", "cii_rating_before"],
    "The verifier's figures and papers": [
        "verifier",
        "energy_mj",
        "intensity",
        "balance_t",
        "pooled_t",
        "penalty_eur",
        "avoided_penalty_eur",
        "report",
        "document_issued_on",
        "document",
    ],
}


class PositionForm(RecordForm):
    sections = POSITION_SECTIONS
    folded = tuple(filter(None, POSITION_SECTIONS))

    class Meta:
        model = OpeningPosition
        fields = fields_of(POSITION_SECTIONS)


class TradeForm(RecordForm):
    class Meta:
        model = OutsideTrade
        fields = [
            "year",
            "direction",
            "amount_t",
            "pool_name",
            "price_eur_per_t",
            "verified_on",
            "document",
        ]


class VerificationForm(SectionedForm, forms.ModelForm):
    class Meta:
        model = OutsideVerification
        fields = ["verifier", "verified_on", "report", "energy_mj", "intensity", "balance_t"]
