"""A ship-year's CII: attained, corrected, required and rated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import groupby

from fueleu.rules.cii import carbon, rating
from fueleu.rules.cii.carbon import Carbon
from fueleu.rules.cii.parameters import CiiRules
from fueleu.rules.cii.tally import Tallier, Tally, Totals
from fueleu.rules.figures import GRAMS_PER_TONNE, ONE, ZERO, fraction, grouped, hours
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.records import Particulars, ShipRecords, new_year
from fueleu.rules.vocabulary import CiiType, ShipType
from fueleu.rules.voyages.coverage import length_of
from fueleu.rules.voyages.hours import Cover
from fueleu.rules.voyages.year_log import YearLog

USUAL_TYPE = {
    ShipType.BULK_CARRIER: CiiType.BULK_CARRIER,
    ShipType.CHEMICAL_TANKER: CiiType.TANKER,
    ShipType.COMBINATION_CARRIER: CiiType.COMBINATION_CARRIER,
    ShipType.CONTAINER: CiiType.CONTAINER,
    ShipType.CONTAINER_RO_RO: CiiType.RO_RO_CARGO,
    ShipType.CRUISE: CiiType.CRUISE,
    ShipType.GAS_CARRIER: CiiType.GAS_CARRIER,
    ShipType.GENERAL_CARGO: CiiType.GENERAL_CARGO,
    ShipType.LNG_CARRIER: CiiType.LNG_CARRIER,
    ShipType.OIL_TANKER: CiiType.TANKER,
    ShipType.REFRIGERATED_CARGO: CiiType.REFRIGERATED_CARGO,
    ShipType.RO_PAX: CiiType.RO_RO_PASSENGER,
    ShipType.RO_RO: CiiType.RO_RO_CARGO,
    ShipType.VEHICLE_CARRIER: CiiType.VEHICLE_CARRIER,
}
LONGEST_GAP = timedelta(hours=3)
MOST_IN_SHORT_GAPS = timedelta(days=1)
SLACK_AT_YEAR_ENDS = timedelta(days=1)
POOR_LETTERS = ("D", "E")


@dataclass(frozen=True, slots=True)
class Corrections:
    """G5. Each term is in tonnes of CO2."""

    voyage_t: Decimal
    tanker_t: Decimal
    cargo_t: Decimal
    weight: Decimal
    capacity_factor: Decimal
    attained: Decimal | None


@dataclass(frozen=True, slots=True)
class FuelLine:
    carbon: Carbon
    consumers: str
    tonnes: Decimal


@dataclass(frozen=True, slots=True)
class Headroom:
    """What the rest of the year may burn for a C, if the ship sails as far a day as so far."""

    remaining_nm: Decimal
    allowed_t_per_nm: Decimal
    so_far_t_per_nm: Decimal


@dataclass(frozen=True, slots=True)
class Cii:
    cii_type: CiiType
    indicator: str
    capacity: int
    totals: Totals
    attained: Decimal
    corrections: Corrections
    corrected: Decimal
    reference: Decimal
    required: Decimal | None
    boundaries: tuple[Decimal, ...]
    is_partial: bool
    rating: str | None
    needs_corrective_action: bool
    trials: tuple[tuple[str, Decimal], ...]
    running: tuple[tuple[datetime, Decimal], ...]
    headroom: Headroom | None
    fuels: tuple[FuelLine, ...]
    not_under_way: tuple[FuelLine, ...]
    hours_under_way: Decimal
    carried_miles: tuple[tuple[str, Decimal], ...]

    @property
    def band(self) -> str | None:
        """Where the figure lies, whether or not it is complete enough to be rated."""
        return rating.letter(self.corrected, self.boundaries) if self.boundaries else None


def corrections(
    totals: Totals, year: int, deadweight: int, is_shuttle: bool, factor: Decimal, rules: CiiRules
) -> Corrections:
    g5 = rules.corrections
    weight = max(g5.first_weight - g5.yearly_fall * (year - rules.first_year), ZERO)
    base_t = totals.co2_t - totals.adjusted_co2_t if is_shuttle else totals.sts_co2_t
    share = max(1 - (g5.shuttle if is_shuttle else g5.sts).at(deadweight), ZERO) if base_t else ZERO
    tanker_t = share * base_t
    cargo_t = (
        ZERO if tanker_t else totals.electrical_co2_t + totals.boiler_co2_t + totals.pump_co2_t
    )
    co2_t = totals.co2_t - totals.adjusted_co2_t - tanker_t - weight * cargo_t
    work = factor * (totals.work - totals.adjusted_work)
    attained = max(co2_t, ZERO) * GRAMS_PER_TONNE / work if work else None
    return Corrections(totals.adjusted_co2_t, tanker_t, cargo_t, weight, factor, attained)


def _capacity_factor(records: ShipRecords, year: int, rules: CiiRules) -> Decimal:
    """fi and fm hold only with the ice class that earns them."""
    particulars, ice_class = records.particulars, records.plan_on(date(year, 12, 31)).ice_class
    fi = particulars.fi if ice_class else None
    fm = (
        particulars.fm
        if ice_class and ice_class not in rules.corrections.ice_classes_without_fm
        else None
    )
    return (fi or ONE) * (fm or ONE) * (particulars.fc or ONE) * (particulars.fivse or ONE)


def _note(code: str, message: str, severity: Severity = Severity.INFO) -> Finding:
    return Finding(f"cii-{code}", severity, f"CII: {message}")


def assess_cii(
    records: ShipRecords,
    year: int,
    rules: CiiRules,
    earlier_ratings: str = "",
    log: YearLog | None = None,
) -> tuple[Cii | None, list[Finding]]:
    particulars = records.particulars
    cii_type = particulars.cii_type or USUAL_TYPE.get(records.ship_type)
    if reason := _why_outside(records, year, cii_type, rules):
        return None, [_note("out-of-scope", f"it does not apply, because {reason}.")]
    assert cii_type
    by_gross_tonnage = rules.types[cii_type].by_gross_tonnage
    capacity = records.gross_tonnage if by_gross_tonnage else particulars.deadweight
    if not capacity:
        return None, [_note("no-deadweight", "give the ship's deadweight.", Severity.WARNING)]
    tally = Tallier(records, year, cii_type, capacity, rules).count()
    totals = tally.totals
    if not (totals.work and totals.fuel_t):
        return None, [_note("no-distance", f"it needs the fuel and the distance of {year}.")]

    is_shuttle = particulars.is_shuttle_tanker and cii_type is CiiType.TANKER
    factor = _capacity_factor(records, year, rules)

    def correct(so_far: Totals) -> Corrections:
        return corrections(so_far, year, capacity, is_shuttle, factor, rules)

    attained, g5 = totals.co2_t * GRAMS_PER_TONNE / totals.work, correct(totals)
    corrected = attained if g5.attained is None else g5.attained
    required = rating.required(cii_type, capacity, year, rules)
    limits = rating.boundaries(cii_type, capacity, required, rules) if required else ()
    missing_hours = _missing_hours(log or YearLog(records, year))
    extremes = _extremes(corrected, totals, factor, missing_hours, records, rules) if limits else ()
    letters = [rating.letter(value, limits) for value in extremes]
    best = letters[0] if letters else None
    certain = best if len(set(letters)) == 1 else None
    # A partial log earns no good rating, but does not hide a poor one from regulation 28.7.
    letter = certain if not missing_hours or certain in POOR_LETTERS else None
    running = ((at, correct(so_far).attained) for at, so_far in tally.months.values())
    result = Cii(
        cii_type,
        "cgDIST" if by_gross_tonnage else "AER",
        capacity,
        totals,
        attained,
        g5,
        corrected,
        rating.reference(cii_type, capacity, rules),
        required,
        limits,
        is_partial=bool(missing_hours),
        rating=letter,
        needs_corrective_action=rating.needs_corrective_action(
            earlier_ratings + (best or "-"), rules.d_years_for_corrective_action
        ),
        trials=tuple(_trials(tally, particulars)),
        running=tuple((at, value) for at, value in running if value is not None),
        headroom=None,
        fuels=tuple(FuelLine(*key, tonnes) for key, tonnes in tally.fuels.items()),
        not_under_way=tuple(FuelLine(key, "", t) for key, t in tally.not_under_way_t.items()),
        hours_under_way=tally.hours_under_way,
        carried_miles=tuple(tally.carried_miles.items()),
    )
    result = replace(result, headroom=_headroom(result, records, year))
    return result, [*tally.findings, *_doubts(result, missing_hours, letters, year, rules)]


def _why_outside(records: ShipRecords, year: int, cii_type: CiiType | None, rules: CiiRules) -> str:
    if year < rules.first_year:
        return f"ratings start in {rules.first_year}"
    if records.gross_tonnage < rules.from_gross_tonnage:
        return f"the ship is below {rules.from_gross_tonnage:,} GT"
    if records.exclusion and records.exclusion in rules.exclusions:
        return f'the ship is recorded as "{records.exclusion.label}"'
    return "" if cii_type else "the ship's type has no reference line. If it has, set its CII type"


def _missing_hours(log: YearLog) -> Decimal:
    """CII is worldwide and follows the ship, so only an idle or absent ship needs no log."""
    unknown = (Cover.MISSING, Cover.OUTSIDE_SCOPE, Cover.OTHER_COMPANY)
    year_ends = {new_year(log.year), new_year(log.year + 1)}
    missing = slivers = timedelta()
    for is_unknown, run in groupby(log.stretches, lambda one: one.cover in unknown):
        if is_unknown:
            gap = list(run)
            is_at_an_end = not year_ends.isdisjoint((gap[0].start, gap[-1].end))
            if length_of(gap) > (SLACK_AT_YEAR_ENDS if is_at_an_end else LONGEST_GAP):
                missing += length_of(gap)
            elif not is_at_an_end:
                slivers += length_of(gap)
    return hours(missing + (slivers if slivers > MOST_IN_SHORT_GAPS else timedelta()))


def _extremes(
    corrected: Decimal,
    totals: Totals,
    factor: Decimal,
    missing_hours: Decimal,
    records: ShipRecords,
    rules: CiiRules,
) -> tuple[Decimal, ...]:
    """The year's best and worst figure, however the missing hours were spent. Empty if unknown.

    At best the ship sailed flat out on no fuel. At worst it burnt all it could and lay still.
    """
    if not missing_hours:
        return corrected, corrected
    limits, work = rules.gap_limits, factor * (totals.work - totals.adjusted_work)
    if not (limits and work):
        return ()
    knots = limits.knots_of(records.ship_type)
    daily_t = limits.daily_t_of(records.ship_type, records.gross_tonnage)
    more_work = factor * totals.work / totals.distance_nm * knots * missing_hours
    more_co2_t = daily_t * missing_hours / 24 * max(fuel.cf for fuel in rules.fuels.values())
    return corrected * work / (work + more_work), corrected + more_co2_t * GRAMS_PER_TONNE / work


def _trials(tally: Tally, particulars: Particulars) -> Iterator[tuple[str, Decimal]]:
    """G1's voluntary indicators. Those that rest on cargo need it for the whole distance."""
    grams, distance_nm = tally.totals.co2_t * GRAMS_PER_TONNE, tally.totals.distance_nm
    if tally.laden_work and not tally.unknown_cargo_nm:
        yield "EEPI, g per laden capacity-mile", grams / tally.laden_work
        for unit, miles in tally.carried_miles.items():
            yield f"EEOI, g per {unit}-mile", grams / miles
    if particulars.lower_berths:
        yield "cbDIST, g per berth-mile", grams / (particulars.lower_berths * distance_nm)
    if particulars.lane_metres:
        yield "clDIST, g per lane-metre-mile", grams / (particulars.lane_metres * distance_nm)


