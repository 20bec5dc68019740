"""A mapped log's stops: from its events, from its voyages' ends, or proposed from its ports."""

from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from bunkering.imports.drafts import ProposedStop, ShipDrafts
from bunkering.imports.mapping.cells import ends_of_route, port_word
from bunkering.imports.mapping.cues import event_named
from bunkering.imports.mapping.model import Meaning
from bunkering.imports.problems import Origin, UnknownWord
from bunkering.imports.readers.mapped.namesakes import Mention, only_one_in_reach
from bunkering.imports.readers.mapped.periods import LogRow, lists_calls
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.readers.mapped.stop_proposals import Whereabouts, proposed_stops
from bunkering.imports.words import NONE, Group, company_meaning, namesakes_in, read_purposes
from ships.movements import Movement
from ships.ports import port_label, unmistakable

M = Meaning
ARRIVAL, DEPARTURE = "arrival", "departure"
FURTHEST_SHIFT_IN_PORT_NM = 20


@dataclass(slots=True)
class _Ports:
    """The words in a row's columns of ports."""

    log_row: LogRow
    here: str
    origin: str
    destination: str
    event: str = ""

    @property
    def words(self) -> frozenset[str]:
        return frozenset({self.here, self.origin, self.destination} - {""})

    def mention(self) -> Mention:
        distance_nm = float(self.log_row.entry.distance_nm or 0)
        at_event = {ARRIVAL: self.destination, DEPARTURE: self.origin}.get(self.event, "")
        is_in_port = self.event in (ARRIVAL, DEPARTURE) or not distance_nm
        here = (self.here if is_in_port else "") or (at_event if self.origin else "")
        return Mention(distance_nm, here, self.origin, self.destination)

    def rename(self, word: str, other: str) -> None:
        self.here, self.origin, self.destination = (
            other if one == word else one for one in (self.here, self.origin, self.destination)
        )


def add_stops(log: list[LogRow], sheet: MappedSheet, ship: ShipDrafts) -> None:
    if not sheet.mapping.positions(M.FROM, M.TO, M.PORT, M.ROUTE):
        return
    rows = [_ports_of(log_row) for log_row in log if not log_row.part_of]
    _read_events(rows, sheet)
    _settle_namesakes(rows, sheet)
    if any(row.event in (ARRIVAL, DEPARTURE) for row in rows):
        _stops_from_events([row for row in rows if row.event in (ARRIVAL, DEPARTURE)], rows, sheet)
    elif lists_calls(sheet) or _lists_voyages(rows, sheet):
        ship.movements += [one for row in rows for one in _ends_of(row, rows, sheet)]
    else:
        places = [_whereabouts(row, sheet) for row in rows]
        _add_proposals(proposed_stops(places), log, sheet, ship)


def _ports_of(log_row: LogRow) -> _Ports:
    row = log_row.report.row
    origin, destination = ends_of_route(row.text(M.ROUTE)) or (row.text(M.FROM), row.text(M.TO))
    here = row.text(M.PORT) or ("" if ends_of_route(row.text(M.ROUTE)) else row.text(M.ROUTE))
    return _Ports(log_row, *map(port_word, (here, origin, destination)))


def _settle_namesakes(rows: list[_Ports], sheet: MappedSheet) -> None:
    if not sheet.mapping.has(M.DISTANCE):
        return
    found = {word: sheet.resolver.port_or_error(word) for row in rows for word in row.words}
    clear = {word: code for word, code in found.items() if isinstance(code, str) and code != NONE}
    mentions = [row.mention() for row in rows]
    for word, error in found.items():
        namesakes = [] if isinstance(error, str) else namesakes_in(error)
        if namesakes and (code := only_one_in_reach(word, namesakes, clear, mentions)):
            sheet.source.warn(
                f'"{word}" is taken as {port_label(code)}, since the ship did not sail far enough '
                "to reach another port of that name."
            )
            for row in rows:
                row.rename(word, unmistakable(code))


def _port(word: str, row: _Ports, sheet: MappedSheet, *, is_needed: bool = False) -> str:
    meanings = (M.PORT, M.FROM, M.TO)
    key = next((one for one in meanings if word in row.log_row.report.row.text(one)), M.ROUTE)
    if not word or sheet.resolver.port_or_error(word) == NONE:
        return ""
    return sheet.resolver.port_named(word, row.log_row.entry.origin, key, is_needed=is_needed)


def _read_events(rows: list[_Ports], sheet: MappedSheet) -> None:
    unknown: dict[str, Origin] = {}
    for row in rows:
        cells = row.log_row.report.row
        if word := cells.text(M.EVENT):
            row.event = company_meaning(cells, Group.EVENT, word) or event_named(word)
            if not row.event:
                unknown.setdefault(word, cells.origin)
    events = {row.event for row in rows}
    is_needed = len(events & {ARRIVAL, DEPARTURE}) == 1 and len(unknown) < 20
    for word, origin in unknown.items():
        sheet.source.problems.ask_meaning(
            UnknownWord(Group.EVENT, word, str(origin), is_needed=is_needed)
        )
    if unknown:
        words = ", ".join(f'"{word}"' for word in list(unknown)[:8])
        message = f'"{sheet.source.headings[M.EVENT]}" has words that are not known: {words}.'
        if is_needed:
            sheet.source.ask(f"{message} Is any of them an arrival or a departure?")
        else:
            sheet.source.warn(f"{message} They make no stops.")


