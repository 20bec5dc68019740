"""The parameters of both rule sets, as the engine uses them."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fueleu.rules.fueleu_maritime.factors import factors_of
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.parameters import RuleSet
from fueleu.rules.rulesets import CODES, rule_set
from fueleu.rules.vocabulary import Consumer, FuelClass
from ships import models


def factor_rows(rules: RuleSet) -> Iterator[dict[str, Any]]:
    for code, row in rules.factors.fuels.items():
        consumers = [Consumer.ENGINE]
        if row.slips:
            consumers = [*rules.factors.slip_percent, Consumer.BOILER]
        elif row.fuel_cell_n2o is not None:
            consumers.append(Consumer.FUEL_CELL)
        for consumer in consumers:
            factors = factors_of(Batch(code, lacks="no proof"), consumer, rules, rules.first_year)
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
    rule_sets = [rule_set(code) for code in CODES]
    years = [cut.from_year for cut in rule_sets[0].intensity_cut]
    decisions = (models.EeaAccession, models.RouteExemption, models.CoveredPort, models.RfnboYear)
    context = {
        "rule_sets": rule_sets,
        "tables": [(rules, list(factor_rows(rules))) for rules in rule_sets],
        "limits": [(year, [(r.cut(year), r.limit(year)) for r in rule_sets]) for year in years],
        "decisions": [
            (model._meta.verbose_name_plural, model.objects.all()) for model in decisions
        ],
    }
    return render(request, "reports/reference.html", context)