def _headroom(cii: Cii, records: ShipRecords, year: int) -> Headroom | None:
    opens, closes = new_year(year), new_year(year + 1)
    entries = [entry for entry in records.entries if entry.end > opens and entry.start < closes]
    left = closes - max(entry.end for entry in entries)
    if not cii.boundaries or left <= SLACK_AT_YEAR_ENDS or not cii.totals.co2_t:
        return None
    totals, logged = cii.totals, sum((e.end - max(e.start, opens) for e in entries), timedelta())
    remaining_nm = totals.distance_nm * fraction(left, logged)
    factor, highest_c = cii.corrections.capacity_factor, cii.boundaries[2]
    work_done, work_left = totals.work - totals.adjusted_work, cii.capacity * remaining_nm
    allowed_g = factor * (highest_c * (work_done + work_left) - cii.corrected * work_done)
    allowed_t = allowed_g / GRAMS_PER_TONNE * totals.fuel_t / totals.co2_t
    return Headroom(remaining_nm, allowed_t / remaining_nm, totals.fuel_t / totals.distance_nm)


def _partial(cii: Cii, missing_hours: Decimal, letters: Sequence[str], year: int) -> Finding:
    text = f"the log misses {grouped(missing_hours)} hours of {year}, so the figure is partial"
    text += "." if cii.rating else " and is not rated."
    if len(set(letters)) == 1:
        text += f" Whatever the ship did in those hours, the letter is {letters[0]}."
    elif letters and letters[0] in POOR_LETTERS:
        text += f" Whatever the ship did in those hours, the letter is {letters[0]} at best."
    return _note("partial", text)