def _stops_from_events(events: list[_Ports], rows: list[_Ports], sheet: MappedSheet) -> None:
    """ "Next port" may already be the one after, and "last port" still the one before."""
    before = {id(row): earlier for earlier, row in pairwise(rows)}
    events = _without_second_marks(events)
    arrival: Movement | None = None
    came_from = ""
    for row, following in zip(events, [*events[1:], None], strict=True):
        if row.event == ARRIVAL:
            word = _arrival_port(row, before.get(id(row)), following)
            port, other, came_from = _port(word, row, sheet, is_needed=True), row.origin, row.origin
        else:
            is_stale = arrival and row.origin == came_from and not row.here
            word = "" if is_stale else row.here or row.origin
            port = _port(word, row, sheet, is_needed=True) or (arrival.port if arrival else "")
            other = row.destination
        entry, arrival = row.log_row.entry, None
        if not port:
            if not word:
                entry.origin.warn(M.EVENT, "No port is known for it, so it makes no stop.")
            continue
        other_port = _port(other, row, sheet)
        purposes = read_purposes(row.log_row.report.row, M.PURPOSES)
        movement = Movement(
            row.event == ARRIVAL,
            entry.end,
            port,
            "" if other_port == port else other_port,
            purposes,
            entry.origin,
        )
        entry.movements, arrival = (movement,), movement if movement.is_arrival else None


def _arrival_port(row: _Ports, earlier: _Ports | None, following: _Ports | None) -> str:
    if row.here:
        return row.here
    leaving = following if following and following.event == DEPARTURE else None
    was_bound_for = earlier.destination if earlier else ""
    has_moved_on = leaving and leaving.destination == row.destination != was_bound_for
    if was_bound_for and (has_moved_on or not row.destination):
        return was_bound_for
    return row.destination or (leaving.here or leaving.origin if leaving else "")


def _without_second_marks(events: list[_Ports]) -> list[_Ports]:
    """Of "Arrival" and then "All fast", the one at the berth. Likewise on leaving."""
    kept: list[_Ports] = []
    for row in events:
        last = kept[-1] if kept else None
        if not last or (last.event, last.here, last.destination) != (
            row.event,
            row.here,
            row.destination,
        ):
            kept.append(row)
            continue
        sailed = row.log_row.entry.distance_nm or 0
        is_other_word = last.log_row.entry.event != row.log_row.entry.event
        takes_later = (
            (sailed > 0 or is_other_word) if row.event == ARRIVAL else not (sailed or is_other_word)
        )
        dropped, kept[-1] = (last, row) if takes_later else (row, last)
        dropped.log_row.entry.origin.warn(
            M.EVENT, f"Another {row.event} at this port is taken for the stop."
        )
    return kept


def _lists_voyages(rows: list[_Ports], sheet: MappedSheet) -> bool:
    """Each row is a whole voyage or stay, and not one of the days of one."""
    legs = [
        (row.origin, row.destination)
        for row in rows
        if row.origin and row.destination and row.origin != row.destination
    ]
    repeats = sum(a == b for a, b in pairwise(legs))
    return sheet.mapping.has(M.START_DATE) and bool(legs) and repeats * 4 < len(legs)


def _ends_of(row: _Ports, rows: list[_Ports], sheet: MappedSheet) -> list[Movement]:
    report, origin = row.log_row.report, row.log_row.entry.origin
    start: datetime = report.start or report.end
    purposes = read_purposes(report.row, M.PURPOSES)
    is_stay = (
        lists_calls(sheet)
        or not (row.origin and row.destination)
        or (
            row.origin == row.destination
            and (row.log_row.entry.distance_nm or 0) <= FURTHEST_SHIFT_IN_PORT_NM
        )
    )
    if is_stay:
        if not lists_calls(sheet):
            return []  # The voyages on either side give its ends.
        port = _port(row.here or row.destination, row, sheet, is_needed=True)
        ends = [(True, start), (False, report.end)] if port else []
        return [Movement(is_arrival, at, port, "", purposes, origin) for is_arrival, at in ends]
    first, last = (
        _port(word, row, sheet, is_needed=True) for word in (row.origin, row.destination)
    )
    movements = [
        Movement(False, start, first, last, (), origin),
        Movement(True, report.end, last, first, purposes, origin),
    ]
    return [movement for movement in movements if movement.port]


def _whereabouts(row: _Ports, sheet: MappedSheet) -> Whereabouts:
    entry = row.log_row.entry
    ports = (
        _port(word, row, sheet) or (word and f"?{word}")
        for word in (row.here, row.origin, row.destination)
    )
    if sheet.mapping.has(M.DISTANCE):
        is_sailing = (entry.distance_nm or 0) > FURTHEST_SHIFT_IN_PORT_NM
    else:
        is_sailing = not row.here and (not row.origin or row.origin != row.destination)
    return Whereabouts(entry.end, is_sailing, *ports)


def _add_proposals(
    stops: list[ProposedStop], log: list[LogRow], sheet: MappedSheet, ship: ShipDrafts
) -> None:
    origins = {log_row.entry.end: log_row.entry.origin for log_row in log}
    for stop in stops:
        if not stop.port.startswith("?"):
            ship.proposed_stops.append(
                (stop, origins[stop.arrival or stop.departure or log[0].entry.end])
            )
    if unclear := {stop.port[1:] for stop in stops if stop.port.startswith("?")}:
        names = ", ".join(f'"{name}"' for name in sorted(unclear))
        sheet.source.warn(f"No stop is proposed at {names} until you say which port that is.")
