"""Invented ship-years with nothing wrong in them, and with the noise of real logs.

Speed orders, draught, weather, fouling, waiting, canal convoys, a second generator, cargo pumps
and the change of fuel near port all move the consumption.
"""

import math
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from itertools import count, cycle, pairwise
from random import Random

from fueleu.rules import records
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.vocabulary import Consumer, Feedstock, Purpose, ShipType
from tests.support.figures import at
from tests.support.rules_input import place

YEAR = 2025
MAIN, AUXILIARY, BOILER = 1, 2, 3
HOUR = timedelta(hours=1)

# Each port, and the rough distance on to the next.
ATLANTIC = (("NLRTM", 5430), ("BRSSZ", 4950), ("USNYC", 3650), ("DEHAM", 305))
GULF = (("NLRTM", 5050), ("USHOU", 5250), ("ESALG", 1350))
LEVANT = (("GRPIR", 510), ("EGALY", 340), ("LBBEY", 650), ("GRPIR", 980), ("ITGOA", 980))
FAR_EAST = (("NLRTM", 8300), ("SGSIN", 2200), ("CNSHA", 2200), ("SGSIN", 5650), ("GRPIR", 2830))
FERRY = (("ITGOA", 350), ("ESBCN", 480), ("TNTUN", 470))


@dataclass(frozen=True)
class Trade:
    ship_type: ShipType
    gross_tonnage: int
    deadweight: int
    knots: float
    daily_t: float
    ports: tuple
    stay_hours: tuple = (30, 90)
    fuel: str = "hfo"
    engine: Consumer = Consumer.ENGINE
    is_tramp: bool = True
    by_consumer: bool = True
    by_voyage: bool = False
    burns_biodiesel: bool = False


TRADES = {
    "bulk carrier": Trade(ShipType.BULK_CARRIER, 44_000, 82_000, 12.5, 26, ATLANTIC),
    "container ship, fuel not split": Trade(
        ShipType.CONTAINER,
        94_000,
        110_000,
        18,
        80,
        FAR_EAST,
        (20, 44),
        is_tramp=False,
        by_consumer=False,
    ),
    "tanker on LNG, in surplus": Trade(
        ShipType.OIL_TANKER,
        62_000,
        110_000,
        13,
        30,
        GULF,
        fuel="lng",
        engine=Consumer.LNG_DIESEL_SLOW,
    ),
    "tanker, by voyage": Trade(
        ShipType.CHEMICAL_TANKER, 24_000, 37_000, 12, 19, LEVANT, by_consumer=False, by_voyage=True
    ),
    "ferry": Trade(ShipType.RO_PAX, 30_000, 6_500, 19, 52, FERRY, (8, 30), is_tramp=False),
    "bulk carrier on biodiesel, in surplus": Trade(
        ShipType.BULK_CARRIER, 24_000, 38_000, 12, 19, ATLANTIC, burns_biodiesel=True
    ),
}


def clean_year(trade, seed):
    return _Voyager(TRADES[trade], Random(f"{trade} {seed}")).sail()


def sailed(trade, random, since):
    """A log from about three weeks before `since` to the end of the year."""
    voyager = _Voyager(trade, random)
    voyager.now -= at(f"{YEAR}-01-01") - since
    return voyager.sail()


def decimal(value):
    return Decimal(f"{value:.2f}")


