"""Shore power and zero-emission technologies, held against their papers and the ship's plan."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from fueleu.rules.checks.stakes import Stakes
from fueleu.rules.figures import ZERO, grouped, moment, total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.calculation import Result, extra_cost_eur, figures_only
from fueleu.rules.fueleu_maritime.from_log import calculation_of, least_favourable_activity
from fueleu.rules.fueleu_maritime.shore_power import BerthCompliance, BerthJudge, Verdict, has_duty
from fueleu.rules.records import NO_PLAN, Paper, ShipRecords, ShoreConnection, Stop, new_year
from fueleu.rules.vocabulary import Ground, OpsEquipment, Review
from fueleu.rules.voyages.activity import Activity
from fueleu.rules.voyages.electricity import Electricity, electricity_of

GROUNDS_THAT_DENY_A_CONNECTION = (Ground.NO_CONNECTION, Ground.INCOMPATIBLE)
MOST_NAMED = 3


@dataclass(frozen=True)
class Reading:
    """The year on one account of its shore power."""

    stakes: Stakes
    activity: Activity
    records: ShipRecords
    electricity: Electricity

    @property
    def year(self) -> int:
        return self.stakes.calculation.year

    def without_power_at(self, stops: Iterable[Stop]) -> "Reading":
        return replace(self, electricity=self.electricity.without(stops))

    def without_certificates_at(self, stops: Collection[Stop]) -> "Reading":
        """The legs hold the stops, so they are made again."""
        kept = (replace(s, certificate=None) if s in stops else s for s in self.records.stops)
        records = replace(self.records, stops=tuple(kept))
        activity = least_favourable_activity(
            records, self.year, self.stakes.rules, self.electricity
        )
        return replace(self, records=records, activity=activity)

    def with_papers(self, notes: Iterable[ShoreConnection], paper: Paper) -> "Reading":
        ids = {note.id for note in notes}
        connections = tuple(
            replace(one, paper=paper) if one.id in ids else one for one in self.records.connections
        )
        records = replace(self.records, connections=connections)
        return replace(self, records=records, electricity=electricity_of(records, self.year))

    @cached_property
    def result(self) -> Result:
        rules, carried = self.stakes.rules, self.stakes.calculation.carried
        own = calculation_of(self.records, self.year, rules, self.activity, self.electricity)
        return figures_only(replace(own, carried=carried), rules)

    @cached_property
    def berth(self) -> BerthCompliance | None:
        """None where the duty of Article 6 is not in force."""
        rules = self.stakes.rules
        if self.year < rules.shore_power.from_year or not has_duty(self.records.ship_type, rules):
            return None
        judge = BerthJudge(self.records, self.electricity, rules, self.year)
        return judge.judge(self.activity.legs)

    @property
    def berth_penalty_eur(self) -> Decimal:
        return (self.berth and self.berth.penalty_eur) or ZERO

    def saving_eur(self, worse: "Reading") -> Decimal | None:
        """On the balance and on the penalty at berth together."""
        on_balance = extra_cost_eur(self.result, worse.result, self.stakes.rules) or ZERO
        return on_balance + max(worse.berth_penalty_eur - self.berth_penalty_eur, ZERO) or None

    @cached_property
    def stops(self) -> list[Stop]:
        """Those where shore power can earn something: in scope, or under the duty at berth."""
        calls = self.berth.calls if self.berth else ()
        covered = {call.record for call in calls if call.verdict is not Verdict.NOT_COVERED}
        return [
            judged.stop
            for part in self.activity.legs
            for judged in part.leg.stops
            if part.leg.share.eligible or f"stop/{judged.stop.id}" in covered
        ]

    @cached_property
    def powered_stops(self) -> list[Stop]:
        return [stop for stop in self.stops if self.electricity.at(stop).kwh]

    @cached_property
    def notes(self) -> list[ShoreConnection]:
        """Those of `stops` that reach into the year, each once."""
        opens, closes = new_year(self.year), new_year(self.year + 1)
        notes = {note.id: note for stop in self.stops for note in self.electricity.notes_at(stop)}
        return [note for note in notes.values() if note.start < closes and note.end > opens]

    def power_at(self, stops: Sequence[Stop]) -> str:
        kwh = total(self.electricity.at(stop).kwh for stop in stops)
        return f"{grouped(kwh)} kWh of shore power at {_named(stops)}"


def shore_power_doubts(
    stakes: Stakes, activity: Activity, electricity: Electricity
) -> Iterator[Finding]:
    """One finding for each kind of doubt, which opens the first record that has it."""
    now = Reading(stakes, activity, stakes.records, electricity)
    yield from _without_note(now)
    yield from _incomplete_notes(now)
    yield from _rejected_notes(now)
    yield from _without_equipment(now)
    yield from _beside_certificate(now)
    yield from _unproven_technologies(now)


def in_brief(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more


def _named(stops: Sequence[Stop]) -> str:
    return in_brief([f"{stop.place} on {moment(stop.start)}" for stop in stops])


def _named_notes(notes: Sequence[ShoreConnection]) -> str:
    return in_brief([f"{note.locode} from {moment(note.start)}" for note in notes])


def _without_note(now: Reading) -> Iterator[Finding]:
    if stops := [stop for stop in now.powered_stops if not now.electricity.notes_at(stop)]:
        yield Finding(
            "shore-power-without-note",
            Severity.BLOCKING,
            f"The log has {now.power_at(stops)}, with no electricity delivery note (Annex I). The "
            "figures include it, but the year cannot be submitted without the notes. "
            "Add them under Shore power, Complete the notes.",
            euros=now.saving_eur(now.without_power_at(stops)),
            record=f"stop/{stops[0].id}",
        )


def _incomplete_notes(now: Reading) -> Iterator[Finding]:
    papers = {note: note.paper for note in now.notes if note.paper and not note.is_rejected}
    if notes := [note for note, paper in papers.items() if paper.lacks]:
        lacking = dict.fromkeys(content for paper in papers.values() for content in paper.lacks)
        yield Finding(
            "shore-power-note-incomplete",
            Severity.BLOCKING,
            f"Electricity delivery notes are incomplete (Annex I): {_named_notes(notes)}. Missing: "
            f"{', '.join(lacking)}. The figures include this electricity, but the year cannot be "
            "submitted until the notes are complete. Add what is missing under Shore power, "
            "Complete the notes.",
            euros=now.saving_eur(now.with_papers(notes, Paper(review=Review.REJECTED))),
            record=f"connection/{notes[0].id}",
        )


def _rejected_notes(now: Reading) -> Iterator[Finding]:
    if notes := [note for note in now.notes if note.is_rejected]:
        yield Finding(
            "shore-power-note-rejected",
            Severity.WARNING,
            f"The verifier rejected electricity delivery notes: {_named_notes(notes)}. Their "
            f"{grouped(total(note.kwh for note in notes))} kWh and their hours do not count. A "
            "corrected note is reviewed afresh.",
            euros=now.with_papers(notes, Paper()).saving_eur(now),
            record=f"connection/{notes[0].id}",
        )


def _without_equipment(now: Reading) -> Iterator[Finding]:
    """A ship with no monitoring plan on record has not said that it has none."""
    last_day = date(now.year, 12, 31)
    plans = {
        stop: now.records.plan_on(min(stop.end.date(), last_day)) for stop in now.powered_stops
    }
    if stops := [
        stop
        for stop, plan in plans.items()
        if plan is not NO_PLAN and plan.ops_equipment is OpsEquipment.NONE
    ]:
        yield Finding(
            "shore-power-without-equipment",
            Severity.WARNING,
            f"The ship took {now.power_at(stops)}, but its monitoring plan shows no shore "
            "connection on board. The power counts. Correct the plan, or remove the power.",
            euros=now.saving_eur(now.without_power_at(stops)),
            record=f"plan/{plans[stops[0]].id}",
        )


def _beside_certificate(now: Reading) -> Iterator[Finding]:
    """Either may be the wrong one, so the dearer of the two is at stake."""
    denials = {
        stop: certificate
        for stop in now.powered_stops
        if (certificate := stop.certificate)
        and certificate.ground in GROUNDS_THAT_DENY_A_CONNECTION
        and certificate.review is not Review.REJECTED
    }
    if stops := list(denials):
        savings = (
            now.saving_eur(now.without_power_at(stops)),
            now.saving_eur(now.without_certificates_at(denials)),
        )
        yield Finding(
            "shore-power-beside-certificate",
            Severity.WARNING,
            f"The ship took {now.power_at(stops)}, where a certificate says that it could not "
            "connect. Both count. Remove the one that is wrong.",
            euros=max(filter(None, savings), default=None),
            record=f"certificate/{denials[stops[0]].id}",
        )


def _unproven_technologies(now: Reading) -> Iterator[Finding]:
    for technology in (one for one in now.records.installations if one.why_unproven):
        if stops := [stop for stop in now.stops if stop.technology_id == technology.id]:
            installations = tuple(
                replace(one, paper=Paper()) if one is technology else one
                for one in now.records.installations
            )
            proven = replace(now, records=replace(now.records, installations=installations))
            yield Finding(
                "technology-unproven",
                Severity.WARNING,
                f"The zero-emission technology used at {_named(stops)} does not count, because "
                f"{technology.why_unproven}. Attach one that proves its criteria (Annex III).",
                euros=proven.saving_eur(now),
                record=f"technology/{technology.id}",
            )
