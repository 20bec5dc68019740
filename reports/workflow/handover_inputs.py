"""What the outgoing company's part of the year of a handover is computed from."""

from dataclasses import replace
from datetime import date

from bunkering.rules_input import records_of
from fueleu.rules.company_part import company_part, midnight
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import EARLIEST
from fueleu.rules.vocabulary import Allocation
from fueleu.rules.year_records import trimmed
from reports.models import Handover
from ships.rules_input import optional


def live_inputs(handover: Handover) -> Inputs:
    """The outgoing company's part, as the records stand now, under its own settings."""
    giver, year = handover.giver, handover.day.year
    taken_over = handover.ship.handovers.filter(
        state=Handover.State.DONE, day__gt=date(year, 1, 1), day__lt=handover.day
    ).first()
    start = midnight(taken_over.day) if taken_over else EARLIEST
    end, scope = midnight(handover.day), handover.rule_set.scope
    records = company_part(records_of(handover.ship), start, end, scope)
    records = replace(records, allocation=optional(Allocation, giver.allocation))
    return Inputs.for_year(year, giver.rules, trimmed(records, year))
