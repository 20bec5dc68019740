"""THETIS-MRV voyage and port emissions XML. Times are taken as UTC; fuel has no consumer."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import TextIO
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree
from django.core.exceptions import ValidationError

from bunkering.imports import limits
from bunkering.imports.cell_characters import check_text
from bunkering.imports.content import Content
from bunkering.imports.dates import DateReader
from bunkering.imports.decoding import text_of
from bunkering.imports.drafts import Drafts, EntryDraft, LineDraft
from bunkering.imports.numbers import NumberReader
from bunkering.imports.problems import Origin, Source, UnknownWord, Unreadable
from bunkering.imports.readers.ovd_log import share_ice_by_time
from bunkering.imports.words import Group, Resolver, fuel_named, split_blend, unknown_fuel
from fueleu.rules.figures import ZERO, grouped, hours, plain, rounded
from fueleu.rules.vocabulary import Purpose
from fueleu.web.fields import plausible_year
from ships.fields import bare_imo, validate_imo
from ships.movements import Movement

KINDS = {
    "voyageEmission": {"start": "atd", "end": "ata", "distance_nm": "distanceTravelNavigation"},
    "portEmission": {"start": "ata", "end": "atd"},
}
CALL = (Purpose.REPORTED_CALL.value,)
ROUNDING_HOURS = 1
DATES = DateReader("dmy", list)
NUMBERS = NumberReader("point", True, list)


def is_xml(content: bytes | Content) -> bool:
    start = Content.of(content).start(400)
    return start.replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] == b"<"


@dataclass(slots=True)
class Node:
    element: Element
    origin: Origin
    ok: bool = True

    def error(self, name: str, message: str) -> None:
        self.ok = False
        self.origin.error(name, message)

    def text(self, name: str, within: Element | None = None) -> str:
        text = (self.element if within is None else within).findtext(f"{{*}}{name}") or ""
        check_text(text, f"{self.origin.source.unit} {self.origin.row}, {name}")
        return text.strip()

    def number(self, name: str, within: Element | None = None) -> Decimal | None:
        try:
            value = NUMBERS.read(self.text(name, within))
        except ValueError as error:
            self.error(name, str(error))
            return None
        return value and rounded(min(value, Decimal(10**12)).max(-(10**12)), 6)

    def moment(self, name: str) -> datetime | None:
        try:
            moment, _ = DATES.read(self.text(name))
            plausible_year(moment)
        except (ValueError, ValidationError):
            self.error(name, f'"{self.text(name)}" is not a time such as 31-01-2025 14:30:00.')
            return None
        return moment

    def port(self, prefix: str, resolver: Resolver) -> str:
        """By its code, or else by its name: never by the port before."""
        code, name, country = (
            self.text(prefix + part if prefix else part[0].lower() + part[1:])
            for part in ("PortCode", "PortName", "CountryCode")
        )
        word = code.upper() or name or country
        if code and word[:2] == country.upper() and len(word) == 5:
            word = f"{word[:2]} {word[2:]}"  # Its country says that it is a code and no name.
        found = resolver.port_named(word, self.origin, f"{prefix}PortCode")
        if not found:
            self.ok = False
            return ""
        if not code and country and found[:2] != country.upper():
            self.error(f"{prefix}PortCode", f'"{name}" is not a port of {country}. Give its code.')
        return found


def read(content: bytes | Content, source: Source, drafts: Drafts) -> None:
    counts: Counter[str] = Counter()
    places = {
        kind: Source(source.name, source.file_id, source.problems, headings, kind)
        for kind, headings in KINDS.items()
    }
    file = Content.of(content)
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([-\w]+)", file.start(400))
    try:
        with text_of(file, declared[1].decode() if declared else "").open() as text:
            for kind, element, holder in _emissions(_Feed(text)):
                counts[kind] += 1
                _read_one(Node(element, Origin(places[kind], counts[kind])), kind, holder, drafts)
                drafts.make_room(len(element))
    except (ParseError, UnicodeEncodeError) as error:
        raise Unreadable(f"It is not well-formed XML: {error}.") from error
    except DefusedXmlException as error:
        raise Unreadable("XML that declares entities is not accepted.") from error
    if not counts:
        raise Unreadable("It is XML, but has no voyageEmission or portEmission of THETIS-MRV.")


class _Feed:
    """Gives the parser its text, and refuses an element that is too long to hold."""

    def __init__(self, text: TextIO) -> None:
        self.text, self.has_begun, self.characters_held = text, False, 0

    def read(self, size: int) -> str:
        chunk = self.text.read(size)
        if not self.has_begun:  # The parser allows nothing before the declaration.
            chunk, self.has_begun = chunk.lstrip(), True
        self.characters_held += len(chunk)
        if self.characters_held > limits.LONGEST_ROW:
            raise Unreadable(
                f"One of its elements has more than {limits.LONGEST_ROW:,} characters."
            )
        return chunk


def _emissions(feed: _Feed) -> Iterator[tuple[str, Element, Element]]:
    """Each voyage or stay, with its kind and its parent. What has been read leaves the tree."""
    ancestors: list[Element] = []
    open_emissions = 0
    for event, element in ElementTree.iterparse(feed, ("start", "end")):
        kind = element.tag.rpartition("}")[2]
        if event == "start":
            open_emissions += bool(ancestors) and kind in KINDS
            ancestors.append(element)
            continue
        ancestors.pop()
        if ancestors and kind in KINDS:
            open_emissions -= 1
            yield kind, element, ancestors[-1]
        if ancestors and not open_emissions:
            ancestors[-1].remove(element)
            feed.characters_held = 0


def _read_one(node: Node, kind: str, holder: Element, drafts: Drafts) -> None:
    imo = bare_imo(holder.get("shipImoNumber", ""))
    check_text(imo, "shipImoNumber")
    try:
        validate_imo(imo)
    except ValidationError as error:
        node.origin.source.error(f"shipImoNumber: {error.messages[0]}")
        return
    is_voyage = kind == "voyageEmission"
    start, end = node.moment(KINDS[kind]["start"]), node.moment(KINDS[kind]["end"])
    prefixes = ("departure", "arrival") if is_voyage else ("", "")
    first, last = (node.port(prefix, drafts.resolver) for prefix in prefixes)
    lines = _lines(node, drafts.resolver)
    if not (start and end):
        return
    if end < start or (end == start and (is_voyage or lines)):
        order = "arrival is not after the departure" if is_voyage else "departure is not after it"
        node.error("ata", f"The {order}.")
    entry = EntryDraft(node.origin, end, start, lines=lines)
    if is_voyage:
        _add_sailing(node, entry)
    if node.ok:
        ship = drafts.ship(imo, node.origin)
        ship.entries += [entry] if lines or is_voyage else []
        ship.movements += [
            Movement(not is_voyage, start, first, last if is_voyage else "", CALL, node.origin),
            Movement(is_voyage, end, last, first if is_voyage else "", CALL, node.origin),
        ]


def _add_sailing(node: Node, entry: EntryDraft) -> None:
    entry.distance_nm = node.number("distanceTravelNavigation")
    entry.ice_distance_nm = node.number("distanceTravelIce") or None
    if (at_anchor := _hours_at_anchor(node, hours(entry.end - entry.start))) is not None:
        entry.operations["hours_at_anchor"] = at_anchor
    for cargo in node.element.iterfind("{*}voyageCargoAndTransportWork"):
        if node.text("cargoFieldCode", cargo).endswith("MASS"):
            entry.cargo_t = node.number("cargoValue", cargo)
    share_ice_by_time(entry, node.number("timeAtSeaIce") or ZERO, hours(entry.end - entry.start))


def _hours_at_anchor(node: Node, voyage_hours: Decimal) -> Decimal | None:
    """The file's time at sea prevails, because that is the figure which was reported."""
    at_sea, at_anchor = node.number("timeAtSeaNavigation"), node.number("timeAtSeaAnchorage")
    if not at_sea or at_sea < 0:
        return at_anchor
    left = rounded(max(voyage_hours - at_sea, ZERO), 6)
    if abs(at_sea + (left if at_anchor is None else at_anchor) - voyage_hours) > ROUNDING_HOURS:
        node.origin.warn(
            "timeAtSeaAnchorage",
            f"{plain(at_sea)} h at sea and {plain(at_anchor or ZERO)} h at anchor do not make the "
            f"voyage's {grouped(voyage_hours, 1)} h. It is read as {grouped(left, 1)} h at anchor.",
        )
    return left


