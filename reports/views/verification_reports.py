from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from fueleu.web.pages import visible_or_404
from fueleu.web.pdf import PangoMissing
from reports.models import VerificationReport
from reports.verification.issued_documents import documents_of, pdf_of


def issued_pdf(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    report = visible_or_404(VerificationReport, request, pk=pk)
    if name not in documents_of(report):
        raise Http404
    try:
        return redirect(pdf_of(report, name).url)
    except PangoMissing as error:
        return HttpResponse(str(error), "text/plain", status=503)