class _Voyager:
    def __init__(self, trade, random):
        self.trade, self.random, self.ids = trade, random, count(1)
        self.now = at(f"{YEAR - 1}-12-10") + random.randrange(240) * HOUR
        self.weather = 0.0
        self.stops, self.entries, self.notes = [], [], []

    def sail(self):
        trade, ports = self.trade, self.trade.ports
        came_from, is_laden = place(ports[-1][0]), True
        for (port, distance_nm), (next_port, _) in pairwise(cycle(ports)):
            arrival = self.now
            self._log(self._stay(discharges=is_laden))
            self.stops.append(
                records.Stop(
                    next(self.ids),
                    place(port),
                    arrival,
                    self.now,
                    (Purpose.CARGO,),
                    came_from,
                    place(next_port),
                )
            )
            if arrival.year > YEAR:
                break
            came_from, is_laden = place(port), not (trade.is_tramp and is_laden)
            self._log(self._voyage(distance_nm, is_laden))
        roles = {MAIN: "main-engine", AUXILIARY: "auxiliary-engine", BOILER: "boiler"}
        kinds = {MAIN: trade.engine, AUXILIARY: trade.engine, BOILER: Consumer.BOILER}
        return records.ShipRecords(
            trade.ship_type,
            trade.gross_tonnage,
            particulars=records.Particulars(deadweight=trade.deadweight),
            stops=tuple(self.stops),
            entries=tuple(self.entries),
            notes=tuple(self.notes),
            machines=tuple(records.FuelConsumer(key, kinds[key], roles[key]) for key in roles),
        )

    def _stay(self, discharges):
        pumps = self.random.uniform(2, 5) if discharges and "tanker" in self.trade.ship_type else 1
        return self._lie(
            self.random.randint(*self.trade.stay_hours), self.random.choice((1, 1, 1.6)), pumps
        )

    def _lie(self, hours, generators=1, boiler=1):
        hotel_t, end = self.trade.daily_t / 240, self.now + hours * HOUR
        while self.now < end:
            hours = min(self._hours_to_noon(), (end - self.now) / HOUR)
            burnt = [
                (AUXILIARY, "mdo", hotel_t * generators),
                (BOILER, "mdo", hotel_t * boiler / 3),
            ]
            yield self._entry(hours, burnt)

    def _voyage(self, distance_nm, is_laden):
        trade, random = self.trade, self.random
        left_nm = whole_nm = distance_nm * random.uniform(0.99, 1.07)
        ordered = (
            random.choice((0.8, 0.92, 1, 1, 1, 1.08))
            if trade.is_tramp
            else random.uniform(0.9, 1.08)
        )
        cargo_t = decimal(trade.deadweight * random.uniform(0.7, 0.95) * is_laden)
        note_id = (
            self._bunker(whole_nm) if trade.burns_biodiesel and random.random() < 0.4 else None
        )
        has_convoy = distance_nm > 5500
        while left_nm > 0:
            self.weather = 0.6 * self.weather + random.gauss(0, 0.8)
            sea = max(self.weather, 0) ** 1.5
            knots = trade.knots * ordered * random.gauss(1, 0.03) * max(1 - 0.06 * sea, 0.5)
            hours = min(self._hours_to_noon(), math.ceil(left_nm / knots))
            fouling = 1 + 0.08 * self.now.timetuple().tm_yday / 365
            main_t = (
                trade.daily_t
                / 24
                * ordered**3
                * (1 if is_laden else 0.82)
                * (1 + 0.03 * sea)
                * fouling
            )
            is_coastal = min(left_nm, whole_nm - left_nm) < 200 and trade.fuel == "hfo"
            fuel = note_id or ("mdo" if is_coastal else trade.fuel)
            auxiliary_t = trade.daily_t / 240 * random.choice((1, 1, 1, 1.4))
            burnt = [
                (MAIN, fuel, main_t),
                (AUXILIARY, "lng" if fuel == "lng" else "mdo", auxiliary_t),
            ]
            burnt += [(MAIN, "mdo", main_t / 50)] if fuel == "lng" else []
            burnt += [(BOILER, "mdo", auxiliary_t / 3)] if ordered < 0.9 else []
            yield self._entry(hours, burnt, min(knots * hours, left_nm + 1), cargo_t)
            left_nm -= knots * hours
            if has_convoy and left_nm < whole_nm / 2:
                has_convoy = False
                yield from self._lie(random.randint(4, 18))
        if trade.is_tramp and random.random() < 0.4:
            yield from self._lie(random.randint(6, 120))

    def _bunker(self, distance_nm):
        """A blend for one voyage, with some to spare."""
        tonnes = decimal(distance_nm / self.trade.knots / 24 * self.trade.daily_t * 0.18)
        fame = Batch("biodiesel", e=Decimal("14.9"), feedstock=Feedstock.ANNEX_IX_B)
        parts = tuple(
            records.Component(batch, tonnes * part, has_document=True)
            for batch, part in ((Batch("hfo"), 7), (fame, 3))
        )
        key = next(self.ids)
        self.notes.append(records.DeliveryNote(key, f"N{key}", self.now - HOUR, parts, (), True))
        return key

    def _hours_to_noon(self):
        return (11 - self.now.hour) % 24 + 1

    def _entry(self, hours, hourly, distance_nm=0, cargo_t=None):
        start, self.now = self.now, self.now + hours * HOUR
        lines = tuple(
            records.FuelLine(
                decimal(rate * hours * self.random.gauss(1, 0.05)),
                *((fuel, None) if isinstance(fuel, str) else ("", fuel)),
                consumer_id=consumer if self.trade.by_consumer else None,
            )
            for consumer, fuel, rate in hourly
        )
        return records.LogEntry(
            next(self.ids), start, self.now, lines, decimal(distance_nm), cargo_t=cargo_t
        )

    def _log(self, entries):
        entries = list(entries)
        if self.trade.by_voyage:
            lines = [line for entry in entries for line in entry.lines]
            summed = tuple(
                records.FuelLine(sum(line.tonnes for line in lines if line.fuel == fuel), fuel)
                for fuel in sorted({line.fuel for line in lines})
            )
            distance_nm = sum(entry.distance_nm for entry in entries)
            entries = [replace(entries[0], end=self.now, lines=summed, distance_nm=distance_nm)]
        self.entries += entries
