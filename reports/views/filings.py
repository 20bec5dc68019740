"""The Filings pages. A filing has its company's contacts, so a ship's next company sees none."""

from collections.abc import Iterable
from typing import Any

import msgspec
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.accounts.views import user_of
from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import latest_job
from fueleu.web.actions import Action, act
from fueleu.web.live import render_live
from fueleu.web.pages import page_of, visible_or_404
from fueleu.web.pdf import PangoMissing
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import attachment
from reports.filings import files, service
from reports.filings.document import EVERY_LEG, Document
from reports.filings.forms import ParticularsForms
from reports.filings.layout import document_context, headings
from reports.filings.listing import FleetFilings, Listed, filings_path, listed
from reports.filings.registry import all_filings
from reports.filings.subjects import CompanySubject, ShipSubject
from reports.models import FilingFile, Handover, PartialReport, Submission
from reports.views.fleet import FleetChoice
from reports.views.years import visible_year, year_context

SHIPS_PER_PAGE = 20
Context = dict[str, Any]


def fleet_filings(request: HttpRequest, year: int) -> HttpResponse:
    choice = FleetChoice(request, year)
    if choice.company is None:
        return render(request, "filings/companies.html", choice.context())
    company, subject = choice.company, CompanySubject(choice.company, choice.year)
    fleet = FleetFilings(subject)

    def prepare() -> HttpResponse:
        name, _, kind = request.POST.get("file", "").partition(" ")
        return redirect(service.request_file(company, choice.year, name, kind))

    context = {"fleet": fleet, "page": page_of(request, fleet.ships, SHIPS_PER_PAGE)}
    page = "filings/fleet.html", choice.context() | context
    return with_particulars(request, subject, fleet.documents, *page, prepare=(prepare, ""))


