"""Finds the columns of ships, ports, events, distance, cargo and shore power."""

import re
from contextlib import suppress
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError

from bunkering.imports.mapping.cells import ends_of_route, port_word
from bunkering.imports.mapping.cues import event_named
from bunkering.imports.mapping.model import ENERGY_UNITS, MASS_UNITS, Basis, Meaning
from bunkering.imports.mapping.relations import Shape, parts_of, present, ratio_of, steps, typical
from bunkering.imports.mapping.sample import Sample, Series
from bunkering.imports.table import as_text
from bunkering.imports.words import NONE, Resolver, namesakes_in, purposes_named
from ships.fields import bare_imo, validate_imo

FASTEST_KN = 50


def is_imo(cell: Any) -> bool:
    with suppress(ValidationError):
        validate_imo(bare_imo(as_text(cell)).removesuffix(".0"))
        return True
    return False


def suggest_ship(sample: Sample, resolver: Resolver) -> None:
    for series in sample.free():
        is_named = (
            series.cues.has("imo")
            and series.share(lambda c: re.search(r"[0-9]{7}", as_text(c))) > 0.5
        )
        is_known = series.share(lambda cell: bare_imo(as_text(cell)) in resolver.fleet.names) > 0.9
        if is_named or is_known:
            series.means(Meaning.IMO, "Its values are IMO numbers.")
            return
    for series in sample.free():
        if series.share(lambda cell: resolver.fleet.named(as_text(cell))) > 0.5:
            series.means(Meaning.SHIP, "Its values are names of your ships.")
            return
    for series in sample.free("ship"):
        hints = series.cues.hints - {"ship", "name", "filler"}
        if series.is_text and not hints and not series.cues.unknown:
            series.means(Meaning.SHIP, "Its heading says so.")
            return


def suggest_event(sample: Sample) -> None:
    def score(series: Series) -> tuple[bool, float, bool]:
        events = {
            event_named(text)
            for text in set(series.texts)
            if len(text) > 1 or series.cues.has("event")
        }
        known = series.share(lambda cell: event_named(as_text(cell)))
        return bool(events & {"arrival", "departure"}), known, series.cues.has("event")

    def may_be_event(series: Series) -> bool:
        if not series.is_text or series.cues.has("remark", "grade", "ship-type", "purpose"):
            return False
        is_named = series.cues.has("event") or (series.cues.has("type") and not series.cues.roles)
        has_stops, known, _ = score(series)
        return series.cues.has("event") or (is_named and known > 0.3) or (has_stops and known > 0.7)

    if found := max(filter(may_be_event, sample.free()), key=score, default=None):
        found.means(Meaning.EVENT, "Its values say what happened at each report.")


def _is_port(resolver: Resolver, cell: Any) -> bool:
    word = port_word(as_text(cell))
    found = resolver.port_or_error(word) if len(word) > 2 else NONE
    return found != NONE if isinstance(found, str) else bool(namesakes_in(found))


def suggest_port(sample: Sample, resolver: Resolver) -> None:
    """Of a delivery or a connection."""
    shares = {
        one: one.share(partial(_is_port, resolver))
        for one in sample.free("port", "terminal", "in-port")
        if one.is_text
    }
    if (best := max(shares, key=lambda one: shares[one], default=None)) and (
        shares[best] or best.cues.has("port")
    ):
        best.means(Meaning.PORT, "Its values are ports.")


def suggest_ports(sample: Sample, resolver: Resolver) -> None:
    is_port = partial(_is_port, resolver)

    def is_route(cell: Any) -> bool:
        return all(map(is_port, ends_of_route(as_text(cell)) or [""]))

    hints = (
        "port",
        "start",
        "end",
        "departure",
        "arrival",
        "route",
        "voyage",
        "terminal",
        "in-port",
    )
    texts = [
        one
        for one in sample.free(*hints)
        if one.is_text and not one.cues.has("date", "time", "planned")
    ]
    found: dict[Meaning, list[tuple[float, int, Series]]] = {}
    for series in texts:
        if series.share(is_route) > 0.5 and series.share(is_port) < 0.5:
            meaning, share = Meaning.ROUTE, series.share(is_route)
        else:
            meaning, share = _port_meaning(series), series.share(is_port)
        is_named = series.cues.has("port") and (share > 0 or meaning != Meaning.PORT)
        is_from_or_to = series.cues.hints in ({"start"}, {"end"}) and not series.cues.unknown
        if (
            share > 0.4
            or is_named
            or (is_from_or_to and series.share(lambda c: port_word(as_text(c))) > 0.5)
        ):
            is_code = series.share(
                lambda cell: re.fullmatch(r"[A-Z]{2} ?[A-Z0-9]{3}", as_text(cell))
            )
            found.setdefault(meaning, []).append((share + is_code, -series.position, series))
    for meaning, rivals in found.items():
        max(rivals)[2].means(meaning, "Its values are ports.")
    for series in sample.free("purpose")[:1]:
        if series.share(lambda cell: purposes_named(as_text(cell))[1]) == 0:
            series.means(Meaning.PURPOSES, "Its values are purposes of a stop.")


def _port_meaning(series: Series) -> Meaning:
    begins, ends = series.cues.has("start", "departure"), series.cues.has("end", "arrival")
    if begins and ends:  # "From / To" above a column of its own.
        leaf = series.heading.rpartition(" / ")[2].lower()
        begins = bool(re.search(r"from|dep|last", leaf))
        ends = not begins
    return Meaning.FROM if begins else Meaning.TO if ends else Meaning.PORT


