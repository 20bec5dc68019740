"""What States and the Commission decide under the regulation. The administrator keeps these."""

from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from fueleu.rules.ets.assessment import ets_rules
from fueleu.rules.parameters import LAST_YEAR
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import CoverageBasis, ExemptionBasis, Zone
from fueleu.rules.voyages.territories import member_state_of, territories, zone_of
from fueleu.web.fields import DayField, QuantityField, positive
from fueleu.web.records import Checked, Fault
from ships.fields import PortField
from ships.models.equipment import Dated
from ships.ports import country_names, validate_locode

ACROSS_STATES = (ExemptionBasis.TRANSNATIONAL_SERVICE, ExemptionBasis.ETS_SERVICE)


class Decision(Checked):
    source = models.CharField(max_length=200, help_text="The notice or act, such as C/2025/356.")

    class Meta:
        abstract = True


def eea_choices() -> list[tuple[str, str]]:
    return [(code, country_names()[code]) for code in sorted(territories().eea_states)]


class EeaAccession(Decision):
    country = models.CharField(max_length=2, choices=eea_choices, unique=True)
    applies_from = DayField(help_text="Until this day its ports are third-country ports.")

    class Meta:
        ordering = ["country"]
        verbose_name = "EEA accession"

    def __str__(self) -> str:
        return f"{self.get_country_display()} from {self.applies_from}"


def codes_in(text: str) -> tuple[str, ...]:
    return tuple(text.upper().replace(",", " ").split())


def list_of_ports(text: str) -> None:
    for code in codes_in(text):
        validate_locode(code)
        if zone_of(code) is Zone.THIRD_COUNTRY:
            raise ValidationError(f"{code} is not a Member State port.")


class RouteExemption(Dated, Decision):
    basis = models.CharField(max_length=10, choices=ExemptionBasis.choices())
    route_ports = models.TextField(
        blank=True,
        validators=[list_of_ports],
        help_text="UN/LOCODEs. A voyage between any two of them is exempt.",
    )
    stay_ports = models.TextField(
        blank=True,
        validators=[list_of_ports],
        help_text="UN/LOCODEs. A stay in any of them is exempt.",
    )

    class Meta:
        ordering = ["basis", "id"]
        verbose_name = "route or port exemption"

    def __str__(self) -> str:
        return f"Article {self.basis}, {self.source}"

    def faults(self) -> Iterator[Fault]:
        yield from self.period_faults()
        route, stays = codes_in(self.route_ports), codes_in(self.stay_ports)
        last_day = rule_set(year=LAST_YEAR).scope.exemptions_until or date.max
        if self.basis in (ExemptionBasis.ETS_ISLAND, ExemptionBasis.ETS_SERVICE):
            last_day = date(ets_rules(LAST_YEAR).derogations_until_year, 12, 31)
        if max(self.valid_from or date.min, self.valid_until or date.min) > last_day:
            yield "valid_until", f"No exemption applies beyond {last_day} (Article {self.basis})."
        if len(set(route)) == 1 or not (route or stays):
            yield "route_ports", "Name at least two ports for a route, or a port for a stay."
        if self.basis == ExemptionBasis.OUTERMOST:
            ends = self.valid_until or last_day
            if mainland := [
                code for code in route + stays if zone_of(code, ends) is not Zone.OUTERMOST
            ]:
                yield "route_ports", f"Not in an outermost region: {', '.join(mainland)}."
        elif self.basis not in ACROSS_STATES and len(set(map(member_state_of, route + stays))) > 1:
            yield "route_ports", f"Article {self.basis} covers the ports of one State only."


class CoveredPort(Dated, Decision):
    port = PortField()
    basis = models.CharField(max_length=20, choices=CoverageBasis.choices())
    at_anchorage = models.BooleanField("also at anchorage, Article 6(11)", default=False)

    class Meta:
        ordering = ["port"]
        verbose_name = "port with a shore power duty"
        verbose_name_plural = "ports with a shore power duty"

    def __str__(self) -> str:
        return self.port

    def faults(self) -> Iterator[Fault]:
        yield from self.period_faults()
        if (
            zone_of(self.port, self.valid_until or date.max) is Zone.THIRD_COUNTRY
            and self.port[:2] not in territories().eea_states
        ):
            yield "port", "This is not a Member State port."


class RfnboYear(Decision):
    """A year in which the sub-target of Article 5(3) applies."""

    year = models.PositiveSmallIntegerField(unique=True, validators=[MaxValueValidator(LAST_YEAR)])
    price_gap_eur = QuantityField(
        "price difference, Pd (EUR per tonne of VLSFO equivalent)",
        null=True,
        blank=True,
        validators=[positive],
    )

    class Meta:
        ordering = ["year"]
        verbose_name = "RFNBO sub-target year"

    def __str__(self) -> str:
        return str(self.year)

    def faults(self) -> Iterator[Fault]:
        rfnbo = rule_set(year=self.year).rfnbo
        if rfnbo and self.year < rfnbo.subtarget_from_year:
            yield "year", f"The sub-target cannot start before {rfnbo.subtarget_from_year}."
