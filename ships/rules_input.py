"""This app's records as the plain data that the rules read."""

from collections import defaultdict
from dataclasses import replace
from typing import TypeVar

from fueleu.rules import records
from fueleu.rules import vocabulary as words
from fueleu.rules.fueleu_maritime.calculation import Subtarget
from fueleu.rules.fuels.batches import Measured
from fueleu.web.bulk import Rows
from ships import models
from ships.holdings import Holdings
from ships.models.decisions import codes_in
from ships.models.log import STOP_START

Word = TypeVar("Word", bound=words.Labelled)
STOPS = Rows(
    models.Stop.objects.alias(starts=STOP_START).order_by(),
    "ship",
    "port",
    "previous_port",
    "next_port",
    "jurisdiction",
    "id",
    "arrival",
    "departure",
    "purposes",
    "at_anchorage",
    "technology",
    timed_by="starts",
)


def optional(kind: type[Word], value: str) -> Word | None:
    return kind(value) if value else None


def particulars_of(ship: models.Ship) -> records.ShipRecords:
    """The ship itself, without any of its records."""
    return records.ShipRecords(
        words.ShipType(ship.ship_type),
        ship.gross_tonnage,
        optional(words.Exclusion, ship.exclusion),
        optional(words.Allocation, ship.company.allocation),
        records.Particulars(
            ship.deadweight,
            optional(words.CiiType, ship.cii_type),
            ship.is_shuttle_tanker,
            ship.lower_berths,
            ship.lane_metres,
            ship.sfoc,
            ship.fi,
            ship.fm,
            ship.fc,
            ship.fivse,
        ),
    )


def equipment_of(held: Holdings) -> records.ShipRecords:
    """The ship and its monitoring plan, without its log."""
    return replace(
        particulars_of(held.ship),
        machines=consumers_of(held),
        plans=plans_of(held),
        installations=technologies_of(held),
    )


def plans_of(held: Holdings) -> tuple[records.MonitoringPlan, ...]:
    return tuple(map(_plan, held.all(models.MonitoringPlan)))


def technologies_of(held: Holdings) -> tuple[records.ZeroEmissionTechnology, ...]:
    return tuple(map(_technology, held.all(models.ZeroEmissionTechnology)))


def consumers_of(held: Holdings) -> tuple[records.FuelConsumer, ...]:
    tests = defaultdict(list)
    for test in held.all(models.EmissionTest):
        measured = Measured(test.co2, test.ch4, test.n2o, test.slip_percent)
        review = words.Review(test.review)
        tests[test.consumer_id].append(
            records.EmissionTest(
                test.pk, test.fuel, measured, test.period, bool(test.document), review, test.version
            )
        )
    return tuple(
        records.FuelConsumer(
            consumer.pk,
            words.Consumer(consumer.kind),
            consumer.role,
            consumer.power_kw,
            consumer.period,
            tuple(tests[consumer.pk]),
        )
        for consumer in held.all(models.FuelConsumer)
    )


def _plan(plan: models.MonitoringPlan) -> records.MonitoringPlan:
    return records.MonitoringPlan(
        valid_from=plan.valid_from,
        berth_demand_kw=plan.berth_demand_kw,
        installed_power_kw=plan.installed_power_kw,
        ops_equipment=words.OpsEquipment(plan.ops_equipment),
        wind_power_kw=plan.wind_power_kw,
        propulsion_power_kw=plan.propulsion_power_kw,
        ice_class=optional(words.IceClass, plan.ice_class),
        claims_ice=plan.claims_ice,
        public_service=plan.public_service,
        deadweight=plan.deadweight,
        id=plan.pk,
    )


def _technology(technology: models.ZeroEmissionTechnology) -> records.ZeroEmissionTechnology:
    return records.ZeroEmissionTechnology(
        technology.pk,
        words.Technology(technology.kind),
        technology.power_kw,
        technology.capacity_kwh,
        technology.emission_free,
        technology.renewable_fuel,
        technology.period,
        records.Paper(
            () if technology.document else ("document",), words.Review(technology.review)
        ),
    )


def stops_of(held: Holdings) -> tuple[records.Stop, ...]:
    rows = list(STOPS.of(held.ship.pk, held.since))
    codes = {code for row in rows for code in row[:3] if code}
    names = dict(models.Port.objects.filter(locode__in=codes).values_list("locode", "name"))
    places = {code: records.Place(code, names.get(code, "")) for code in codes}
    papers = held.all(models.ExemptionCertificate, "stop__ship")
    certificates = {paper.stop_id: _certificate(paper) for paper in papers}
    stops = (
        records.Stop(
            pk,
            replace(places[port], zone=words.Zone(zone)) if zone else places[port],
            arrival,
            departure,
            tuple(map(words.Purpose, why)),
            places.get(before),
            places.get(after),
            anchored,
            technology,
            certificates.get(pk),
        )
        for port, before, after, zone, pk, arrival, departure, why, anchored, technology in rows
    )
    return tuple(sorted(stops, key=lambda stop: stop.start))


def _certificate(paper: models.ExemptionCertificate) -> records.ExemptionCertificate:
    differing = " and ".join(name for name, _ in paper.differences(paper.stop))
    return records.ExemptionCertificate(
        paper.pk,
        words.Ground(paper.ground),
        words.Review(paper.review),
        signed=bool(paper.document),
        unforeseeable=paper.unforeseeable,
        mismatch=differing and f"it differs from the stop in its {differing}",
        version=paper.version,
    )


def absences_of(held: Holdings) -> tuple[records.Absence, ...]:
    absences = (
        records.Absence(
            absence.pk,
            words.AbsenceReason(absence.reason),
            absence.start or records.EARLIEST,
            absence.end or records.LATEST,
            has_document=bool(absence.document),
        )
        for absence in held.all(models.Absence)
    )
    return tuple(sorted(absences, key=lambda absence: absence.start))


def decisions(held: Holdings) -> records.Decisions:
    return records.Decisions(
        eea_from={state.country: state.applies_from for state in held.all(models.EeaAccession)},
        exemptions=tuple(
            records.RouteExemption(
                words.ExemptionBasis(exemption.basis),
                exemption.source,
                exemption.period,
                codes_in(exemption.route_ports),
                codes_in(exemption.stay_ports),
            )
            for exemption in held.all(models.RouteExemption)
        ),
        coverage=tuple(
            records.CoveredPort(
                port.port, words.CoverageBasis(port.basis), port.period, port.at_anchorage
            )
            for port in held.all(models.CoveredPort)
        ),
        subtargets={row.year: Subtarget(row.price_gap_eur) for row in held.all(models.RfnboYear)},
    )
