"""Builds the rules' plain records."""

from datetime import timedelta
from decimal import Decimal
from itertools import count, pairwise

from fueleu.rules import records
from fueleu.rules.assessment import assess
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Purpose, ShipType
from tests.support.figures import at

_ids = count(1)


def place(code):
    return records.Place(code, f"Port {code}" if len(code) == 5 else "")


def stop(code, arrival=None, departure=None, purposes=(Purpose.CARGO,), **more):
    times = (arrival and at(arrival), departure and at(departure))
    return records.Stop(next(_ids), place(code), *times, tuple(purposes), **more)


def line(tonnes, fuel="hfo", **more):
    return records.FuelLine(Decimal(str(tonnes)), "" if "note_id" in more else fuel, **more)


def entry(start, end, *lines, **more):
    quantities = {name: Decimal(str(value)) for name, value in more.items()}
    return records.LogEntry(next(_ids), at(start), at(end), lines, **quantities)


def note(*components, delivered="2024-12-01", **more):
    parts = tuple(records.Component(batch, Decimal(t), True) for batch, t in components)
    return records.DeliveryNote(number := next(_ids), f"N{number}", at(delivered), parts, **more)


def fame(**more):
    return Batch("biodiesel", **{"e": Decimal("14.9")} | more)


def ship(ship_type=ShipType.BULK_CARRIER, gross_tonnage=40_000, **lists):
    fields = {name: tuple(v) if isinstance(v, list) else v for name, v in lists.items()}
    return records.ShipRecords(ship_type, gross_tonnage, **fields)


def route(*ports, year=2025, lines=None):
    """A day in each port and a day between them, with 100 t of HFO on each voyage."""
    days = [at(f"{year}-03-01") + timedelta(days=n) for n in range(2 * len(ports))]
    texts = [f"{day:%Y-%m-%d}" for day in days]
    stops = [
        stop(port, *texts[2 * n : 2 * n + 2])
        if isinstance(port, str)
        else stop(port[0], *texts[2 * n : 2 * n + 2], port[1:])
        for n, port in enumerate(ports)
    ]
    entries = [
        entry(start, end, *((lines or [line(100)]) if n % 2 else ()))
        for n, (start, end) in enumerate(pairwise(texts))
    ]
    return {"stops": stops, "entries": entries}


def assessed(ship_records, year=2025, rules="2023"):
    return assess(ship_records, year, rule_set(rules))
