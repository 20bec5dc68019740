from decimal import Decimal
from typing import Any

from django import forms

from fueleu.rules.figures import plain
from fueleu.rules.materiality import Quantity
from fueleu.web.fields import TypedNumberField
from reports.verification.sample.items import Item, Kind

MOST_DRAWN, LARGEST_VALUE = 5000, 10**8


class DrawForm(forms.Form):
    seed = forms.CharField(max_length=40)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for kind in Kind:
            self.fields[kind.value] = forms.IntegerField(
                label=kind.label, min_value=0, max_value=MOST_DRAWN
            )

    def sizes(self) -> dict[str, int]:
        return {kind.value: self.cleaned_data[kind.value] for kind in Kind}


class ItemForm(forms.Form):
    note = forms.CharField(
        label="Working note", required=False, widget=forms.Textarea(attrs={"rows": 1})
    )

    def __init__(self, item: Item, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.item = item
        for name, reported in item.amounts.items():
            self.fields[name.value] = TypedNumberField(
                label=f"{name.label}: {plain(reported)} {name.unit}, or rightly",
                label_suffix="",
                required=False,
                min_value=0,
                max_value=LARGEST_VALUE,
                decimal_places=6,
            )
        self.order_fields([name.value for name in item.amounts])

    def differing(self) -> dict[Quantity, Decimal]:
        typed = ((name, self.cleaned_data[name.value]) for name in self.item.amounts)
        return {
            name: value for name, value in typed if value not in (None, self.item.amounts[name])
        }
