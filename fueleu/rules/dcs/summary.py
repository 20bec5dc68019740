"""Adds up a year's log as the IMO DCS asks for it. It is worked out on request, and not stored."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from fueleu.rules.cii.carbon import Carbon, carbon_of
from fueleu.rules.dcs.parameters import DcsRules
from fueleu.rules.dcs.under_way import hours_under_way, on_passage
from fueleu.rules.figures import ZERO, fraction, hours, total
from fueleu.rules.fuels.stock import Stock
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import LogEntry, Operations, midnight, new_year
from fueleu.rules.vocabulary import Labelled, ShipType
from fueleu.rules.voyages.legs import legs_of


class Consumers(Labelled):
    """The first three have the values of a consumer's role."""

    MAIN_ENGINES = "main-engine", "Main engines"
    AUXILIARY_ENGINES = "auxiliary-engine", "Auxiliary engines"
    BOILERS = "boiler", "Boilers"
    OTHERS = "other", "Others"
    NOT_STATED = "not-stated", "Consumer not stated"


class Load(Labelled):
    TONNES = "tonnes", "tonne-miles"
    TEU = "teu", "TEU-miles"
    PASSENGERS = "passengers", "passenger-miles"


def loads_of(ship_type: ShipType) -> tuple[Load, ...]:
    """The units of the ship's transport work."""
    if ship_type is ShipType.CONTAINER:
        return Load.TONNES, Load.TEU
    if ship_type is ShipType.RO_PAX:
        return Load.TONNES, Load.PASSENGERS
    return (Load.PASSENGERS,) if ship_type.is_passenger_ship else (Load.TONNES,)


@dataclass(frozen=True, slots=True)
class Burn:
    fuel: Carbon
    consumers: Consumers
    is_under_way: bool