def suggest_distance(sample: Sample) -> None:
    named = [
        one
        for one in sample.free()
        if one.is_numeric
        and one.has_figures
        and (one.cues.has("distance") or one.cues.unit in ("nm", "km"))
        and not (one.cues.names_fuel or one.cues.has("speed", "burnt", "cargo", "derived"))
        and (not one.cues.has("rate") or re.search(r"24 ?h", one.heading.lower()))
        and not re.search(r"(?i)visib", one.heading)
    ]
    sailed, running = [], []
    for series in named:
        shape = Shape.of(series.figures, sample.before)
        if series.cues.has("to-go", "stock", "planned") or (
            shape.is_stock(8) and not _fits_hours(series, sample)
        ):
            series.leave_out("It is the distance still to go, or a plan.")
        elif series.cues.has("running", "meter") or _adds_up_another(series, named, sample):
            series.leave_out("It is a running total.")
            running.append(series)
        elif shape.is_running() and not _fits_hours(series, sample):
            series.leave_out("It only rises, as a running total does.")
            running.append(series)
        elif series.cues.has("part") and len(named) > 1:
            series.leave_out("It is a part of the distance.")
        else:
            sailed.append(series)
    if sailed:
        _choose_distance(sailed, sample)
    elif running:
        _means_distance(
            running[0], "It is a running total, so its rise is the distance.", Basis.RUNNING
        )
    else:
        _distance_by_speed(sample)


def _adds_up_another(series: Series, named: list[Series], sample: Sample) -> bool:
    rises = [
        None if rise is None or rise < 0 else rise for rise in steps(series.figures, sample.before)
    ]
    others = [one.figures for one in named if one is not series]
    return len(present(rises)) > 1 and bool(parts_of(rises, others, roundings=2))


def _fits_hours(series: Series, sample: Sample) -> bool:
    most = FASTEST_KN * (1.852 if series.cues.unit == "km" else 1)
    least_h = 0 if sample.is_timed else 24
    pairs = [
        (d, max(h, least_h)) for d, h in zip(series.figures, sample.gaps, strict=True) if d and h
    ]
    return sum(distance > most * hours for distance, hours in pairs) <= 0.2 * len(pairs)


def _means_distance(series: Series, reason: str, basis: str = "") -> None:
    unit = "km" if series.cues.unit == "km" else "nm"
    series.means(Meaning.DISTANCE, reason, unit=unit, basis=str(basis))


def _choose_distance(sailed: list[Series], sample: Sample) -> None:
    """The law counts distance over the ground."""

    def rank(series: Series) -> int:
        cues = series.cues
        is_through_water = cues.has("through-water", "other-matter") or bool(cues.roles)
        return 0 if cues.has("over-ground") and not cues.activity else 2 if is_through_water else 1

    best = [one for one in sailed if rank(one) == min(map(rank, sailed))]
    for series in sailed:
        series.leave_out("Another column has the distance over the ground.")
    whole = max(
        best, key=lambda one: (one.cues.has("total"), not one.cues.activity, one.cues.unit != "km")
    )
    by_activity = [one for one in best if one.cues.activity and one is not whole]
    if whole.cues.activity and not whole.cues.has("total"):
        for series in {one.cues.activity: one for one in [*by_activity, whole]}.values():
            _means_distance(series, "It is the distance of a part of the day, and is added up.")
        return
    _means_distance(whole, "Its figures fit the hours between the reports.")
    if not _fits_hours(whole, sample):
        whole.column.question = (
            f"Is {whole} the distance sailed since the report before? It would mean more than "
            f"{FASTEST_KN} knots."
        )
    parts = [one for one in best if one is not whole]
    found = [
        parts[n] for n in parts_of(whole.figures, [one.figures for one in parts])
    ] or by_activity
    for series in found:
        if any(a is None and b for a, b in zip(whole.figures, series.figures, strict=True)):
            _means_distance(series, f"It stands in where {whole} is empty.", Basis.FALLBACK)
        else:
            series.leave_out(f"It is a part of {whole}.")


def _distance_by_speed(sample: Sample) -> None:
    """A heading that says nothing, above figures that are the speed times the hours."""
    for speed in sample.free("speed"):
        sailed = [
            kn * h if kn and h else None for kn, h in zip(speed.figures, sample.gaps, strict=True)
        ]
        for series in sample.free():
            figures = [
                one if known else None for one, known in zip(series.figures, sailed, strict=True)
            ]
            ratio = ratio_of(figures, sailed) if len(present(sailed)) > 3 else None
            if ratio and abs(ratio - 1) < 0.05 and not series.cues.has("through-water"):
                _means_distance(series, f"Its figures are {speed} times the hours.")
                return


def suggest_cargo(sample: Sample) -> None:
    for series in sample.free("cargo"):
        cues = series.cues
        is_other = (
            cues.names_fuel or cues.roles or cues.activity or cues.flow in ("burnt", "delivered")
        )
        is_mass = cues.unit in (*MASS_UNITS, "") and not cues.has(
            "property", "other-matter", "hours"
        )
        if is_mass and not is_other and series.has_figures and series.is_all_numbers:
            series.means(Meaning.CARGO, "Its heading says so.", unit=cues.unit or "t")
            return


def suggest_shore_power(sample: Sample) -> None:
    named = [
        one
        for one in sample.free("shore-power")
        if one.is_numeric
        and not (
            one.cues.names_fuel or one.cues.has("hours", "time", "since", "other-matter", "price")
        )
        and (
            one.cues.unit in ENERGY_UNITS
            or not (one.cues.unit or one.cues.has("property", "derived"))
        )
    ]
    meters = [one for one in named if one.cues.has("running", "meter") and typical(one.figures)]
    for series in [one for one in named if one not in meters][:1] or meters[:1]:
        basis = Basis.RUNNING.value if series in meters else ""
        reason = "Its heading says so."
        series.means(Meaning.SHORE_POWER, reason, unit=series.cues.unit or "kWh", basis=basis)
