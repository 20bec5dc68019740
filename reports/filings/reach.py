"""Whether a ship's year, as far as it is logged, comes within the EU's regimes.

Owing nothing is no proof that it does not, since a route may be exempt. A year with no leg yet, and
with log still to come, may go either way, and so keeps its filings.
"""

from reports.models import ShipYear


def is_beyond_fueleu(ship_year: ShipYear) -> bool:
    if ship_year.energy_mj != 0 or not (assessment := ship_year.assessment):
        return False
    is_known = bool(assessment.legs) or not ship_year.blocking
    return is_known and not any(leg.share.eligible for leg in assessment.legs)


def is_beyond_eea(ship_year: ShipYear) -> bool:
    if ship_year.allowances_t != 0 or ship_year.energy_mj:
        return False
    if not (assessment := ship_year.assessment) or not (ets := assessment.ets):
        return False
    is_known = bool(assessment.legs or ets.legs) or not ship_year.blocking
    return is_known and not ets.covered_t and not any(leg.share for leg in ets.legs)
