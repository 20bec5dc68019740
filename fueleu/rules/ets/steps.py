"""The steps from emissions to EU ETS allowances."""

from collections.abc import Iterator

from fueleu.rules.ets.assessment import Ets, ets_rules
from fueleu.rules.steps import TIMES, Step, number, percent

GUIDANCE = "Commission Guidance Document 1, 5.2.1"


def ets_working(ets: Ets, year: int) -> Iterator[Step]:
    rules, gases = ets_rules(year), ets.gases
    how = f"CO2 only, until {rules.other_gases_from_year}"
    if year >= rules.other_gases_from_year:
        how = (
            f"{number(gases.co2, 3)} t CO2 + {rules.gwp_ch4} {TIMES} {number(gases.ch4, 3)} t CH4 "
            f"+ {rules.gwp_n2o} {TIMES} {number(gases.n2o, 3)} t N2O"
        )
    yield Step(
        "Emissions on EEA legs",
        how,
        number(ets.covered_t, 3),
        "t",
        "Regulation (EU) 2015/757, Annex I",
    )
    before = ets.covered_t
    for title, how, after, source in (
        ("Zero-rated fuel", "The CO2 of fuel with a proof", ets.after_zero_rating_t, GUIDANCE),
        ("Shares", "Half of each voyage to or from the EEA", ets.after_shares_t, GUIDANCE),
        (
            "Exempt routes",
            "With their port stays",
            ets.after_derogations_t,
            "Article 12(3-b) to (3-d)",
        ),
        ("Ice class", percent(rules.ice_deduction), ets.after_ice_t, "Article 12(3-e)"),
        ("Phase-in", f"{percent(ets.phase_in)} is due for {year}", ets.allowances_t, "Article 3gb"),
    ):
        if round(after - before, 6):
            yield Step(title, how, number(after - before, 3), "t", source)
        before = after
    due = rules.surrender.of(year)
    how = f"To surrender by {due.day} {due:%B %Y}"
    yield Step("Allowances", how, number(ets.allowances_t, 3), "t", "Directive 2003/87/EC", True)