def _doubts(
    cii: Cii, missing_hours: Decimal, letters: Sequence[str], year: int, rules: CiiRules
) -> Iterator[Finding]:
    if missing_hours:
        yield _partial(cii, missing_hours, letters, year)
    if cii.required is None:
        yield _note(
            "no-reduction", f"IMO has set no reduction factor for {year}, so there is no rating."
        )
    if cii.needs_corrective_action:
        d_years = rules.d_years_for_corrective_action
        nth = {2: "second", 3: "third"}.get(d_years, f"{d_years}th")
        text = f"an E, or a {nth} D running, needs a corrective action plan in SEEMP Part III."
        yield _note("corrective-action", text, Severity.WARNING)
    bases = {line.carbon.basis: line.carbon.name for line in cii.fuels}
    if carbon.HIGHEST in bases:
        text = (
            f"{bases[carbon.HIGHEST]} has no IMO factor. On its delivery note, give a biofuel's "
            "certified intensity, or another fuel's factor from the supplier."
        )
        yield _note("factor-missing", text, Severity.WARNING)
    if carbon.FROM_E in bases:
        yield _note(
            "biofuel-e", "a biofuel has no IMO intensity, so its certified E value is used."
        )
    if year >= rules.biofuel.revised_from_year and bases.keys() & {carbon.FROM_E, carbon.CERTIFIED}:
        text = "biofuels follow MEPC.1/Circ.905 as first issued. Check them against its revision."
        yield _note("biofuel-rule-revised", text, Severity.WARNING)
