"""The parameters of both rule sets, as the engine uses them."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from fueleu.rules.fueleu_maritime.factors import factors_of
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.law import law_file, law_names
from fueleu.rules.parameters import RuleSet
from fueleu.rules.rulesets import CODES, later_limits, rule_set
from fueleu.rules.vocabulary import Consumer, FuelClass
from ships import models


def factor_rows(rules: RuleSet, year: int | None = None) -> Iterator[dict[str, Any]]:
    for code, row in rules.factors.fuels.items():
        consumers = [Consumer.ENGINE]
        if row.slips:
            consumers = [*rules.factors.slip_percent, Consumer.BOILER]
        elif row.fuel_cell_n2o is not None:
            consumers.append(Consumer.FUEL_CELL)
        for consumer in consumers:
            factors = factors_of(
                Batch(code, lacks="no proof"), consumer, rules, year or rules.first_year
            )
            in_cell = consumer is Consumer.FUEL_CELL
            yield {
                "code": code,
                "row": row,
                "consumer": consumer,
                "n2o": row.fuel_cell_n2o if in_cell else row.n2o,
                "n2o_mark": "" if in_cell else row.open_cells.get("n2o", ""),
                "slip_mark": rules.factors.open_slip.get(consumer, ""),
                "factors": factors,
                "is_fossil": row.fuel_class is FuelClass.FOSSIL,
            }


def reference(request: HttpRequest) -> HttpResponse:
    this_year = timezone.now().year
    rule_sets = [rule_set(code, this_year) for code in CODES]
    years = [rule_sets[0].first_year, *later_limits(CODES[0], rule_sets[0].first_year)]
    by_year = {year: [rule_set(code, year) for code in CODES] for year in years}
    decisions = (models.EeaAccession, models.RouteExemption, models.CoveredPort, models.RfnboYear)
    context = {
        "rule_sets": rule_sets,
        "tables": [(rules, list(factor_rows(rules, this_year))) for rules in rule_sets],
        "limits": [(year, [(r.cut(year), r.limit(year)) for r in by_year[year]]) for year in years],
        "laws": [law_file(name) for name in law_names()],
        "decisions": [
            (model._meta.verbose_name_plural, model.objects.all()) for model in decisions
        ],
    }
    return render(request, "reports/reference.html", context)
