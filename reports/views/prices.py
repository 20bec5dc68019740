"""Takes the price that a cost asks for, and returns to the page that asked."""

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from fueleu.accounts.models import Company
from fueleu.rules.regime_registry import priced_regimes
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access
from fueleu.web.writing import save_record
from reports.planning.forms import UnitPriceForm


@require_POST
def set_price(request: HttpRequest, pk: int) -> HttpResponse:
    company = visible_or_404(Company, request, pk=pk)
    company.require(request.user, Access.MANAGE)
    regime = next((one for one in priced_regimes() if one.key == request.POST.get("regime")), None)
    if regime is None:
        raise BadRequest("There is no such price.")
    form = UnitPriceForm(request.POST)
    try:
        if not form.is_valid():
            raise ValidationError(list(form.errors["price"]))
        setattr(company, regime.price_field, form.cleaned_data["price"])
        save_record(company, by=request.user)
    except ValidationError as error:
        messages.error(request, f"The {regime.title} price was not saved. {error.messages[0]}")
    back = request.POST.get("back", "")
    return redirect(
        back if back[:1] == "/" and url_has_allowed_host_and_scheme(back, None) else "/"
    )
