"""The steps from tonnes of fuel to the CII rating."""

from collections.abc import Iterator

from fueleu.rules.cii.assessment import Cii
from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.figures import plain
from fueleu.rules.steps import OVER, TIMES, Step, number

G1 = "G1, MEPC.352(78)"
G2 = "G2, MEPC.353(78)"
G3 = "G3, MEPC.400(83)"
G4 = "G4, MEPC.354(78)"
G5 = "G5, MEPC.355(78)"
UNIT = "g/capacity-nm"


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
        how = f"The reference less {plain(cii_rules(year).reduction[year])} %"
        yield Step(f"Required for {year}", how, number(cii.required, 5), UNIT, G3)
        how = ", ".join(
            f"{a} to {number(b, 3)}" for a, b in zip("ABCD", cii.boundaries, strict=True)
        )
        yield Step("Rating", how, cii.rating or "Not rated", "", G4, is_result=True)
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
            how = f"{number(co2_t, 3)} t {TIMES} {plain(g5.weight)}"
            yield Step(title, how, number(-co2_t * g5.weight, 3), "t", G5)
    if g5.capacity_factor != 1:
        yield Step("Capacity factors", "fi, fm, fc and fiVSE", plain(g5.capacity_factor), "", G5)
