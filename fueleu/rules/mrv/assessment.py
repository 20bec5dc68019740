"""From a ship's records to the figures of its emissions report."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from fueleu.rules.company_part import company_part
from fueleu.rules.ets.assessment import FUELEU_ONLY_FINDINGS, assess_ets, with_eea_inside
from fueleu.rules.figures import ZERO, grouped, hours, moment, total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.responsibility import is_with_another_company, purchase_days
from fueleu.rules.inputs import Inputs
from fueleu.rules.mrv.cargo import MEASURES, SECOND_MEASURES, Cargo, Measure
from fueleu.rules.mrv.emissions import Emissions, emissions_by_fuel, summed
from fueleu.rules.mrv.ets_steps import Steps, steps_of
from fueleu.rules.mrv.figures import LegKind, Mrv, MrvLeg
from fueleu.rules.mrv.log import Log, hours_at_sea, operations_of, part_under_way
from fueleu.rules.mrv.parameters import MrvRules, why_outside
from fueleu.rules.records import EARLIEST, LATEST, midnight, new_year
from fueleu.rules.vocabulary import ShipType, Zone
from fueleu.rules.voyages.activity import Activity, activity_of
from fueleu.rules.voyages.electricity import Span
from fueleu.rules.voyages.legs import Leg, every_leg, zone_on
from fueleu.rules.voyages.log_walk import LegActivity

ALWAYS = (EARLIEST, LATEST)
SLACK_HOURS = 1  # A ship's day is an hour longer when its clocks go back.


@dataclass(frozen=True, slots=True)
class CargoFacts:
    """What the ship's papers say, and its log cannot."""

    lightweight_t: Decimal | None = None
    passenger_share: Decimal | None = None
    """The part of a ro-pax ship's fuel that its plan assigns to passengers, from 0 to 1."""


def assess_mrv(inputs: Inputs, facts: CargoFacts | None = None) -> tuple[Mrv | None, list[Finding]]:
    """Of the whole year. Without figures, a finding says why."""
    rules = inputs.parameters("mrv", MrvRules)
    if reason := why_outside(inputs.records, inputs.year, rules):
        return None, [_note("out-of-scope", f"it has no figures, because {reason}.", Severity.INFO)]
    mrv = mrv_figures(inputs, facts)
    if not mrv.legs:
        text = f"the stops and log of {inputs.year} show no voyage or stay that touches the EEA."
        return None, [_note("no-voyages", text, Severity.INFO)]
    return mrv, list(_cargo_findings(mrv))


def mrv_figures(inputs: Inputs, facts: CargoFacts | None = None, period: Span = ALWAYS) -> Mrv:
    """Of the part of the year in `period`, for a ship that is known to be covered."""
    rules = inputs.parameters("mrv", MrvRules)
    return _Monitor(inputs, rules, facts or CargoFacts(), period).figures()


