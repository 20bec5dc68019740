"""What in a year's data points to a risk. The thresholds are the product's own, not the law's."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from statistics import median
from typing import Any

from django.db.models import QuerySet

from fueleu.accounts.models import User
from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import ZERO, grouped, total
from fueleu.rules.materiality import LEVEL_PERCENT
from reports.models import ShipYear, Submission
from reports.models.audit_work import RiskArea, RiskLevel
from reports.verification.provenance import Provenance
from reports.verification.year_facts import OTHER, YearFacts, counted, first_few
from reports.workings import kept_for_submission

LOW, MEDIUM, HIGH = RiskLevel
LARGE_STAKE_EUR = 10_000
SISTERS_DIFFER_IN_TONNAGE = Decimal("0.1")
MOST_SISTERS = 10
NOTABLE_CHANGE, LARGE_CHANGE = Decimal("0.15"), Decimal("0.3")
TOPICS_OF_AREA = {
    RiskArea.VOYAGES: ("attribution", "distance", "gaps"),
    RiskArea.FUEL: ("fuel", "consumers", "supply"),
    RiskArea.FACTORS: ("factors", "proofs"),
    RiskArea.SUBSTITUTES: ("substitutes",),
    RiskArea.AGGREGATION: (OTHER,),
}


@dataclass(frozen=True)
class Sign:
    area: RiskArea
    risk: str
    level: RiskLevel
    text: str
    record: str | None = None

    def __str__(self) -> str:
        return f"{self.level.label} {self.risk} risk: {self.text}"


def signs_of(submission: Submission, user: User) -> list[Sign]:
    """The most serious first. It compares only with ship-years that the user may see."""
    origin = Provenance(submission)
    signs = [
        *kept_for_submission(submission, "risks", list[Sign], lambda: _in_figures(origin.facts)),
        *_missing_papers(origin),
        *_handling(origin),
        *_comparisons(submission, user),
    ]
    return sorted(signs, key=lambda sign: -sign.level)


def _in_figures(facts: YearFacts) -> list[Sign]:
    return [*_findings(facts), *_estimates(facts), *_claims(facts)]


def _by_share(part: Decimal | int, whole: Decimal | int) -> RiskLevel:
    return HIGH if part * 100 > whole * LEVEL_PERCENT else MEDIUM


def _by_euros(euros: Decimal) -> RiskLevel:
    return HIGH if euros >= LARGE_STAKE_EUR else MEDIUM


def _findings(facts: YearFacts) -> Iterator[Sign]:
    for area, topics in TOPICS_OF_AREA.items():
        for finding in facts.doubts(*topics):
            euros = finding.euros or ZERO
            text = finding.message + (f" EUR {grouped(euros)} rests on it." if euros else "")
            yield Sign(area, "inherent", _by_euros(euros), text, finding.record)


def _estimates(facts: YearFacts) -> Iterator[Sign]:
    if estimates := facts.assessment.estimates:
        text = (
            f"{grouped(estimates.fuel_t, 1)} t of the {grouped(facts.logged_t, 1)} t of fuel is "
            f"estimated, for {grouped(estimates.hours)} hours without data."
        )
        yield Sign(RiskArea.FUEL, "inherent", _by_share(estimates.fuel_t, facts.logged_t), text)


def _claims(facts: YearFacts) -> Iterator[Sign]:
    for note, euros in facts.euros_on_proofs.items():
        text = f"EUR {grouped(euros)} under FuelEU rests on the proof of note {note.number}."
        yield Sign(RiskArea.FACTORS, "inherent", _by_euros(euros), text, f"note/{note.id}")
    if not (calculation := facts.assessment.calculation):
        return
    if any(burn.measured for burn in calculation.burns):
        yield Sign(RiskArea.FACTORS, "inherent", MEDIUM, "Tested values replace default factors.")
    if kwh := calculation.shore_power_kwh:
        yield Sign(
            RiskArea.SUBSTITUTES, "inherent", MEDIUM, f"{grouped(kwh)} kWh of shore power counts."
        )
    if calculation.wind_ratio:
        yield Sign(RiskArea.SUBSTITUTES, "inherent", MEDIUM, "Wind propulsion is claimed.")
    if calculation.ice:
        yield Sign(RiskArea.AGGREGATION, "inherent", MEDIUM, "A deduction for ice is claimed.")
    if facts.inputs.handovers:
        yield Sign(RiskArea.AGGREGATION, "control", MEDIUM, "The ship changed company.")


def _missing_papers(origin: Provenance) -> Iterator[Sign]:
    facts = origin.facts
    if fault := origin.plan_fault:
        yield Sign(RiskArea.AGGREGATION, "control", MEDIUM if facts.has_plan else HIGH, fault)
    if numbers := origin.unscanned_notes:
        count, whole = len(numbers), len(origin.notes_to_see)
        text = f"Delivery notes without a scan: {first_few(numbers)} ({count:,} of {whole:,})."
        yield Sign(RiskArea.FUEL, "detection", _by_share(count, whole), text)
    if tonnes := origin.outline.uncovered_t:
        text = (
            f"No delivery note covers {grouped(tonnes, 1)} t of the fossil fuel burnt. "
            "The stock at New Year may explain some of it."
        )
        yield Sign(RiskArea.FUEL, "detection", _by_share(tonnes, origin.outline.logged_t), text)


def _handling(origin: Provenance) -> Iterator[Sign]:
    for area, records in (
        (RiskArea.VOYAGES, origin.stops),
        (RiskArea.FUEL, origin.entries),
        (RiskArea.FACTORS, origin.notes),
        (RiskArea.SUBSTITUTES, origin.connections),
    ):
        whole, name = records.count(), records.model._meta.verbose_name_plural
        if typed := records.filter(source_file_id=None).count():
            text = f"{typed:,} of {whole:,} {name} came by hand or by the API, not from a file."
            yield Sign(area, "control", MEDIUM if _by_share(typed, whole) is HIGH else LOW, text)
        if late := origin.edited_late(records):
            text = f"{late:,} of {whole:,} {name} changed after the year had ended."
            yield Sign(area, "control", _by_share(late, whole), text)


def _comparisons(submission: Submission, user: User) -> Iterator[Sign]:
    ship_year, ship = submission.ship_year, submission.ship_year.ship
    visible = ShipYear.objects.for_user(user)
    spread = ship.gross_tonnage * SISTERS_DIFFER_IN_TONNAGE
    sisters = visible.exclude(ship=ship).filter(
        company=ship_year.company_id,
        year=ship_year.year,
        ship__ship_type=ship.ship_type,
        ship__gross_tonnage__range=(ship.gross_tonnage - spread, ship.gross_tonnage + spread),
    )
    last_year = _rates(visible.filter(ship=ship, year=ship_year.year - 1))
    of_sisters = _rates(sisters.order_by("ship_id")[:MOST_SISTERS])
    if not (own := _kg_per_mile(submission.assessment)):
        return
    for rates, whose in (
        (last_year, "last year"),
        (of_sisters, f"on {counted(len(of_sisters), 'sister ship')} (the median)"),
    ):
        if rates:
            change = own / median(rates) - 1
            level = HIGH if abs(change) > LARGE_CHANGE else MEDIUM
            text = (
                f"It burnt {grouped(own, 1)} kg a mile at sea, against "
                f"{grouped(median(rates), 1)} kg {whose}: {change:+.0%}."
            )
            yield Sign(
                RiskArea.FUEL, "inherent", level if abs(change) > NOTABLE_CHANGE else LOW, text
            )


def _rates(years: QuerySet[Any]) -> list[Decimal]:
    return [rate for one in years if one.assessment and (rate := _kg_per_mile(one.assessment))]


def _kg_per_mile(assessment: Assessment) -> Decimal | None:
    voyages = [leg for leg in assessment.legs if leg.distance_nm and not leg.is_stay]
    miles = total(leg.distance_nm for leg in voyages)
    return total(leg.fuel_t for leg in voyages) * 1000 / miles if miles else None
