"""Offshore ships: outside FuelEU, and inside the EU ETS with their crew stops as ports of call.

Regulation (EU) 2015/757, Annex I, Part AA lists their types.
"""

from fueleu.rules.records import ShipRecords
from fueleu.rules.vocabulary import Exclusion, Purpose, ShipType

HOW_TO_RECORD = 'in the ship\'s particulars, under "Excluded as"'


def exclusion_of(records: ShipRecords) -> Exclusion | None:
    """The recorded one, or else what the ship's work shows."""
    return Exclusion.OFFSHORE if seems_offshore(records) else records.exclusion


def is_offshore(records: ShipRecords) -> bool:
    """A ship that transports nothing is taken for one, unless it is recorded as none."""
    return exclusion_of(records) in (Exclusion.OFFSHORE, Exclusion.NO_TRANSPORT)


def seems_offshore(records: ShipRecords) -> bool:
    """It is of no cargo or passenger type, stops for its crew, and shows no sign of transport.

    A stop without a purpose may have been for cargo, so one is enough to rule it out.
    """
    if records.exclusion or records.ship_type is not ShipType.OTHER:
        return False
    purposes = {purpose for stop in records.stops for purpose in stop.purposes}
    return (
        Purpose.CREW in purposes
        and not any(purpose.moves_cargo for purpose in purposes)
        and all(stop.purposes for stop in records.stops)
        and not any(entry.is_laden for entry in records.entries)
    )
