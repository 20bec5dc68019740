"""Which of a ship's records a year rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

from fueleu.rules.records import EARLIEST, LATEST, ShipRecords, Stop, new_year
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Review
from fueleu.rules.voyages.calls import CALL_PURPOSES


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
