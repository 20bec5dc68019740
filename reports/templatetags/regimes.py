from typing import Any

from django import template

from fueleu.rules.regime_interface import Headline, Regime
from fueleu.web.templatetags.figures import number
from reports.models import ShipYear

register = template.Library()


@register.filter
def headline_of(year: Any, regime: Regime[Any]) -> Headline:
    """Of a `ShipYear` or an `Assessment`."""
    return year.headline_of(regime)


@register.filter
def tab_label(ship_year: ShipYear, regime: Regime[Any]) -> str:
    headline = ship_year.headline_of(regime)
    if headline.rating:
        return f"{regime.title}: {headline.rating}"
    if headline.value is None or regime.is_rated:
        return regime.title
    return f"{regime.title}: {number(headline.value)} {regime.unit}".rstrip()
