"""The steps of CII and the EU ETS, laid out like FuelEU's."""

from collections.abc import Iterator

from fueleu.rules.cii.assessment import Cii
from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.ets.assessment import Ets, ets_rules
from fueleu.web.templatetags.figures import exact, number, percent
from reports.presentation.fueleu_steps import OVER, TIMES, Step

G1, G2, G3, G4, G5 = (
    "G1, MEPC.352(78)",
    "G2, MEPC.353(78)",
    "G3, MEPC.400(83)",
    "G4, MEPC.354(78)",
    "G5, MEPC.355(78)",
)
UNIT = "g/capacity-nm"
GUIDANCE = "Commission Guidance Document 1, 5.2.1"


def cii_working(cii: Cii, year: int) -> Iterator[Step]:
    totals = cii.totals
    how = f"{number(totals.fuel_t, 3)} t of fuel, each {TIMES} its Cf"
    yield Step("CO2", how, number(totals.co2_t, 3), "t", G1)
    capacity = (
        f"{number(totals.work / totals.distance_nm)} {'DWT' if cii.indicator == 'AER' else 'GT'}"
    )
    how = f"{capacity} {TIMES} {number(totals.distance_nm, 1)} nm"
    yield Step("Transport work", how, number(totals.work), "capacity-nm", G1)
    title = f"Attained {cii.indicator}"
    yield Step(title, f"CO2 {OVER} transport work", number(cii.attained, 5), UNIT, G1, True)
    if corrections := list(_corrections(cii)):
        yield from corrections
        yield Step("Corrected", "The rating uses this", number(cii.corrected, 5), UNIT, G5, True)
    yield Step("Reference line", cii.cii_type.label, number(cii.reference, 5), UNIT, G2)
    if cii.required is not None:
        how = f"The reference less {exact(cii_rules().reduction.get(year))} %"
        yield Step(f"Required for {year}", how, number(cii.required, 5), UNIT, G3)
        how = ", ".join(
            f"{a} to {number(b, 3)}" for a, b in zip("ABCD", cii.boundaries, strict=True)
        )
        yield Step("Rating", how, cii.rating or "None", "", G4, is_result=True)
    for name, value in cii.trials:
        title, _, unit = name.partition(", ")
        yield Step(title, f"A trial indicator, in {unit}", number(value, 5), "", G1)


def _corrections(cii: Cii) -> Iterator[Step]:
    g5, totals = cii.corrections, cii.totals
    if g5.voyage_t or totals.adjusted_nm:
        how = f"Ice or danger; its {number(totals.adjusted_nm, 1)} nm come off too"
        yield Step("Voyage adjustment", how, number(-g5.voyage_t, 3), "t", G5)
    if g5.tanker_t:
        yield Step(
            "Shuttle or ship-to-ship", "(1 - AF) of that fuel", number(-g5.tanker_t, 3), "t", G5
        )
    for title, co2_t in (
        ("Reefers, cooling and electric pumps", totals.electrical_co2_t),
        ("Cargo heating and steam pumps", totals.boiler_co2_t),
        ("Engine-driven pumps", totals.pump_co2_t),
    ):
        if co2_t and g5.cargo_t:
            how = f"{number(co2_t, 3)} t {TIMES} {exact(g5.weight)}"
            yield Step(title, how, number(-co2_t * g5.weight, 3), "t", G5)
    if g5.capacity_factor != 1:
        yield Step("Capacity factors", "fi, fm, fc and fiVSE", exact(g5.capacity_factor), "", G5)


def ets_working(ets: Ets, year: int) -> Iterator[Step]:
    rules, gases = ets_rules(), ets.gases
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
    how = f"To surrender by 30 September {year + 1}"
    yield Step("Allowances", how, number(ets.allowances_t, 3), "t", "Directive 2003/87/EC", True)
