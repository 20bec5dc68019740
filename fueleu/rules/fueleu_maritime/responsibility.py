"""Article 15(4): which part of a year is the company's, as the ship's absences tell it."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from fueleu.rules.records import ShipRecords, midnight, new_year
from fueleu.rules.vocabulary import AbsenceReason
from fueleu.rules.voyages.hours import Cover, stretches_of

WAYS_TO_LEAVE = (AbsenceReason.OTHER_COMPANY, AbsenceReason.SCRAPPED)
NEGLIGIBLE = timedelta(hours=1)


@dataclass(frozen=True, slots=True)
class Departure:
    """The ship left the company, and was not back by the end of the year."""

    at: datetime
    reason: AbsenceReason


def departure_in(records: ShipRecords, year: int) -> Departure | None:
    """A ship that was sold and then scrapped left by the sale."""
    opens, gone_since, departure = new_year(year), new_year(year + 1), None
    for absence in sorted(records.absences, key=lambda absence: absence.start, reverse=True):
        if absence.reason in WAYS_TO_LEAVE and absence.start < gone_since <= absence.end:
            gone_since = max(absence.start, opens)
            departure = Departure(gone_since, absence.reason)
            if gone_since == opens:
                break
    return departure


def lacks_other_company_part(records: ShipRecords, year: int) -> bool:
    """Whether another company had the ship for a time that the log does not cover."""
    if all(absence.reason is not AbsenceReason.OTHER_COMPANY for absence in records.absences):
        return False
    elsewhere = (one for one in stretches_of(records, year) if one.cover is Cover.OTHER_COMPANY)
    return sum((one.length for one in elsewhere), timedelta()) > NEGLIGIBLE


def purchase_days(records: ShipRecords, year: int) -> list[date]:
    """The days within the year on which the ship came from a company outside the installation."""
    sellers = (one for one in records.absences if one.reason is AbsenceReason.OTHER_COMPANY)
    return [
        one.end.date()
        for one in sellers
        if date(year, 1, 1) < one.end.date() and one.end.year == year
    ]


def is_with_another_company(records: ShipRecords, day: date) -> bool:
    """For all of the day. The day of a purchase is the buyer's, and that of a sale the seller's."""
    begins = midnight(day)
    return any(
        one.reason is AbsenceReason.OTHER_COMPANY and one.start <= begins and day < one.end.date()
        for one in records.absences
    )
