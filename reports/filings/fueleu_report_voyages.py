"""Part D of the FuelEU report, and the legs that its totals are sums of."""

from collections.abc import Iterator
from datetime import datetime

from fueleu.rules.figures import ZERO, total
from fueleu.rules.fueleu_maritime.report import Line, ReportedLeg, ReportFigures
from fueleu.rules.records import EARLIEST, LATEST, Place
from reports.filings.document import Cell, Entry, Legs, Value, figure, item, leg, table
from reports.filings.subjects import ShipSubject

# The lines that are not of fuel, by which a total links to its legs.
AT_QUAY, AT_ANCHORAGE, SHORE_POWER, ICE = "D(d) quay", "D(d) anchorage", "E(e)", "F(b)"
REPORTED = "Reported"


def voyage_data(subject: ShipSubject, figures: ReportFigures) -> Iterator[Entry]:
    stays = figures.on(Line.IN_PORT)
    yield table(
        "D(a)",
        "Voyages",
        ("Port of departure", "Departure", "Port of arrival", "Arrival", "Line"),
        (_voyage(subject, one) for one in figures.on(Line.AT_SEA)),
        note="Of a voyage that crosses an end of the period, only the part within it is counted.",
        sheet="D(a) Voyages",
    )
    at_berth_h = total(one.hours for one in stays)
    yield item("D(b)", "Time at berth", figure(at_berth_h, 1, line=Line.IN_PORT.value), "h")
    yield table(
        "D(c)",
        "Ports",
        ("Port", "LOCODE", "From", "Until", "At the quay (h)", "At anchorage (h)"),
        (_stay(subject, one) for one in stays),
        sheet="D(c) Ports",
    )
    anchored_h = total(one.hours for one in stays if one.at_anchorage)
    yield item("D(d)", "Time at the quay", figure(at_berth_h - anchored_h, 1, line=AT_QUAY), "h")
    yield item("D(d)", "Time at anchorage", figure(anchored_h, 1, line=AT_ANCHORAGE), "h")


def _port(place: Place | None) -> str:
    return str(place) if place else "Unknown"


def _time(time: datetime) -> Value:
    return "Not recorded" if time in (EARLIEST, LATEST) else time


def _voyage(subject: ShipSubject, one: ReportedLeg) -> tuple[Value, ...]:
    voyage, line = one.leg, Cell(one.lines[-1].value, path=subject.leg_path(one.start))
    departure = _port(voyage.origin), _time(voyage.start)
    return *departure, _port(voyage.destination), _time(voyage.end), line


def _stay(subject: ShipSubject, one: ReportedLeg) -> tuple[Value, ...]:
    place = one.leg.stops[0].stop.place
    quay_h, anchorage_h = (ZERO, one.hours) if one.at_anchorage else (one.hours, ZERO)
    name = Cell(place.name or place.locode, path=_path(subject, one))
    return name, place.locode, one.start, one.end, figure(quay_h, 1), figure(anchorage_h, 1)


def _path(subject: ShipSubject, one: ReportedLeg) -> str:
    """A call of no length has no page of its own."""
    return subject.leg_path(one.start) if one.hours else ""


def legs(subject: ShipSubject, figures: ReportFigures) -> Legs:
    fuels = figures.fuels
    iced = sorted({fuel for one in figures.legs for fuel in one.ice_fuel_t})
    has_ice = any(one.ice_distance_nm for one in figures.legs)
    columns = (
        *("Leg", "From", "Until", "Hours", "Share", "Distance (nm)"),
        *(f"{fuel} (t)" for fuel in fuels),
        *("Of which estimated (t)", "Shore power (kWh)"),
        *(["In ice (nm)"] if has_ice else []),
        *(f"{fuel} in ice (t)" for fuel in iced),
    )

    def values(one: ReportedLeg) -> Iterator[Value]:
        title = one.leg.title
        yield from (title[0].upper() + title[1:], one.start, one.end, figure(one.hours, 1))
        yield from (one.leg.share.value, figure(one.distance_nm, 1))
        yield from (figure(one.fuel_t.get(fuel, ZERO)) for fuel in fuels)
        yield from (figure(one.estimated_t), figure(one.shore_power_kwh, 0))
        yield from [figure(one.ice_distance_nm, 1)] if has_ice else []
        yield from (figure(one.ice_fuel_t.get(fuel, ZERO)) for fuel in iced)

    rows = (leg(_lines(one), values(one), _path(subject, one)) for one in figures.legs)
    return Legs(columns, tuple(rows))


def _lines(one: ReportedLeg) -> Iterator[str]:
    yield from (line.value for line in one.lines)
    if Line.OUTSIDE in one.lines:
        return
    if one.leg.is_stay:
        yield AT_ANCHORAGE if one.at_anchorage else AT_QUAY
    if one.shore_power_kwh:
        yield SHORE_POWER
    if one.claims_ice and one.ice_distance_nm:
        yield ICE
    yield REPORTED
