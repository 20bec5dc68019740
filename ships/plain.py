"""This app's records as the plain data that the rules read."""

from collections import defaultdict
from typing import TypeVar

from fueleu.rules import records
from fueleu.rules import vocabulary as words
from fueleu.rules.calculation import Subtarget
from fueleu.rules.fuels import Measured
from ships import models
from ships.models.decisions import codes_in

Word = TypeVar("Word", bound=words.Labelled)


def optional(kind: type[Word], value: str) -> Word | None:
    return kind(value) if value else None


def equipment_of(ship: models.Ship) -> records.ShipRecords:
    """The ship and its monitoring plan, without its log."""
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
            *(ship.sfoc, ship.fi, ship.fm, ship.fc, ship.fivse),
        ),
        machines=_machines(ship),
        plans=tuple(map(_plan, ship.plans.all())),
        installations=tuple(map(_installation, ship.technologies.all())),
    )


def _machines(ship: models.Ship) -> tuple[records.Machine, ...]:
    tests = defaultdict(list)
    for test in ship.emission_tests.all():
        measured = Measured(test.co2, test.ch4, test.n2o, test.slip_percent)
        review = words.Review(test.review)
        tests[test.consumer_id].append(
            records.Test(
                test.pk, test.fuel, measured, test.period, bool(test.document), review, test.version
            )
        )
    return tuple(
        records.Machine(
            consumer.pk,
            words.Consumer(consumer.kind),
            consumer.role,
            consumer.power_kw,
            consumer.period,
            tuple(tests[consumer.pk]),
        )
        for consumer in ship.consumers.all()
    )


def _plan(plan: models.MonitoringPlan) -> records.Plan:
    return records.Plan(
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


def _installation(technology: models.ZeroEmissionTechnology) -> records.Installation:
    return records.Installation(
        technology.pk,
        words.Technology(technology.kind),
        technology.power_kw,
        technology.capacity_kwh,
        technology.emission_free,
        technology.renewable_fuel,
        technology.period,
    )


def stops_of(ship: models.Ship) -> tuple[records.Stop, ...]:
    stops = list(ship.stops.order_by())
    codes = {code for stop in stops for code in (stop.port, stop.previous_port, stop.next_port)}
    names = dict(models.Port.objects.filter(locode__in=codes).values_list("locode", "name"))
    places = {code: records.Place(code, names.get(code, "")) for code in codes if code}
    certificates = {certificate.stop_id: certificate for certificate in ship.certificates.all()}

    def place(stop: models.Stop) -> records.Place:
        if not stop.jurisdiction:
            return places[stop.port]
        return records.Place(stop.port, places[stop.port].name, words.Zone(stop.jurisdiction))

    return tuple(
        records.Stop(
            stop.pk,
            place(stop),
            stop.arrival,
            stop.departure,
            tuple(map(words.Purpose, stop.purposes)),
            places.get(stop.previous_port),
            places.get(stop.next_port),
            stop.at_anchorage,
            stop.technology_id,
            _certificate(certificates[stop.pk], stop) if stop.pk in certificates else None,
        )
        for stop in sorted(stops, key=lambda stop: stop.start)
    )


def _certificate(paper: models.ExemptionCertificate, stop: models.Stop) -> records.Certificate:
    differing = " and ".join(name for name, _ in paper.differences(stop))
    return records.Certificate(
        paper.pk,
        words.Ground(paper.ground),
        words.Review(paper.review),
        signed=bool(paper.document),
        unforeseeable=paper.unforeseeable,
        mismatch=differing and f"it differs from the stop in its {differing}",
        version=paper.version,
    )


def decisions() -> records.Decisions:
    return records.Decisions(
        eea_from={state.country: state.applies_from for state in models.EeaAccession.objects.all()},
        exemptions=tuple(
            records.Exemption(
                words.ExemptionBasis(exemption.basis),
                exemption.source,
                exemption.period,
                codes_in(exemption.route_ports),
                codes_in(exemption.stay_ports),
            )
            for exemption in models.RouteExemption.objects.all()
        ),
        coverage=tuple(
            records.Coverage(
                port.port, words.CoverageBasis(port.basis), port.period, port.at_anchorage
            )
            for port in models.CoveredPort.objects.all()
        ),
        subtargets={
            row.year: Subtarget(row.price_gap_eur) for row in models.RfnboYear.objects.all()
        },
    )
