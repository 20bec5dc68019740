from typing import Any

from django import template

from fueleu.accounts.models import Company
from fueleu.web.scoping import Access
from reports.models import ShipYear
from reports.planning.cost import Cost
from reports.presentation.costs import prices_of, ship_cost

register = template.Library()


@register.simple_tag(takes_context=True)
def cost_of_year(context: Any, ship_year: ShipYear) -> Cost | None:
    """It rests on the company's prices, which a ship's next company does not see."""
    is_own = ship_year.company.allows(context["request"].user, Access.VIEW)
    return ship_cost(ship_year) if is_own else None


@register.inclusion_tag("planning/price_form.html", takes_context=True)
def ask_for_prices(context: Any, cost: Cost, companies: Company | list[Company]) -> dict[str, Any]:
    request = context["request"]
    asked = [
        (company, regime, company.allows(request.user, Access.MANAGE))
        for company in (companies if isinstance(companies, list) else [companies])
        for regime in cost.unpriced
        if prices_of(company)[regime.key] is None
    ]
    return {"asked": asked, "back": request.get_full_path()}
