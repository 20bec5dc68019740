"""The verification report (Annex II) and the compliance balance (Annex III)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import msgspec
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models.fields.files import FieldFile
from django.utils import timezone

from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, total
from fueleu.rules.vocabulary import FuelClass
from fueleu.web.locking import locked
from reports.filings.document import (
    NOT_APPLICABLE,
    Content,
    Document,
    Entry,
    Item,
    Part,
    Value,
    figure,
    item,
    missing,
    part,
    table,
)
from reports.filings.filing import log_marks
from reports.filings.fueleu_report import ship_and_company
from reports.filings.layout import document_pdf
from reports.filings.subjects import ShipSubject
from reports.models import Conclusion, RegisterEntry, VerificationReport
from reports.verification.register import entries_of
from reports.verification.site_visit import visit_of
from reports.verification.steps import Engagement

REGULATION = "Regulation (EU) 2024/2027"
REPORT, BALANCE = "report", "balance"
NOTES = ("The verifier records this in the FuelEU database. It is not a Document of Compliance.",)
NO_ACCREDITATION = "The verifier's accreditation number, which the administrator enters"
OF_THE_SHIP = ("A(a)", "A(b)", "A(c)", "A(d)", "A(e)", "A(f)")


@dataclass
class Wording:
    """What both documents are made from. Without a signatory they are drafts."""

    engagement: Engagement
    conclusion: Conclusion
    methods: Sequence[str]
    reviewer: str = ""
    signatory: str = ""

    @cached_property
    def subject(self) -> ShipSubject:
        subject = ShipSubject(self.engagement.submission.ship_year)
        subject.version = self.engagement.submission
        return subject

    def documents(self) -> dict[str, Document]:
        """Article 26(1): a balance is worked out only from a satisfactory report."""
        report = self._document(REPORT, "Verification report", "Annex II", self._report())
        if not (self.conclusion.is_satisfactory and self.subject.assessment.result):
            return {REPORT: report}
        balance = self._document(BALANCE, "Compliance balance", "Annex III", self._balance())
        return {REPORT: report, BALANCE: balance}

    def _document(self, name: str, title: str, annex: str, parts: list[Part]) -> Document:
        identity = self.subject.identity
        content = Content([*parts, part("Authentication", self._authentication())], notes=NOTES)
        lacks = dict.fromkeys(cell.lack for cell in content.cells() if cell.lack)
        return Document(
            name,
            f"{title} (partial)" if self.subject.transferred_on else title,
            f"{REGULATION}, {annex}",
            self.subject.year,
            identity.name,
            identity.imo,
            identity.company,
            content,
            tuple(lacks),
            marks=(
                f"Reference {self.conclusion.reference}",
                f"Verified as {self._verdict}",
                *log_marks(self.subject),
            ),
        )

    def _authentication(self) -> Iterator[Entry]:
        yield item("", "Independent reviewer", self.reviewer or missing("The independent review"))
        yield item("", "Authenticated by", self.signatory or missing("The authentication"))
        if self.signatory:
            yield item("", "Issued on", timezone.now().date())

    def _verifier(self, number: str) -> Iterator[Entry]:
        verifier = self.engagement.file.verifier
        yield item(number, "Verifier", verifier.name)
        accreditation = verifier.accreditation_number or missing(NO_ACCREDITATION)
        yield item(number, "Accreditation number", accreditation)

    def _fueleu_report(self) -> str:
        submission, sold_on = self.engagement.submission, self.subject.transferred_on
        period = f"{self.subject.year}, until {sold_on}" if sold_on else self.subject.year
        return (
            f"Version {submission.number} for {period}, submitted on "
            f"{submission.submitted_at.date()}"
        )

    def _report(self) -> list[Part]:
        file, conclusion = self.engagement.file, self.conclusion
        auditors = {
            email: f"{name} ({email})" if name else email for email, name in file.auditors.items()
        }
        lead = auditors.get(file.lead.email, "") if file.lead else ""
        people = [
            item("A(o)", "Lead auditor", lead or missing("A lead auditor")),
            item("A(o)", "Auditors", "; ".join(auditors.values())),
        ]
        visit = visit_of(file)
        unmade = missing("The site visit") if conclusion.is_satisfactory else "None was made."
        visited = f"{visit}. {visit.justification}".strip() if visit else unmade
        verification = [
            item("B(a)", "Scope and objectives", conclusion.objectives),
            item("B(b)", "FuelEU report and period", self._fueleu_report()),
            item("B(c)", "Monitoring plan", conclusion.plan_reference),
            item("B(d)", "Method and activities", " ".join(self.methods)),
            item("B(e)", "Changes to the plan and to activity data", conclusion.changes),
            item("B(f)", "Site visits", visited),
        ]
        identification = [*ship_and_company(self.subject), *self._verifier("A(n)"), *people]
        return [
            part("Part A: Ship, company and verifier", identification),
            part("Part B: The verification", verification),
            part("Part C: Conclusions", self._conclusions()),
        ]

    def _conclusions(self) -> Iterator[Entry]:
        entries, kinds = list(entries_of(self.engagement.file)), RegisterEntry.Kind

        def of_kind(kind: str) -> list[RegisterEntry]:
            return [one for one in entries if one.kind == kind]

        misstatements = of_kind(kinds.MISSTATEMENT)
        for number, title, listed in (
            ("C(a)", "Recommendations for improvement", of_kind(kinds.RECOMMENDATION)),
            ("C(b)", "Non-conformities", of_kind(kinds.NON_CONFORMITY)),
            ("C(c)", "Material misstatements", [one for one in entries if one.is_material]),
            ("", "Other misstatements", [one for one in misstatements if not one.is_material]),
        ):
            yield table(number, title, ["Description"], [[one.in_words] for one in listed])
        statement = f"The FuelEU report is verified as {self._verdict}."
        yield item("C(d)", "Verifier's statement", statement)

    @property
    def _verdict(self) -> str:
        return "satisfactory" if self.conclusion.is_satisfactory else "not satisfactory"

    def _balance(self) -> list[Part]:
        subject, result = self.subject, self.subject.assessment.result
        assert result
        ship = [
            e for e in ship_and_company(subject) if isinstance(e, Item) and e.number in OF_THE_SHIP
        ]
        company = [
            item("A(g)", "Company's name", subject.identity.company),
            item("A(h)", "Company's IMO number", subject.particulars.cell("company.imo_number")),
        ]
        without_shore_mj = figure(result.energy_mj - result.shore_power_mj, 0)
        rfnbo_mj = total(
            use.allocated_mj
            for use in result.fuels
            if use.factors.fuel_class is FuelClass.RFNBO and not use.factors.unproven
        )
        others_mj = result.energy_mj - result.shore_power_mj - rfnbo_mj
        energy = [
            item("B(a)", "Yearly GHG intensity", figure(result.intensity, 5), "gCO2eq/MJ"),
            item("B(b)", "Energy, without shore power", without_shore_mj, "MJ"),
            item("B(c)", "Energy from RFNBOs", figure(rfnbo_mj, 0), "MJ"),
            item("B(d)", "Energy from shore power", figure(result.shore_power_mj, 0), "MJ"),
            item(
                "B(e)", "Energy from other sources", figure(others_mj, 0), "MJ", "B(b) less B(c)."
            ),
        ]
        amounts = {
            "Balance of the year": result.balance_g,
            "Banked in the year before": ZERO + result.carried.banked_g,
            "Repaid for the year before": result.repaid_g,
            "Compliance balance": result.adjusted_balance_g,
        }
        if subject.transferred_on:  # Last year's amounts go to whoever has the ship on 31 December.
            amounts = {"Balance of the company's part of the year": result.balance_g}
        balance = [
            item("C", label, figure(grams / GRAMS_PER_TONNE, 6), "t CO2eq")
            for label, grams in amounts.items()
        ]
        repeated = [
            item("E(a)", "Energy, without shore power", without_shore_mj, "MJ"),
            item("E(b)", "Energy from RFNBOs", figure(rfnbo_mj, 0), "MJ"),
        ]
        return [
            part("Part A: Ship, company and verifier", [*ship, *company, *self._verifier("A(i)")]),
            part("Part B: Intensity and energy", energy),
            part(
                "Part C: Compliance balance, before this year's banking, borrowing or pool", balance
            ),
            part("Part D: Non-compliant port calls", [self._calls()]),
            part("Part E: Energy used on board", repeated),
            part("References, Article 26(3)", self._references()),
        ]

    def _calls(self) -> Entry:
        assessment, records = self.subject.assessment, self.subject.inputs.records
        berth = assessment.berth if assessment.berth_duty_in_force else None
        at_anchor = {f"stop/{stop.id}" for stop in records.stops if stop.at_anchorage}
        rows: list[list[Value]] = [
            [
                f"{call.place}, {call.start.date()}",
                figure(ZERO if call.record in at_anchor else call.unconnected_hours, 1),
                figure(call.unconnected_hours if call.record in at_anchor else ZERO, 1),
                call.power_kw,
            ]
            for call in (berth.breaches if berth else ())
        ]
        columns = ["Port", "Hours at the quay", "Hours at anchorage", "Demand at berth (kW)"]
        note = "The terminal and the port's authority are not on record here." if rows else ""
        if_empty = "None." if berth else f"{NOT_APPLICABLE}: the ship has no duty in this year."
        return table("D(a)-(d)", "Calls", columns, rows, note=note, if_empty=if_empty)

    def _references(self) -> Iterator[Entry]:
        inputs = self.subject.inputs
        yield item("(a)", "Verification report", self.conclusion.reference)
        yield item("(b)", "FuelEU report and period", self._fueleu_report())
        yield item("(c)", "Monitoring plan", self.conclusion.plan_reference)
        sources = f"The submitted records, under {inputs.rules.title}, by release {inputs.release}"
        yield item("(d)", "Assumptions and sources", f"{sources}. The statement has the working.")


def documents_of(report: VerificationReport) -> dict[str, Document]:
    return msgspec.json.decode(report.documents_json, type=dict[str, Document])


def pdf_of(report: VerificationReport, name: str) -> FieldFile:
    """It is rendered when it is first asked for, and those bytes are kept."""
    field = f"{name}_pdf"
    if not getattr(report, field):
        content = ContentFile(document_pdf(documents_of(report)[name]))
        with transaction.atomic():
            report = locked(VerificationReport.objects.all()).get(pk=report.pk)
            if not getattr(report, field):
                ship_year = report.ship_year
                filename = f"verification-{name}-{ship_year.ship.imo}-{ship_year.year}.pdf"
                getattr(report, field).save(filename, content)
    stored: FieldFile = getattr(report, field)
    return stored