def company_filings(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    company = visible_or_404(Company, request, pk=pk)
    return redirect(reverse("fleet-filings", args=[year], query={"company": company.pk}))


def with_particulars(
    request: HttpRequest,
    subject: files.Subject,
    documents: Iterable[Listed],
    template: str,
    context: Context,
    **actions: Action,
) -> HttpResponse:
    user, is_saving = user_of(request), request.POST.get("do") == "particulars"
    keys = {lack.particular for one in documents for lack in one.missing_particulars}
    shows_all = "all" in request.GET
    forms = ParticularsForms(
        subject, user, None if shows_all else keys, request.POST if is_saving else None
    )

    def save() -> HttpResponse:
        is_of_company = isinstance(subject, CompanySubject) or any(
            name.startswith("company") for name in request.POST
        )
        subject.company.require(user, Access.MANAGE if is_of_company else Access.EDIT)
        forms.save()
        query = request.GET.copy()
        query.pop("all", None)
        return redirect(f"{request.path}?{query.urlencode()}".rstrip("?"))

    if response := act(request, actions | {"particulars": (save, "The particulars are saved.")}):
        return response
    may_manage = subject.company.allows(user, Access.MANAGE)
    may_edit = isinstance(subject, ShipSubject) and subject.company.allows(user, Access.EDIT)
    context |= {
        "subject": subject,
        "forms": forms,
        "shows_all": shows_all,
        "may_give": may_manage or may_edit,
        "needs_manager": not may_manage and any(key.startswith("company.") for key in keys),
    }
    return render(request, template, context)


def _ship_subject(request: HttpRequest, pk: int, year: int | None) -> tuple[ShipSubject, Context]:
    """Without a year, `pk` is a handover's. The context is that of the page's frame."""
    if year is not None:
        stored = visible_year(request, pk, year)
        subject = ShipSubject.current(stored.ship, year)
        if subject.ship_year.pk is None:
            raise Http404
        return subject, year_context(request, subject.ship_year) | {
            "frame": "reports/year_frame.html"
        }
    handover = get_object_or_404(Handover, giver__in=user_of(request).companies(), pk=pk)
    if not handover.needs_partial_report:
        raise Http404
    subject = ShipSubject.of_handover(handover)
    heading = f"{handover.ship}, until {handover.day}"
    return subject, {"frame": "filings/frame.html", "heading": heading}


def ship_filings(request: HttpRequest, pk: int, year: int | None = None) -> HttpResponse:
    subject, context = _ship_subject(request, pk, year)
    if not subject.company.allows(request.user, Access.VIEW):
        return render(request, "filings/ship.html", context | {"filed_by": subject.company})
    documents = listed(subject, in_full=True)
    uk_shares = subject.company.uk_shares.filter(ship_year=subject.ship_year.pk)
    context |= {"documents": documents, "is_in_uk_ets": uk_shares.exists()}
    return with_particulars(request, subject, documents, "filings/ship.html", context)


def ship_filing(request: HttpRequest, pk: int, name: str, year: int | None = None) -> HttpResponse:
    subject, context = _ship_subject(request, pk, year)
    if not subject.company.allows(request.user, Access.VIEW):
        raise Http404
    return _filing_page(request, subject, name, context)


def company_filing(request: HttpRequest, pk: int, year: int, name: str) -> HttpResponse:
    subject = CompanySubject.current(visible_or_404(Company, request, pk=pk), year)
    context = {"frame": "filings/frame.html", "heading": subject.company.name}
    return _filing_page(request, subject, name, context)


def _filing_page(
    request: HttpRequest, subject: files.Subject, name: str, context: Context
) -> HttpResponse:
    found = next((one for one in listed(subject) if one.filing.name == name), None)
    if name not in all_filings():
        raise Http404
    if found is None:  # As when the year is switched to one that the filing does not touch.
        return redirect(filings_path(subject))
    kind = request.GET.get("export", "")
    if kind in found.formats and kind not in files.FORMATS:
        try:
            return _attached(files.download(found.filing, subject, kind))
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
            return redirect(found.path)
    context |= {
        "listed": found,
        "formats": found.formats,
        "back": filings_path(subject),
        "particulars_path": found.particulars_path,
    }
    document = files.current_document(found.filing, subject)
    return _document_page(request, document, subject.company, context)


def submitted_report(request: HttpRequest, pk: int) -> HttpResponse:
    own = Submission.objects.filter(ship_year__company__in=user_of(request).companies())
    submission = get_object_or_404(own, pk=pk)
    return _version_page(request, submission, submission.ship_year.company)


def submitted_partial_report(request: HttpRequest, pk: int) -> HttpResponse:
    report = visible_or_404(PartialReport, request, pk=pk)
    return _version_page(request, report, report.handover.giver)


def _version_page(
    request: HttpRequest, version: Submission | PartialReport, company: Company
) -> HttpResponse:
    if not version.document_json:
        message = "This version was submitted before reports were kept. This is today's report."
        messages.info(request, message)
        subject = (
            ShipSubject(version.ship_year)
            if isinstance(version, Submission)
            else ShipSubject.of_handover(version.handover)
        )
        return redirect(f"{filings_path(subject)}fueleu-report/")
    document = msgspec.json.decode(version.document_json, type=Document)
    context: Context = {"frame": "filings/frame.html", "heading": document.subject}
    context |= {"version": version, "formats": files.FORMATS}
    return _document_page(request, document, company, context)


def _document_page(
    request: HttpRequest, document: Document, company: Company, context: Context
) -> HttpResponse:
    """?export= gives its files, and ?line= the legs of one total."""
    if (kind := request.GET.get("export", "")) == "pdf" and service.is_large(document):
        wanted = service.request_pdf(document, company)
        return redirect(wanted.file.url if wanted.file else wanted)
    if kind in files.FORMATS:
        try:
            return _attached(files.document_download(document, kind))
        except PangoMissing as error:
            return HttpResponse(str(error), "text/plain", status=503)
    if kind:
        raise Http404
    if line := request.GET.get("line"):
        legs = [leg for leg in document.content.legs.rows if line in (EVERY_LEG, *leg.lines)]
        columns = headings(document.content.legs.columns, (leg.cells for leg in legs))
        context |= {"line": line, "legs": legs, "leg_columns": columns}
    return render(request, "filings/filing.html", context | document_context(document))


def _attached(made: files.Download) -> HttpResponse:
    return attachment(made.content, made.name, made.content_type)


def filing_file(request: HttpRequest, pk: int) -> HttpResponse:
    """Waits for the worker."""
    visible = FilingFile.objects.for_user(request.user).defer("document_json")
    wanted = get_object_or_404(visible, pk=pk)
    job = latest_job(service.RENDER, pk)
    state = {
        "url": wanted.file.url if wanted.file else "",
        "error": job.error if job else "",
        "stage": Progress(service.RENDER, pk).stage(),
    }
    return render_live(request, "filings/file.html", state, lambda: state | {"wanted": wanted})
