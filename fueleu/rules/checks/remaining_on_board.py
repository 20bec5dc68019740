"""Checks opening stock + delivered - burnt against the fuel reported as remaining on board."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from fueleu.rules.figures import ZERO, grouped, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fuels.batches import Batch, is_fossil, listed_as
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import LogEntry, ShipRecords, new_year
from fueleu.rules.rulesets import ADOPTED, rule_set

# Tank soundings are not exact, and a note's time is often only its day.
TOLERANCE_T, TOLERANCE_OF_FLOW = Decimal(5), Decimal("0.03")
AROUND_A_DELIVERY = timedelta(hours=36)
NOTE_TANK = "note "

Flow = tuple[datetime, Decimal]
Reading = tuple[LogEntry, Decimal]


def _tank_of(batch: Batch, rules: RuleSet) -> str:
    """Ships report VLSFO and HFO in one column."""
    return listed_as(batch, rules.factors.fuels, rules) or batch.fuel


def stock_mismatches(records: ShipRecords, year: int, eur_per_t: Decimal) -> Iterator[Finding]:
    opens, closes = new_year(year), new_year(year + 1)
    rules = rule_set(ADOPTED, year)
    entries = sorted((e for e in records.entries if opens < e.end <= closes), key=lambda e: e.end)
    readings: dict[str, list[Reading]] = defaultdict(list)
    for entry in entries:
        by_tank: dict[str, Decimal] = defaultdict(Decimal)
        for name, tonnes in entry.remaining_t:
            tank = name.casefold() if name.startswith(NOTE_TANK) else _tank_of(Batch(name), rules)
            by_tank[tank] += tonnes
        for tank, tonnes in by_tank.items():
            readings[tank].append((entry, tonnes))
    if not readings:
        return
    deliveries: dict[str, list[Flow]] = defaultdict(list)
    burns: dict[str, list[Flow]] = defaultdict(list)
    tanks = {}
    for note in records.notes:
        batch, own = note.components[0].batch, f"{NOTE_TANK}{note.number}".casefold()
        is_plain = len(note.components) == 1 and is_fossil(batch.fuel, rules)
        tanks[note.id] = _tank_of(batch, rules) if is_plain and own not in readings else own
        deliveries[tanks[note.id]] += [
            (note.delivered, note.tonnes),
            *((at, -t) for at, t in note.taken_off),
        ]
    for entry in entries:
        for line in entry.lines:
            tank = (
                _tank_of(Batch(line.fuel), rules) if line.note_id is None else tanks[line.note_id]
            )
            burns[tank].append((entry.end, -line.tonnes))
    estimated = [entry.end for entry in entries if entry.estimate]
    for tank, seen in readings.items():
        flows = deliveries[tank], burns[tank]
        yield from _check(tank, seen, *flows, eur_per_t, bool(records.notes), estimated)


def _check(
    tank: str,
    readings: list[Reading],
    deliveries: list[Flow],
    burns: list[Flow],
    eur_per_t: Decimal,
    has_notes: bool,
    estimated: list[datetime],
) -> Iterator[Finding]:
    """Each reading is held against the last one that the count started from, so drift shows too."""
    settled = [
        r for r in readings if all(abs(r[0].end - at) > AROUND_A_DELIVERY for at, _ in deliveries)
    ]
    flows = sorted([*deliveries, *burns], reverse=True)
    since, expected_t, burnt_t = None, ZERO, ZERO
    for entry, found_t in settled:
        while flows and flows[-1][0] <= entry.end:
            expected_t, burnt_t = expected_t + flows[-1][1], burnt_t + abs(flows.pop()[1])
        missing_t = expected_t - found_t
        if since is not None and abs(missing_t) <= TOLERANCE_T + TOLERANCE_OF_FLOW * burnt_t:
            continue
        # Without any delivery notes a rise is simply a bunkering, and an estimate errs high.
        if since is not None and (
            missing_t > 0 or (has_notes and not any(since < at <= entry.end for at in estimated))
        ):
            advice = (
                "Fuel burnt may be missing" if missing_t > 0 else "A delivery note may be missing"
            )
            yield Finding(
                "stock-mismatch",
                Severity.WARNING,
                f"{tank.upper()} does not add up: from {moment(since)}, deliveries and the log "
                f"leave {grouped(expected_t, 1)} t on {moment(entry.end)}, but "
                f"{grouped(found_t, 1)} t remain on board. {advice}.",
                euros=max(missing_t, ZERO) * eur_per_t or None,
                record=f"entry/{entry.id}",
            )
        since, expected_t, burnt_t = entry.end, found_t, ZERO
