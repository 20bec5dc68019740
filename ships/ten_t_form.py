"""Confirms many TEN-T seaports at once as ports with a shore power duty."""

from collections import defaultdict
from typing import Any, cast

from django import forms
from django.db import transaction

from fueleu.accounts.trail import trail_entry
from fueleu.rules.fueleu_maritime.ten_t import Seaport, seaports
from fueleu.rules.vocabulary import CoverageBasis
from fueleu.web.writing import records_changed, snapshot
from ships.models import CoveredPort, Port
from ships.ports import country_names


class TenTPortsForm(forms.Form):
    source = CoveredPort._meta.get_field("source").formfield()
    valid_from = CoveredPort._meta.get_field("valid_from").formfield()
    ports = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": "Tick at least one port.",
            "invalid_choice": "%(value)s is confirmed already, or is not on the list.",
        },
    )

    def __init__(self, data: Any = None, *, ticked: str = "") -> None:
        """`ticked` is "all" or a network, whose ports start with a tick."""
        super().__init__(data)
        confirmed = CoveredPort.objects.filter(basis=CoverageBasis.AFIR)
        taken = set(confirmed.values_list("port", flat=True))
        offered = {code: one for one in seaports() for code in one.locodes if code not in taken}
        cast(forms.ChoiceField, self.fields["ports"]).choices = _by_country(offered)
        self.initial["ports"] = [
            code for code, port in offered.items() if ticked in ("all", port.network)
        ]

    @property
    def without_a_code(self) -> list[str]:
        return [port.name for port in seaports() if not port.locodes]

    @transaction.atomic
    def confirm(self, by: object) -> list[CoveredPort]:
        shared = {name: self.cleaned_data[name] for name in ("source", "valid_from")}
        ports = [
            CoveredPort.objects.create(port=code, basis=CoverageBasis.AFIR.value, **shared)
            for code in dict.fromkeys(self.cleaned_data["ports"])
        ]
        for port in ports:
            trail_entry(port, str(by), None, snapshot(port)).save()
        # Any decision marks every ship as stale, so once is enough.
        records_changed.send(CoveredPort, under=ports[0])
        return ports


def _by_country(offered: dict[str, Seaport]) -> list[tuple[str, list[tuple[str, str]]]]:
    """Each code comes with the port list's name for it, so that a wrong label shows."""
    names = dict(Port.objects.filter(locode__in=offered).values_list("locode", "name"))
    groups = defaultdict(list)
    for code, port in offered.items():
        label = f"{port.name}, {port.network}: {code} {names.get(code, '(not in the port list)')}"
        groups[country_names()[port.country]].append((code, label))
    return sorted(groups.items())
