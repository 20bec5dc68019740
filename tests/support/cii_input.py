"""Builds and assesses a ship-year for the tests of the CII."""

from dataclasses import replace
from decimal import Decimal

from fueleu.rules import records
from fueleu.rules.cii.assessment import assess_cii
from fueleu.rules.cii.parameters import cii_rules
from tests.support.rules_input import entry, line, ship

RULES = cii_rules()
FROM_2019 = replace(RULES, first_year=2019)


def doing(logged, **facts):
    numbers = {k: v if k in ("adjustment", "is_sts") else Decimal(v) for k, v in facts.items()}
    return replace(logged, operations=records.Operations(**numbers))


def year_of(*lines, nm=60_000, year=2025):
    return entry(f"{year}-01-01", f"{year + 1}-01-01", *lines or [line(5000)], distance_nm=nm)


def assessed(*entries, year=2025, rules=RULES, earlier="", facts=None, **more):
    particulars = records.Particulars(**{"deadweight": 50_000} | (facts or {}))
    return assess_cii(ship(entries=entries, particulars=particulars, **more), year, rules, earlier)


def cii(*entries, **how):
    return assessed(*entries, **how)[0]