class _Monitor:
    """It takes the EU ETS's legs, because the Directive takes its voyages from this regulation."""

    def __init__(self, inputs: Inputs, rules: MrvRules, facts: CargoFacts, period: Span) -> None:
        self.year, self.ets_rules, self.facts = inputs.year, inputs.ets_rules, facts
        self.period, self.records = period, with_eea_inside(inputs.records, inputs.ets_rules)
        changes = [*inputs.handovers, *purchase_days(self.records, self.year)]
        self.cuts = {*period, *(midnight(day) for day in changes)}
        self.log_rules = replace(self.ets_rules.fueleu, scope=self.ets_rules.scope)
        self.log = Log(self.records.entries)
        legs = every_leg(self.records, self.ets_rules.scope)
        self.cargo = Cargo(self.log, legs, rules, facts.lightweight_t)
        self.choices = MEASURES.get(self.records.ship_type, (Measure.MASS,))
        self.second_measure = SECOND_MEASURES.get(self.records.ship_type)
        # The ship's report has the whole year, even a part for which a seller surrenders.
        whole_year = replace(inputs.records, absences=())
        self.ets, _ = assess_ets(whole_year, self.year, self.ets_rules, cuts=sorted(self.cuts))
        self.ets_lines = {line.start: line for line in self.ets.legs} if self.ets else {}

    def figures(self) -> Mrv:
        activity = self._activity(self.cuts)
        parts = [part for part in activity.legs if part.lasts and self._is_reported(part)]
        moving = self._moving_in_port([part for part in parts if part.leg.is_stay])
        is_ro_pax = self.records.ship_type is ShipType.RO_PAX
        mrv = Mrv(
            legs=tuple(self._leg(part, moving[part.start]) for part in parts),
            measure=self.choices[0],
            second_measure=self.second_measure,
            is_ro_pax=is_ro_pax,
            passenger_share=self.facts.passenger_share if is_ro_pax else None,
            is_in_ets=self.ets is not None,
            doubts=(*self._doubts(activity), *_unmeasured(parts), *self._anchoring_doubts(parts)),
        )
        return replace(mrv, measure=min(self.choices, key=lambda one: mrv.carriage(one).unknown_nm))

    def _activity(self, cuts: set[datetime]) -> Activity:
        return activity_of(self.records, self.year, self.log_rules, sorted(cuts))

    def _is_reported(self, part: LegActivity) -> bool:
        return bool(part.leg.share.value) and self.period[0] <= part.start < self.period[1]

    def _leg(self, part: LegActivity, moving: Emissions) -> MrvLeg:
        leg, span = part.leg, part.known_span()
        by_fuel = emissions_by_fuel(part.tonnes, self.ets_rules)
        emitted, is_voyage = summed(by_fuel.values()), not leg.is_stay
        measures = filter(None, (*self.choices, self.second_measure)) if is_voyage else ()
        logged_from = part.logged[0][0] if part.logged else span[0]
        return MrvLeg(
            *span,
            title=leg.title,
            kind=self._kind(leg, part.start),
            by_fuel=by_fuel,
            at_berth=Emissions() if is_voyage else emitted + moving.times(Decimal(-1)),
            # Guidance, 4.1.1: miles and hours within a port do not count.
            distance_nm=part.distance_nm if is_voyage else ZERO,
            ice_distance_nm=part.ice_distance_nm if is_voyage else ZERO,
            hours_at_sea=hours_at_sea(leg, span, self.log) if is_voyage else ZERO,
            heating_t=total(operations_of(one).heating_t * n for one, n in self.log.parts(span)),
            carried={measure: self.cargo.carriage(leg, span, measure) for measure in measures},
            steps=self._steps(emitted, leg, span[0]),
            is_another_companys=is_with_another_company(self.records, logged_from.date()),
        )

    def _steps(self, emitted: Emissions, leg: Leg, start: datetime) -> Steps | None:
        if self.ets is None or (line := self.ets_lines.get(start)) is None:
            return None
        phase_in = self.ets.phase_in
        return steps_of(emitted, leg.share.value, line, self.year, phase_in, self.ets_rules)

    def _kind(self, leg: Leg, start: datetime) -> LegKind:
        if leg.is_stay:
            return LegKind.IN_PORT
        for place, kind in ((leg.origin, LegKind.ARRIVED), (leg.destination, LegKind.DEPARTED)):
            zone = zone_on(place, start.date(), self.records, self.ets_rules.scope)
            if zone is Zone.THIRD_COUNTRY:
                return kind
        return LegKind.BETWEEN

    def _moving_in_port(self, stays: Sequence[LegActivity]) -> dict[datetime, Emissions]:
        """What was emitted in port but not at berth, by the start of each stay."""
        shifts = {
            entry.start: (stay.start, entry)
            for stay in stays
            for entry in self.log.during(stay.start, stay.end)
            if entry.distance_nm and stay.start <= entry.start and entry.end <= stay.end
        }
        moving: dict[datetime, Emissions] = defaultdict(Emissions)
        cuts = {at for _, entry in shifts.values() for at in (entry.start, entry.end)}
        for part in self._activity(cuts).legs if shifts else ():
            if part.start in shifts:
                stay_start, entry = shifts[part.start]
                emitted = summed(emissions_by_fuel(part.tonnes, self.ets_rules).values())
                moving[stay_start] += emitted.times(part_under_way(entry))
        return moving

    def _doubts(self, activity: Activity) -> Iterator[Finding]:
        """What leaves the figures short or provisional. Another company's part has no bearing."""
        start, end = self.period
        opens, closes = new_year(self.year), new_year(self.year + 1)
        if start > opens or end < closes:
            since = start if start > opens else EARLIEST
            own = company_part(self.records, since, min(end, closes), self.ets_rules.scope)
            activity = activity_of(own, self.year, self.log_rules)
        for finding in dict.fromkeys(activity.findings):
            if finding.severity is Severity.BLOCKING and finding.code not in FUELEU_ONLY_FINDINGS:
                yield finding

    def _anchoring_doubts(self, parts: Sequence[LegActivity]) -> Iterator[Finding]:
        for part in parts:
            for entry in () if part.leg.is_stay else self.log.during(part.start, part.end):
                stated = operations_of(entry).hours_at_anchor
                if stated and stated > hours(entry.end - entry.start) + SLACK_HOURS:
                    text = (
                        f"The log entry from {moment(entry.start)} has more hours at anchor than "
                        "it lasts, so all of it is taken to be at anchor. Correct it."
                    )
                    record = f"entry/{entry.id}"
                    yield Finding("anchored-too-long", Severity.WARNING, text, record=record)


def _unmeasured(parts: Sequence[LegActivity]) -> Iterator[Finding]:
    for part in parts:
        leg, is_whole = part.leg, (part.start, part.end) == (part.leg.start, part.leg.end)
        if is_whole and part.logged and leg.origin != leg.destination and not part.distance_nm:
            text = (
                f"The log gives no distance for the {leg.title} from {moment(leg.start)}, so the "
                "distance and the transport work are short. Add it."
            )
            yield Finding("distance-missing", Severity.WARNING, text)


def _cargo_findings(mrv: Mrv) -> Iterator[Finding]:
    for measure in (mrv.measure, *([Measure.MASS] if mrv.is_ro_pax else [])):
        voyages = [leg for leg in mrv.legs if leg.carried and leg.carried[measure].unknown_nm]
        if voyages:
            yield _note(
                "cargo-unknown",
                f"the transport work is unknown, because the log does not give the {measure.label} "
                f"for {grouped(mrv.carriage(measure).unknown_nm)} nm, first on the "
                f"{voyages[0].title} from {moment(voyages[0].start)}. Add it, with 0 for none.",
                Severity.INFO,
            )


def _note(code: str, message: str, severity: Severity) -> Finding:
    return Finding(f"mrv-{code}", severity, f"EU MRV: {message}")
