"""The figures of the IMO DCS summary, which its document and the Excel listings share."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from fueleu.rules.assessment import Assessment
from fueleu.rules.cii.carbon import HIGHEST, Carbon
from fueleu.rules.dcs.summary import Consumers, Load, Sums, loads_of, summary_of
from fueleu.rules.dcs.under_way import FURTHEST_OFF_PASSAGE_NM
from fueleu.rules.figures import grouped, plain
from fueleu.rules.inputs import Inputs
from fueleu.rules.totals import totals_of
from fueleu.rules.voyages.coverage import Coverage, coverage_of
from fueleu.rules.voyages.hours import Cover
from reports.filings.document import (
    NOT_APPLICABLE,
    Cell,
    Entry,
    Legs,
    Note,
    Part,
    Value,
    figure,
    item,
    leg,
    missing,
    part,
    table,
)

SECONDARY = "Field from a secondary source"
UNCONFIRMED = "Field unconfirmed"
NOT_THE_COMPANYS = (Cover.OTHER_COMPANY, Cover.OUTSIDE_LIFE)
NO_SPLIT = "The log's sea passages or port stays, to tell the fuel burnt while not under way"
NO_CONSUMER = "The consumer of each fuel line in the log"
LOAD_NAMES = {Load.TONNES: "cargo", Load.TEU: "containers (TEU)", Load.PASSENGERS: "passengers"}


def fuel_label(fuel: Carbon) -> str:
    """Two batches of one biofuel can differ in their factor."""
    return f"{fuel.name}, Cf {plain(round(fuel.cf, 6))}"


class DcsFigures:
    def __init__(self, inputs: Inputs, assessment: Assessment, cii_path: str = "") -> None:
        self.inputs, self.assessment, self.cii_path = inputs, assessment, cii_path
        self.summary = summary_of(inputs)
        self.year = self.summary.year
        self.loads = loads_of(inputs.records.ship_type)
        self.coverage: Coverage = assessment.coverage or coverage_of(
            inputs.records, inputs.year, inputs.rules.scope
        )

    def parts(self) -> Iterator[Part]:
        yield part("2. Period and activity", self._activity())
        yield part("3. Fuel", self._fuel())
        yield part("4. Carbon intensity", self._carbon_intensity())
        if own := self.summary.since_handover:
            yield part("5. The company's own part of the year", self._own_part(own))

    def under_way_note(self) -> str:
        by_distance = "an entry that has distance counts as under way"
        by_hours = "for the hours under way that it states, or else for its hours not at anchor"
        if not self.summary.is_split:
            return f"In {self.inputs.year}, {by_distance}, {by_hours}."
        rule = (
            "Under way runs from full ahead on passage to the end of the sea passage "
            "(MEPC.401(83); secondary source)."
        )
        if not self.summary.tells_under_way:
            return (
                f"{rule} The log has no such events and every entry has distance, so the split is "
                f"lacking. The hours under way are APPROXIMATED: {by_distance}, {by_hours}."
            )
        if not self.year.approximated_hours:
            return f"{rule} It is taken from the log's events." if self.summary.has_events else rule
        why = "The log has no such events"
        if self.summary.has_events:
            why = (
                "It is taken from the log's events, except where one is missing: they do not "
                "alternate, a passage spans a stop, a voyage has none, or the ship sails over "
                f"{FURTHEST_OFF_PASSAGE_NM} nm between passages"
            )
        return (
            f"{rule} {why}. So {grouped(self.year.approximated_hours)} h are APPROXIMATED: "
            f"{by_distance}, with all its fuel, and {by_hours}. That takes in manoeuvring, and so "
            "tends to understate the fuel burnt while not under way."
        )

    def legs(self, path_of: Callable[[datetime], str]) -> Legs:
        fuels, is_split = self.year.fuels, self.summary.is_split

        def amounts(sums: Sums) -> dict[str, Decimal]:
            found = {"Distance (nm)": sums.distance_nm, "Hours under way": sums.under_way_hours}
            found |= {f"{fuel_label(fuel)} (t)": sums.tonnes(fuel) for fuel in fuels}
            if is_split:
                found["Fuel not under way (t)"] = sums.tonnes(under_way=False)
                found["Hours approximated"] = sums.approximated_hours
                found |= {load.label: sums.work[load] for load in self.loads}
            return found

        rows = (
            leg(
                self._lines_of(one),
                [one.title, one.start, one.end, *map(figure, amounts(one).values())],
                path_of(one.start),
            )
            for one in self.summary.legs
        )
        return Legs(("Leg", "From (UTC)", "To (UTC)", *amounts(self.year)), tuple(rows))

    def _lines_of(self, one: Sums) -> Iterator[str]:
        own = self.summary.since_handover
        amounts = {
            "2.3": one.distance_nm,
            "2.4": one.under_way_hours,
            "2.5": one.under_way_nm,
            "2.7": any(one.work[load] for load in self.loads),
            "2.8": one.laden_nm,
            "3.1": one.tonnes(),
            "3.3": one.tonnes(under_way=False),
            "5": own and one.start >= own.start,
        }
        return (line for line, amount in amounts.items() if amount)

    def _activity(self) -> Iterator[Entry]:
        year = self.year
        held = [one for one in self.coverage.stretches if one.cover not in NOT_THE_COMPANYS]
        start, end = (held[0].start, held[-1].end) if held else (year.start, year.end)
        yield item("2.1", "First day", start.date(), note=SECONDARY)
        yield item("2.2", "Last day", (end - timedelta.resolution).date(), note=SECONDARY)
        yield item("2.3", "Distance", figure(year.distance_nm, 1, line="2.3"), "nm", SECONDARY)
        under_way = figure(year.under_way_hours, 1, line="2.4")
        yield item("2.4", "Hours under way", under_way, "h", self._under_way_mark(SECONDARY))
        if not self.summary.is_split:
            return
        distance = figure(year.under_way_nm, 1, line="2.5")
        yield item("2.5", "Distance under way", distance, "nm", self._under_way_mark("Part of 2.3"))
        kwh = totals_of(self.inputs.records, self.inputs.year).shore_power_kwh
        yield item("2.6", "Shore power", figure(kwh, 0), "kWh", SECONDARY)
        for load in self.loads:
            yield self._transport_work(load)
        is_known = any(not year.unknown_load_nm[load] for load in Load)
        laden = figure(year.laden_nm, 1, line="2.8") if is_known else Cell("Not given")
        yield item("2.8", "Laden distance (voluntary)", laden, "nm", SECONDARY)

    def _under_way_mark(self, note: str) -> str:
        is_approximated = self.summary.is_split and self.year.approximated_hours
        return f"Approximated. {note}" if is_approximated else note

    def _transport_work(self, load: Load) -> Entry:
        label, work = f"Transport work in {load.label}", self.year.work[load]
        if unknown_nm := self.year.unknown_load_nm[load]:
            lack = missing(
                f"The {LOAD_NAMES[load]} on board for {grouped(unknown_nm)} nm of the log"
            )
            known = f"The rest of the log gives {grouped(work)}. " if work else ""
            return item("2.7", label, lack, note=known + SECONDARY)
        return item("2.7", label, figure(work, 0, line="2.7"), load.label, SECONDARY)

    def _fuel(self) -> Iterator[Entry]:
        year = self.year
        rows = (
            (fuel.name, figure(year.tonnes(fuel), line="3.1"), *_factor(fuel))
            for fuel in year.fuels
        )
        columns = ("Fuel", "Tonnes", "Cf (t CO2 per t)", "Source of Cf")
        yield table("3.1", "Fuel by type", columns, rows, note=SECONDARY)
        if not self.summary.is_split:
            return
        yield _by_consumer("3.2", "Fuel by consumer (t)", year, "3.1", SECONDARY)
        if self.summary.tells_under_way:
            title, note = "Of which not under way (t)", self._under_way_mark(SECONDARY)
            yield _by_consumer("3.3", title, year, "3.3", note, under_way=False)
        else:
            yield item("3.3", "Of which not under way (t)", missing(NO_SPLIT), note=SECONDARY)
        if unsplit_t := year.tonnes(consumers=Consumers.NOT_STATED):
            note = f"The log names none for {grouped(unsplit_t, 3)} t."
            yield item("3.2", "Consumers of the rest", missing(NO_CONSUMER), note=note)

    def _carbon_intensity(self) -> Iterator[Entry]:
        cii, path = self.assessment.cii, self.cii_path
        if cii is None:
            yield self._without_cii()
            return
        unit = "g CO2 per capacity-mile"
        partial = "From part of the year. " if cii.is_partial else ""
        yield item("4.1", "Indicator", cii.indicator, note=UNCONFIRMED)
        required = figure(cii.required, path=path)
        yield item("4.2", "Required CII", required, unit, UNCONFIRMED)
        attained, corrected = figure(cii.attained, path=path), figure(cii.corrected, path=path)
        yield item("4.3", "Attained CII before corrections", attained, unit, partial + SECONDARY)
        yield item("4.4", "Attained CII after corrections", corrected, unit, partial + UNCONFIRMED)
        yield item("4.5", "Rating", cii.rating or "Not rated", note=partial + UNCONFIRMED)
        for name, value in cii.trials:
            yield item("4.6", f"{name} (voluntary)", figure(value, path=path), note=SECONDARY)

    def _without_cii(self) -> Entry:
        found = (one for one in self.assessment.findings if one.code.startswith("cii-"))
        finding = next(found, None)
        if finding and finding.code != "cii-out-of-scope":
            return item("4.3", "Attained CII", missing(finding.message, self.cii_path))
        return item("4.3", "Attained CII", NOT_APPLICABLE, note=finding.message if finding else "")

    def _own_part(self, own: Sums) -> Iterator[Entry]:
        yield Note(
            "The company that handed the ship over reports the time before (regulation 27). "
            "Parts 2 to 4 are for the whole year."
        )
        yield item("5.1", "First day", own.start.date())
        yield item("5.2", "Distance", figure(own.distance_nm, 1, line="5"), "nm")
        yield item("5.3", "Hours under way", figure(own.under_way_hours, 1, line="5"), "h")
        yield _by_consumer("5.4", "Fuel (t)", own, "5", "")
        if self.summary.is_split and self.summary.tells_under_way:
            title, note = "Of which not under way (t)", self._under_way_mark("")
            yield _by_consumer("5.5", title, own, "5", note, under_way=False)


def _factor(fuel: Carbon) -> tuple[Value, Value]:
    if fuel.basis == HIGHEST:
        return missing(f"The carbon factor of {fuel.name}, on its delivery note"), fuel.basis
    return figure(fuel.cf), fuel.basis


def _by_consumer(
    number: str, title: str, sums: Sums, line: str, note: str, *, under_way: bool | None = None
) -> Entry:
    groups = [
        group
        for group in Consumers
        if group is not Consumers.NOT_STATED or sums.tonnes(consumers=group)
    ]
    rows: Iterator[list[Value]] = (
        [
            fuel_label(fuel),
            *(figure(sums.tonnes(fuel, group, under_way=under_way)) for group in groups),
            figure(sums.tonnes(fuel, under_way=under_way), line=line),
        ]
        for fuel in sums.fuels
    )
    return table(number, title, ("Fuel", *(one.label for one in groups), "All"), rows, note=note)