def _lines(node: Node, resolver: Resolver) -> list[LineDraft]:
    lines = []
    if node.element.find("{*}sses") is not None:
        node.origin.source.warn("Substitute energy (sses) is not read. Import its notes instead.")
    for emissions in node.element.iterfind("{*}emissions"):
        if not node.text("amount", emissions) and node.text("co2Emissions", emissions):
            message = "This gives measured CO2 and no mass of fuel, which FuelEU needs."
            node.error("co2Emissions", message)
            continue
        word, unit = node.text("fuelTypeCode", emissions), node.text("measuringUnitCode", emissions)
        mass_t = node.number("amount", emissions)
        fuel = resolver.meaning(Group.FUEL, word) or fuel_named(word)
        origin, density = node.text("fuelOriginCode", emissions), node.number("density", emissions)
        if origin.upper() not in ("", "FOSSIL"):
            node.origin.warn("fuelOriginCode", f"{origin} is not read: {word} needs its own note.")
        if unit.upper() == "M3" and mass_t and density:
            unit, mass_t = "M_TONNES", rounded(mass_t * density / (1000 if density > 2 else 1), 6)
        if fuel is None:
            node.error("fuelTypeCode", unknown_fuel(word))
            node.origin.source.problems.ask_meaning(UnknownWord(Group.FUEL, word, str(node.origin)))
        elif unit.upper() != "M_TONNES":
            node.error("measuringUnitCode", f'Only M_TONNES, or M3 with a density; not "{unit}".')
        elif mass_t is None and node.ok:
            node.error("amount", "This is needed.")
        elif mass_t:
            lines += [LineDraft("amount", "", t, part) for part, t in split_blend(fuel, mass_t)]
    return lines