@dataclass(slots=True)
class Sums:
    """Of a leg, of its part on one side of a handover, or of several legs."""

    start: datetime
    end: datetime
    title: str = ""
    burnt_t: dict[Burn, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    distance_nm: Decimal = ZERO
    laden_nm: Decimal = ZERO
    under_way_nm: Decimal = ZERO
    under_way_hours: Decimal = ZERO
    logged_hours: Decimal = ZERO
    approximated_hours: Decimal = ZERO
    """Those that sailed, and that no sea passage events settle."""
    work: dict[Load, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    unknown_load_nm: dict[Load, Decimal] = field(default_factory=lambda: defaultdict(Decimal))

    @property
    def fuels(self) -> list[Carbon]:
        return sorted({burn.fuel for burn in self.burnt_t}, key=lambda fuel: (fuel.name, fuel.cf))

    def tonnes(
        self,
        fuel: Carbon | None = None,
        consumers: Consumers | None = None,
        *,
        under_way: bool | None = None,
    ) -> Decimal:
        """What is not given does not narrow it."""
        return total(
            tonnes
            for burn, tonnes in self.burnt_t.items()
            if fuel in (None, burn.fuel)
            and consumers in (None, burn.consumers)
            and under_way in (None, burn.is_under_way)
        )


def added_up(legs: Iterable[Sums], start: datetime, end: datetime) -> Sums:
    whole = Sums(start, end)
    for leg in (one for one in legs if start <= one.start < end):
        whole.distance_nm += leg.distance_nm
        whole.laden_nm += leg.laden_nm
        whole.under_way_nm += leg.under_way_nm
        whole.under_way_hours += leg.under_way_hours
        whole.logged_hours += leg.logged_hours
        whole.approximated_hours += leg.approximated_hours
        for burn, tonnes in leg.burnt_t.items():
            whole.burnt_t[burn] += tonnes
        for load in Load:
            whole.work[load] += leg.work[load]
            whole.unknown_load_nm[load] += leg.unknown_load_nm[load]
    return whole


@dataclass(frozen=True, slots=True)
class Summary:
    year: Sums
    legs: tuple[Sums, ...]
    since_handover: Sums | None
    """The present company's part, in a year in which it took the ship over."""
    is_split: bool
    """Whether the year's data must be split by consumer, and by under way or not."""
    has_events: bool

    @property
    def tells_under_way(self) -> bool:
        """A log in which every entry sails cannot say what was burnt while not under way."""
        return not 0 < self.year.logged_hours == self.year.approximated_hours


def summary_of(inputs: Inputs) -> Summary:
    return _Counter(inputs).count()


class _Counter:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.records = inputs, inputs.records
        self.opens, self.closes = new_year(inputs.year), new_year(inputs.year + 1)
        self.stock = Stock(self.records.notes, inputs.cii_rules.fueleu)
        self.consumers: dict[int | None, Consumers] = {
            one.id: Consumers(one.role) if one.role in list(Consumers) else Consumers.OTHERS
            for one in self.records.machines
            if one.role
        }
        days = (midnight(day) for day in inputs.handovers)
        self.handovers = sorted(at for at in days if self.opens < at < self.closes)
        self.legs = list(self._empty_legs())
        self.leg_ends = [leg.end for leg in self.legs]

    def count(self) -> Summary:
        entries = sorted(self.records.entries, key=lambda entry: entry.start)
        self.stock.open_year(entries, self.opens)
        entries = [one for one in entries if one.end > self.opens and one.start < self.closes]
        is_split = self.inputs.year >= self.inputs.parameters("dcs", DcsRules).split_from_year
        stops = sorted(self.records.stops, key=lambda stop: stop.start)
        settled = on_passage(entries, stops) if is_split else {}
        for entry in entries:
            self._add(entry, settled.get(entry.id))
        legs = tuple(leg for leg in self.legs if leg.logged_hours)
        own_part = added_up(legs, self.handovers[-1], self.closes) if self.handovers else None
        return Summary(
            added_up(legs, self.opens, self.closes),
            legs,
            since_handover=own_part if own_part and own_part.logged_hours else None,
            is_split=is_split,
            has_events=bool(settled),
        )

    def _empty_legs(self) -> Iterator[Sums]:
        """From New Year to New Year, whether or not the ship has stops."""
        legs = legs_of(self.records, self.inputs.year, self.inputs.rules.scope)
        titles = {max(leg.start, self.opens): leg.title for leg in legs if leg.start < self.closes}
        title = "log, without stops"
        for start, end in pairwise(sorted({self.opens, *titles, *self.handovers, self.closes})):
            title = titles.get(start, title)
            yield Sums(start, end, title)

    def _add(self, entry: LogEntry, is_on_passage: bool | None) -> None:
        """Without events, an entry that has distance is under way."""
        start, end = max(entry.start, self.opens), min(entry.end, self.closes)
        length = entry.end - entry.start
        is_under_way = bool(entry.distance_nm) if is_on_passage is None else is_on_passage
        under_way_hours = hours_under_way(entry, is_on_passage=bool(is_on_passage))
        if not (under_way_hours or entry.distance_nm):
            is_under_way = False  # At anchor throughout, even if on passage.
        burns = list(self._burns(entry, fraction(end - start, length), is_under_way))
        first, last = bisect_right(self.leg_ends, start), bisect_left(self.leg_ends, end)
        for leg in self.legs[first : last + 1]:
            on_leg = min(end, leg.end) - max(start, leg.start)
            part = fraction(on_leg, length)
            for burn, tonnes in burns:
                leg.burnt_t[burn] += tonnes * part
            leg.logged_hours += hours(on_leg)
            _add_transport(leg, entry, entry.distance_nm * part)
            if not is_under_way:
                continue
            leg.under_way_nm += entry.distance_nm * part
            leg.under_way_hours += under_way_hours * part
            if is_on_passage is None:
                leg.approximated_hours += hours(on_leg)

    def _burns(
        self, entry: LogEntry, part_in_year: Decimal, is_under_way: bool
    ) -> Iterator[tuple[Burn, Decimal]]:
        """With the whole entry's tonnes."""
        for line, mix in self.stock.draw(entry, part_in_year):
            consumers = self.consumers.get(line.consumer_id, Consumers.NOT_STATED)
            for batch, share in mix:
                fuel = carbon_of(batch, entry.end.date(), self.inputs.cii_rules)
                yield Burn(fuel, consumers, is_under_way), line.tonnes * share


def _add_transport(leg: Sums, entry: LogEntry, distance_nm: Decimal) -> None:
    """An entry that gives one load as 0 and no other is in ballast."""
    carried = entry.operations or Operations()
    loads = {Load.TONNES: entry.cargo_t, Load.TEU: carried.teu, Load.PASSENGERS: carried.passengers}
    is_in_ballast = set(loads.values()) - {None} == {ZERO}
    leg.distance_nm += distance_nm
    leg.laden_nm += distance_nm if entry.is_laden else ZERO
    for load, amount in loads.items():
        if amount is not None:
            leg.work[load] += amount * distance_nm
        elif not is_in_ballast:
            leg.unknown_load_nm[load] += distance_nm
