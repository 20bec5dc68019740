"""The company's report: Regulation (EU) 2023/2449, Annex IV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from django.db.models import QuerySet

from fueleu.rules.findings import Severity
from fueleu.rules.mrv.assessment import mrv_figures
from fueleu.rules.mrv.ets_steps import STEPS, Steps, summed_steps
from fueleu.rules.mrv.parameters import mrv_rules
from reports.filings.document import (
    Cell,
    Content,
    Entry,
    Lack,
    Legs,
    Value,
    figure,
    item,
    leg,
    missing,
    part,
    table,
)
from reports.filings.filing import CompanyFiling, log_lacks, log_marks
from reports.filings.mrv.shared_parts import (
    GAS_COLUMNS,
    NEEDED,
    NO_CAPTURE,
    WORKING_COPY,
    contact_items,
    gas_cells,
    verification_part,
)
from reports.filings.mrv.subject import company_periods, days_of, ship_as_held
from reports.filings.reach import is_beyond_eea
from reports.filings.subjects import CompanySubject, ShipSubject
from reports.models import AllowanceShare
from reports.results.recomputation import inputs_of
from reports.workflow.deadlines import Due
from reports.workings import kept_for_year

SHIPS = "C"
METHOD = (
    "Each ship's log is laid over its voyages and port stays. The seven steps are worked out leg "
    "by leg and gas by gas, as in Part E of the ship's report, and summed unrounded over the "
    "periods in A.8. A leg that spans a change of company is divided by time."
)


@dataclass(frozen=True)
class _Period:
    """One ship, for as long as the company answered for it."""

    subject: ShipSubject
    days: str
    steps: Steps
    is_complete: bool


@dataclass(frozen=True)
class _Figures:
    """What a period needs of the ship's log."""

    ends_on: date
    days: str
    steps: Steps
    lacks_fuel: bool


class MrvCompanyReport(CompanyFiling):
    name = "mrv-company-report"
    title = "EU ETS company report"
    source = "Regulation (EU) 2023/2449, Annex IV"
    needs = ("company.nature", "company.administering_authority", *NEEDED)

    def touches(self, subject: CompanySubject) -> bool:
        shares = _shares(subject).select_related("ship_year").defer("ship_year__report_json")
        return any(not is_beyond_eea(share.ship_year) for share in shares)

    def due(self, subject: CompanySubject) -> Due:
        report, task = mrv_rules(subject.year).report, "Hand in the verified company report"
        return Due(self.name, report.of(subject.year), task, subject.year, report.source)

    def build(self, subject: CompanySubject) -> Content:
        periods = list(_periods(subject))
        changes = "For the company to state, if its method has changed"
        return Content(
            parts=[
                part("Part A. Company and ships", _identification(subject, periods)),
                verification_part(subject.particulars),
                part("Part C. Emissions of all ships", _sums(periods)),
                part(
                    "Part D. Method",
                    [
                        item("D", "How the data were gathered and summed", METHOD),
                        item("D", "Changes since the last period", changes),
                    ],
                ),
            ],
            legs=_behind(periods),
            notes=[WORKING_COPY, NO_CAPTURE],
        )


def _shares(subject: CompanySubject) -> QuerySet[AllowanceShare]:
    return AllowanceShare.objects.filter(company=subject.company, ship_year__year=subject.year)


def _periods(company: CompanySubject) -> Iterator[_Period]:
    shares = _shares(company).select_related("ship_year__ship", "ship_year__company")
    shares = shares.defer("ship_year__report_json")
    for share in shares.order_by("ship_year__ship__name", "ship_year", "first_day"):
        if is_beyond_eea(share.ship_year):
            continue
        work = partial(_figures_of, share)
        figures = kept_for_year(share.ship_year, f"share from {share.first_day}", _Figures, work)
        given = share.ship_year.ship.handovers.filter(giver=company.company, day=figures.ends_on)
        handover = next((one for one in given if one.needs_partial_report), None)
        subject = ShipSubject(share.ship_year, handover)
        is_complete = not (figures.lacks_fuel or any(log_lacks(subject)))
        yield _Period(subject, figures.days, figures.steps, is_complete)


def _figures_of(share: AllowanceShare) -> _Figures:
    inputs = inputs_of(share.ship_year)
    span = company_periods(inputs)[share.first_day]
    mrv = mrv_figures(inputs, period=span)
    lacks_fuel = any(doubt.severity is Severity.BLOCKING for doubt in mrv.doubts)
    steps = mrv.own_steps or summed_steps([])
    return _Figures(span[1].date(), days_of(span, inputs), steps, lacks_fuel)


def _identification(subject: CompanySubject, periods: Sequence[_Period]) -> Iterator[Entry]:
    given = subject.particulars.cell
    yield item("A.1", "Company's name", subject.company.name)
    yield item("A.2", "Company's nature", given("company.nature"))
    yield item("A.3", "Company's IMO number", given("company.imo_number"))
    yield item("A.4", "Country of registration", given("company.country"))
    yield item("A.5", "Company's address", given("company.address"))
    yield from contact_items("A.6", subject.particulars)
    yield item("A.7", "Administering authority", given("company.administering_authority"))
    columns = ("Ship", "IMO number", "Owner's IMO number", "Period", "Log")
    yield table("A.8", "Ships in the EU ETS", columns, map(_ship_row, periods), sheet="Ships")
    for ship in subject.ships:
        if is_beyond_eea(ship.ship_year) and (lack := next(log_lacks(ship), None)):
            rest = missing(f"The whole log of {ship.ship}, in case it called in the EEA", lack.path)
            yield item("", f"Left out, with no EEA leg so far: {ship.ship}", rest)


def _ship_row(period: _Period) -> tuple[Value, ...]:
    ship = ship_as_held(period.subject)
    owner = ship.owner_imo or missing(f"The IMO number of the owner of {ship}")
    log: Value = "; ".join(log_marks(period.subject)) or "Complete"
    if not period.is_complete:
        lack = Lack(f"The whole log of {ship}, with no finding to fix", _path(period))
        log = Cell("Has gaps or findings", lack=lack)
    return ship.name, ship.imo, owner, period.days, log


def _sums(periods: Sequence[_Period]) -> Iterator[Entry]:
    steps = summed_steps(period.steps for period in periods)
    yield table(
        "C.1-7",
        "The seven steps",
        ("Item", "After step", *GAS_COLUMNS, "CH4 (t)", "N2O (t)"),
        (
            (f"C.{number}", label, *gas_cells(left, SHIPS), figure(left.ch4_t), figure(left.n2o_t))
            for number, (label, left) in enumerate(zip(STEPS, steps, strict=True), start=1)
        ),
        note="C.5 to C.7 go to the Union Registry. C.7 is the allowances to surrender.",
    )


def _behind(periods: Sequence[_Period]) -> Legs:
    columns = ("Ship", "Period", *(f"After {label.partition(',')[0]} (t CO2e)" for label in STEPS))
    rows = (
        leg(
            [SHIPS],
            (one.subject.ship.name, one.days, *(figure(left.co2e_t) for left in one.steps)),
            _path(one),
        )
        for one in periods
    )
    return Legs(columns, tuple(rows))


def _path(period: _Period) -> str:
    """Empty after a handover, because the ship's pages went with it."""
    return "" if period.subject.handover else period.subject.ship_year.get_absolute_url()
