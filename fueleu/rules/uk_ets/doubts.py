"""What could make a ship's UK figure wrong. None of it blocks, because a submission is FuelEU's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from fueleu.rules.figures import grouped, hours, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.records import ShipRecords, Stop
from fueleu.rules.uk_ets.parameters import TITLE, UkEtsRules, has_uk_code
from fueleu.rules.vocabulary import Exclusion, Purpose, ShipType
from fueleu.rules.voyages.calls import PURPOSE_MISSING
from fueleu.rules.voyages.hours import Cover, Stretch
from fueleu.rules.voyages.legs import Leg
from fueleu.rules.voyages.log_walk import LONGEST_UNLOGGED, LegActivity
from fueleu.rules.voyages.offshore import HOW_TO_RECORD

# The first is reworded here. The others are about the EU's scope.
NOT_PASSED_ON = (PURPOSE_MISSING, "port-unlisted", "yard-voyage")
FERRIES = (ShipType.PASSENGER, ShipType.RO_PAX)
INSTALLATION_PREFIX = "XZ"


def note(
    code: str, text: str, severity: Severity = Severity.WARNING, record: str | None = None
) -> Finding:
    return Finding(f"uk-ets-{code}", severity, f"{TITLE}: {text}", record=record)


def gap_finding(part: LegActivity, missing_hours: Decimal) -> Iterator[Finding]:
    if missing_hours > hours(LONGEST_UNLOGGED) or (missing_hours and not part.tonnes):
        yield note(
            "log-gap",
            f"the log has no fuel for {grouped(missing_hours, 1)} hours of the {part.leg.title} "
            f"from {moment(part.known_span()[0])}. They count in the UK even where they are "
            "outside the EU's scope, so the figure is too low. Add them to the log.",
        )


def doubts(
    parts: Sequence[LegActivity],
    records: ShipRecords,
    rules: UkEtsRules,
    stretches: Sequence[Stretch],
) -> Iterator[Finding]:
    """`parts` are all the legs since the scheme began to count, those abroad included."""
    near = [part.leg for part in parts if part.lasts and _touches_uk(part.leg)]
    near += [part.leg for part in parts if part.leg.is_stay and part.leg.share.value]
    yield from _doubtful_calls([part.leg for part in parts if part.leg.is_stay])
    for leg in near:
        yield from _passed_stops(leg)
        for doubt in leg.findings:
            if doubt.code not in NOT_PASSED_ON and (leg.share.value or doubt.record):
                yield replace(note(doubt.code, doubt.message), record=doubt.record)
    if counted := [part for part in parts if part.leg.share.value and part.lasts]:
        yield from _split_entries(parts, records)
        yield from _unlisted_harbours(counted, rules)
        yield from _about_the_ship(counted, records)
        yield from _trading_unlogged(parts[0], stretches)


def _touches_uk(leg: Leg) -> bool:
    places = (leg.origin, leg.destination, *(judged.stop.place for judged in leg.stops))
    return any(map(has_uk_code, places))


def _about(stop: Stop, text: str) -> Finding:
    text = f"the stop at {stop.place} on {moment(stop.start)} {text}"
    return note("call-doubtful", text, record=f"stop/{stop.id}")


def _doubtful_calls(stays: Sequence[Leg]) -> Iterator[Finding]:
    """A doubtful call abroad matters only if nothing else keeps two UK calls apart."""
    abroad: list[Stop] | None = None
    for stay in stays:
        stop = stay.stops[0].stop
        is_doubtful = any(one.code == PURPOSE_MISSING for one in stay.stops[0].findings)
        if not stay.share.value:
            is_installation = stop.place.locode.startswith(INSTALLATION_PREFIX)
            if is_installation and abroad is not None:
                yield _about(
                    stop,
                    "is at an offshore installation, and counts as abroad. If it is under the "
                    "UK's jurisdiction, the stay and the voyage there count. Use its GB code.",
                )
            abroad = [*abroad, stop] if is_doubtful and abroad is not None else None
            continue
        for between in abroad or ():
            yield _about(
                between,
                "has no purpose, so it counts as a port of call abroad. If it was none, the ship "
                "sailed between two UK ports, and that voyage counts. Give its purpose.",
            )
        if is_doubtful:
            yield _about(stop, "has no purpose, so it counts as a UK call. Give its purpose.")
        abroad = []


def _passed_stops(leg: Leg) -> Iterator[Finding]:
    """Paragraph 6 makes a call of crew going on or off, except in a stop solely for its relief."""
    for judged in leg.stops:
        stop = judged.stop
        if not judged.is_call and has_uk_code(stop.place) and Purpose.CREW in stop.purposes:
            yield _about(
                stop,
                "is taken as one solely to relieve the crew, which is no port of call "
                "(paragraph 6). If people went on or off for another reason, it is one: add the "
                f'purpose "{Purpose.PASSENGERS.label}".',
            )


def _split_entries(parts: Sequence[LegActivity], records: ShipRecords) -> Iterator[Finding]:
    edges = {
        before.end
        for before, after in pairwise(parts)
        if before.leg is not after.leg and (before.leg.share.value or after.leg.share.value)
    }
    whole = {(entry.start, entry.end) for entry in records.entries}
    split = {
        edge
        for part in parts
        for span in part.logged
        for edge in edges.intersection(span)
        if span not in whole
    }
    if split := split - {edge for span in whole for edge in span}:
        yield note(
            "entry-spans-legs",
            f"log entries run across {len(split)} of the ship's UK arrivals and departures, first "
            f"on {moment(min(split))}. Their fuel is split by time, which puts sea fuel in port. "
            "Split them there for an exact figure.",
        )


def _unlisted_harbours(parts: Sequence[LegActivity], rules: UkEtsRules) -> Iterator[Finding]:
    voyages = (part.leg for part in parts if not part.leg.is_stay)
    for place in dict.fromkeys(end for leg in voyages for end in (leg.origin, leg.destination)):
        if place and place.locode in rules.northern_ireland_harbours:
            yield note(
                "harbour-unlisted",
                f"{place} counts as a port in Northern Ireland, where UN/LOCODE puts it. The "
                "regulator's service did not list it as one in July 2026, so ask the regulator.",
            )


def _about_the_ship(parts: Sequence[LegActivity], records: ShipRecords) -> Iterator[Finding]:
    if records.exclusion is Exclusion.NO_TRANSPORT:
        yield note(
            "offshore-assumed",
            "the ship transports nothing, so it counts as an offshore ship, whose stops to "
            f"relieve the crew are ports of call. Say what it is {HOW_TO_RECORD}.",
        )
    if any(measured for part in parts for _, _, measured in part.tonnes):
        yield note(
            "default-factors",
            "the figure uses Table C2's defaults, not the ship's certified tank-to-wake values.",
            Severity.INFO,
        )
    if records.ship_type in FERRIES and any(not part.leg.is_stay for part in parts):
        yield note(
            "scottish-ferry",
            "paragraph 5 leaves out certain regular ferries within Scotland. The records cannot "
            "show that the ship is one, so it is counted.",
            Severity.INFO,
        )


def _trading_unlogged(first: LegActivity, stretches: Sequence[Stretch]) -> Iterator[Finding]:
    for stretch in stretches:
        if stretch.cover is Cover.OUTSIDE_SCOPE and stretch.end > first.start:
            yield note(
                "outside-eea",
                f"the period from {moment(stretch.start)} has no log, because the ship traded "
                "outside the EEA. If it called in the UK then, add those stops and their log.",
                record=stretch.record,
            )
