"""Every kind of filing, in the order in which pages list them."""

from typing import Any

from reports.filings.dcs_summary import DcsSummary
from reports.filings.filing import CompanyFiling, Filing, ShipFiling
from reports.filings.fueleu_report import FuelEuReport
from reports.filings.monitoring_plan import MonitoringPlanFiling
from reports.filings.mrv.company_report import MrvCompanyReport
from reports.filings.mrv.ship_report import MrvReport
from reports.filings.subjects import CompanySubject, ShipSubject
from reports.uk_ets.annual_report import UkAnnualReport

REGISTERED: list[type[Filing[Any]]] = [
    FuelEuReport,
    MonitoringPlanFiling,
    MrvReport,
    MrvCompanyReport,
    UkAnnualReport,
    DcsSummary,
]


def all_filings() -> dict[str, Filing[Any]]:
    return {filing.name: filing() for filing in REGISTERED}


def filings_of_ship(subject: ShipSubject, *, for_todo_list: bool = False) -> list[ShipFiling]:
    filings = (one for one in all_filings().values() if isinstance(one, ShipFiling))
    wanted = (one for one in filings if one.has_partial_report or not subject.handover)
    wanted = (one for one in wanted if one.is_on_todo_list or not for_todo_list)
    return [one for one in wanted if one.touches(subject)]


def filings_of_company(
    subject: CompanySubject, *, for_todo_list: bool = False
) -> list[CompanyFiling]:
    filings = (one for one in all_filings().values() if isinstance(one, CompanyFiling))
    wanted = (one for one in filings if one.is_on_todo_list or not for_todo_list)
    return [one for one in wanted if one.touches(subject)]
