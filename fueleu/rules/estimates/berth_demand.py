"""Fuel at berth, from the electrical demand in the monitoring plan.

The Commission's guidance (Table D.2) multiplies that demand by the hours at berth. Here the ship's
own generators are taken to have met it, because shore power needs its delivery note.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.estimates.fuel_choice import GAS_OIL, Energy, scaled
from fueleu.rules.estimates.neighbouring_days import Neighbours
from fueleu.rules.estimates.proposal import PLUS_MARGIN, WITH_MARGIN, NotUsable, Piece, Surrogate
from fueleu.rules.figures import GRAMS_PER_TONNE, grouped, plain
from fueleu.rules.records import ShipRecords

GENERATORS = "auxiliary-engine"


def by_berth_demand(
    pieces: Sequence[Piece], records: ShipRecords, neighbours: Neighbours
) -> Iterator[Surrogate]:
    if not all(piece.stop for piece in pieces):
        raise NotUsable("The ship was at sea for some or all of this time.")
    for piece in pieces:
        yield _at_berth(piece, records, neighbours)


def _at_berth(piece: Piece, records: ShipRecords, neighbours: Neighbours) -> Surrogate:
    day, fuels = piece.start.date(), neighbours.fuels
    if not (demand_kw := records.plan_on(day).berth_demand_kw):
        raise NotUsable("The monitoring plan gives no electrical demand at berth.")
    sfoc = records.particulars.sfoc or cii_rules(day.year).corrections.default_sfoc
    demand_mj = demand_kw * sfoc / GRAMS_PER_TONNE * fuels.mj_per_tonne(GAS_OIL)
    generators = [one for one in records.machines if one.role == GENERATORS]
    generator_id = next((one.id for one in generators if day in one.in_service), None)
    working = (
        f"{grouped(piece.hours, 1)} h {piece.where}, {PLUS_MARGIN}. Generators: the plan's "
        f"{grouped(demand_kw)} kW at {plain(sfoc)} g/kWh of gas oil."
    )

    others: Energy = {}
    measured_mj, source = Decimal(0), ""
    with suppress(NotUsable):
        rate = neighbours.rate_for(piece)
        source, generator_ids = rate.source, {None, *(one.id for one in generators)}
        for key, mj in rate.hourly.items():
            if key[0] in generator_ids:
                measured_mj += mj
            else:
                others[key] = mj
    if measured_mj > demand_mj * WITH_MARGIN:
        raise NotUsable(
            "The stays around it burnt more than the plan's demand explains, so this would "
            "understate."
        )
    if others:
        working += f" Besides, an hour: {fuels.in_words(others)}. That is {source}."
    else:
        working += " No stay around it shows fuel for a boiler, so none is counted."
    hourly = {(generator_id, fuels.oil_for(generator_id)): demand_mj} | others
    lines = fuels.lines(scaled(hourly, piece.hours * WITH_MARGIN))
    return Surrogate(piece.start, piece.end, lines, working)
