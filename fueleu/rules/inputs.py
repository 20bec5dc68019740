"""Everything that one ship-year is computed from, small enough to freeze or attach."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from fueleu.rules.assessment import Assessment, assess
from fueleu.rules.calculation import Carried
from fueleu.rules.calls import CALL_PURPOSES
from fueleu.rules.cii.assessment import assess_cii
from fueleu.rules.cii.parameters import CiiRules, cii_rules
from fueleu.rules.ets import EtsRules, assess_ets, ets_rules
from fueleu.rules.figures import ZERO, total
from fueleu.rules.findings import most_severe_first
from fueleu.rules.parameters import RuleSet
from fueleu.rules.plausibility import implausible_records
from fueleu.rules.records import EARLIEST, LATEST, ShipRecords, Stop, new_year
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Review


@dataclass(frozen=True, slots=True)
class Inputs:
    year: int
    rules: RuleSet
    records: ShipRecords
    carried: Carried = field(default_factory=Carried)
    cii_rules: CiiRules = field(default_factory=cii_rules)
    ets_rules: EtsRules = field(default_factory=ets_rules)
    earlier_ratings: str = ""
    handovers: tuple[date, ...] = ()

    def assessed(self) -> Assessment:
        """Under all three regimes."""
        records, year = self.records, self.year
        fueleu = assess(records, year, self.rules, self.carried)
        cii, about_cii = assess_cii(records, year, self.cii_rules, self.earlier_ratings)
        ets, about_ets = assess_ets(records, year, self.ets_rules, self.handovers)
        result = fueleu.result
        burnt_t = total(use.eligible_t for use in result.fuels) if result else ZERO
        eur_per_t = (result.penalty_eur or ZERO) / burnt_t if result and burnt_t else ZERO
        doubts = implausible_records(records, year, eur_per_t)
        said = {f"EU ETS: {found.message}" for found in fueleu.findings}
        about_ets = [found for found in about_ets if found.message not in said]
        findings = most_severe_first([*fueleu.findings, *doubts, *about_cii, *about_ets])
        return replace(fueleu, cii=cii, ets=ets, findings=findings)

    def under_current_law(self) -> "Inputs":
        rules = rule_set(self.rules.code)
        return replace(self, rules=rules, cii_rules=cii_rules(), ets_rules=ets_rules())


def trimmed(records: ShipRecords, year: int) -> ShipRecords:
    """Leaves out the records that cannot affect the year."""
    opens, closes = new_year(year), new_year(year + 1)
    stops = _stops_around(records.stops, opens, closes)
    # The whole of a voyage or stay over New Year is kept: it tells what a stop was for.
    first = stops[0].start if stops and stops[0].start < opens else opens
    last = stops[-1].end if stops and stops[-1].end > closes else closes
    near = {e.id for e in records.entries if e.end > first and e.start < last}
    burnt = {line.note_id for e in records.entries if e.id in near for line in e.lines}
    burnt |= {note.id for note in records.notes if note.delivered.year == year}
    entries = tuple(
        entry
        for entry in records.entries
        if entry.id in near
        or (
            entry.start < opens and any(one.note_id and one.note_id in burnt for one in entry.lines)
        )
    )
    cited = burnt | {line.note_id for entry in entries for line in entry.lines}
    ports = {stop.place.locode for stop in stops}
    coverage = records.decisions.coverage
    return replace(
        records,
        stops=stops,
        entries=entries,
        notes=tuple(sorted((n for n in records.notes if n.id in cited), key=lambda note: note.id)),
        connections=tuple(c for c in records.connections if c.end > first and c.start < last),
        plans=tuple(plan for plan in records.plans if plan.valid_from <= date(year, 12, 31)),
        decisions=replace(
            records.decisions,
            coverage=tuple(one for one in coverage if one.locode in ports) or coverage[:1],
        ),
    )


def _stops_around(stops: Sequence[Stop], opens: datetime, closes: datetime) -> tuple[Stop, ...]:
    """From the last sure port of call before the year to the first after it."""
    calls = [
        stop
        for stop in stops
        if not CALL_PURPOSES.isdisjoint(stop.purposes)
        and stop.place.locode not in rule_set().scope.transhipment_ports
        and stop.arrival
        and stop.departure
    ]
    first = max((stop.start for stop in calls if stop.end < opens), default=EARLIEST)
    last = min((stop.start for stop in calls if stop.start > closes), default=LATEST)
    return tuple(sorted((s for s in stops if first <= s.start <= last), key=lambda s: s.start))


def unreviewed(records: ShipRecords) -> ShipRecords:
    """The records as the operator wrote them, without the verifier's verdicts."""
    pending = Review.PENDING
    return replace(
        records,
        notes=tuple(
            replace(note, components=tuple(replace(c, review=pending) for c in note.components))
            for note in records.notes
        ),
        machines=tuple(
            replace(machine, tests=tuple(replace(test, review=pending) for test in machine.tests))
            for machine in records.machines
        ),
        stops=tuple(
            replace(stop, certificate=replace(stop.certificate, review=pending))
            if stop.certificate
            else stop
            for stop in records.stops
        ),
    )


def own_records(records: ShipRecords, year: int) -> dict[str, object]:
    """What the year itself consists of, by "kind/id". What lies beyond its ends is left out."""
    return dict(_own_records(records, year))


def _own_records(records: ShipRecords, year: int) -> Iterator[tuple[str, object]]:
    opens, closes = new_year(year), new_year(year + 1)
    entries = [entry for entry in records.entries if entry.end > opens and entry.start < closes]
    lines = [line for entry in entries for line in entry.lines]
    notes, machines = {line.note_id for line in lines}, {line.consumer_id for line in lines}
    yield (
        "ship/0",
        (records.ship_type, records.gross_tonnage, records.exclusion, records.particulars),
    )
    yield from ((f"entry/{entry.id}", entry) for entry in entries)
    yield from ((f"note/{n.id}", (n.components, n.version)) for n in records.notes if n.id in notes)
    yield from ((f"plan/{p.id}", p) for p in records.plans if p.valid_from.year <= year)
    for connection in records.connections:
        if connection.end > opens and connection.start < closes:
            yield f"connection/{connection.id}", connection
    for machine in records.machines:
        if machine.id in machines:
            yield f"consumer/{machine.id}", machine.kind
            yield from ((f"test/{t.id}", t) for t in machine.tests if t.valid.touches(year))
    for stop in records.stops:
        if stop.end >= opens and stop.start < closes:
            times = [
                at if at and opens <= at < closes else None for at in (stop.arrival, stop.departure)
            ]
            # A stop that the ship has not left by New Year is still being written.
            purposes = stop.purposes if times[1] else None
            facts = stop.place.locode, stop.place.zone, stop.at_anchorage, stop.technology_id
            yield f"stop/{stop.id}", (*facts, *times, purposes)
            if stop.certificate:
                yield f"certificate/{stop.certificate.id}", stop.certificate


def verdicts(records: ShipRecords, year: int) -> dict[str, Review]:
    """The proofs and certificates that the year rests on, by "kind/id"."""
    own = own_records(records, year)
    found: dict[str, Review] = {}
    for note in records.notes:
        if f"note/{note.id}" in own:
            claims = (c for c in note.components if c.batch.claims_own_value)
            found |= {f"component/{component.id}": component.review for component in claims}
    tests = {f"test/{test.id}": test.review for m in records.machines for test in m.tests}
    papers = (stop.certificate for stop in records.stops if stop.certificate)
    certificates = {f"certificate/{paper.id}": paper.review for paper in papers}
    return found | {key: review for key, review in (tests | certificates).items() if key in own}
