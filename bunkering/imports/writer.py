"""Writes all that the files say of one ship, in the order in which records depend on each other."""

from datetime import date, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError

from bunkering.imports.drafts import Draft, ShipDrafts
from bunkering.imports.journal import Journal, report
from bunkering.imports.log_writer import LogWriter
from bunkering.imports.readers.ship_list import ENGINES
from bunkering.imports.tally import Written, keep_latest, reconcile
from bunkering.models import Component, Debunkering, DeliveryNote, ShoreConnection
from fueleu.accounts.models import Company
from fueleu.rules.figures import moment, total
from fueleu.rules.rulesets import rule_set
from fueleu.web.writing import announce
from ships.models import (
    Absence,
    ExemptionCertificate,
    FuelConsumer,
    MonitoringPlan,
    OpeningPosition,
    OutsideTrade,
    Ship,
)
from ships.models.certificate import CLOCK_TOLERANCE
from ships.models.ship import HOW_TO_GET_A_NUMBER
from ships.services import usual_consumer

A_DAY = timedelta(days=1)
FURTHEST_CORRECTION = timedelta(days=45)


def filled(record: Any, draft: Draft) -> Any:
    for name, value in draft.values.items():
        setattr(record, name, value)
    return record


class ShipWriter:
    def __init__(self, company: Company, imo: str, drafts: ShipDrafts, journal: Journal) -> None:
        self.origin, self.drafts, self.journal = drafts.first_seen, drafts, journal
        self.company = company
        stored = Ship.objects.filter(imo=imo, released_at=None).first()
        self.ship = stored or Ship(company=company, imo=imo)
        self.written = Written()

    def write(self) -> None:
        writes_before = self.journal.writes
        if not self._write_ship():
            return
        for note in self.drafts.notes:
            if not note.is_replaced and note.values.get("number") not in self.drafts.faulty_notes:
                self._write_note(note)
        for debunkering in self.drafts.debunkerings:
            self._write_debunkering(debunkering)
        if self.drafts.entries or self.drafts.movements:
            log_writer = LogWriter(self.ship, self.drafts, self.journal)
            log_writer.write()
            self.written.log = log_writer.written
        for connection in self.drafts.connections:
            self._write_connection(connection)
        for certificate in self.drafts.certificates:
            self._write_certificate(certificate)
        self._write_absences()
        self._write_yearly(OpeningPosition, self.drafts.positions)
        self._write_yearly(OutsideTrade, self.drafts.trades)
        if self.origin.source.problems.errors:
            return
        if account := reconcile(self.ship, self.drafts, self.written):
            self.journal.accounts.append(account)
        if self.journal.writes > writes_before and not self.origin.source.problems.errors:
            self.journal.ship_ids.append(self.ship.pk)
            try:
                announce(self.ship)
            except ValidationError as error:
                self.origin.source.error(" ".join(error.messages))

    def _write_ship(self) -> bool:
        ship, listed = self.ship, self.drafts.particulars
        if ship.company_id != self.company.pk:
            taken = f"IMO {ship.imo} is registered to another company."
            self.origin.error("imo", f"{taken} {HOW_TO_GET_A_NUMBER}")
            return False
        if not listed:
            if ship.pk is None:
                message = f"There is no ship with IMO {ship.imo}. Import the ship list too."
                self.origin.error("imo", message)
            return ship.pk is not None
        draft = listed[0]
        for other in listed[1:]:
            if [d.values for d in (other, *other.parts)] != [
                d.values for d in (draft, *draft.parts)
            ]:
                other.origin.error("imo", f"{draft.origin} lists this ship differently.")
        is_new = ship.pk is None
        if self.drafts.is_faulty or not self.journal.write(filled(ship, draft), draft.origin):
            return False
        plan, *engines = draft.parts
        for role, engine in zip(ENGINES, engines, strict=True):
            self._write_engine(role, engine, is_new)
        if is_new:
            self.journal.write(usual_consumer(ship, FuelConsumer.Role.BOILER), draft.origin)
        if plan.values:
            self._write_plan(plan)
        return True

    def _write_engine(self, role: str, draft: Draft, ship_is_new: bool) -> None:
        if not (draft.values or ship_is_new):
            return
        current = list(self.ship.consumers.filter(role=role, valid_until=None))
        if len(current) > 1:
            draft.origin.warn(
                "", f"The ship has several of role {role}; they are left as they are."
            )
            return
        engine = current[0] if current else usual_consumer(self.ship, role)
        self.journal.write(filled(engine, draft), draft.origin)

    def _write_plan(self, draft: Draft) -> None:
        plans = self.ship.plans.all()
        if "valid_from" in draft.values:
            plans = plans.filter(valid_from=draft.values["valid_from"])
        first = MonitoringPlan(ship=self.ship, valid_from=date(rule_set().first_year, 1, 1))
        self.journal.write(filled(plans.first() or first, draft), draft.origin)

    def _write_note(self, draft: Draft) -> None:
        """A stored component keeps its proof, and whatever else the file does not give."""
        number = draft.values["number"]
        stored = self.ship.notes.filter(number__iexact=number).first()
        delivered = draft.values.get("delivered_at")
        if stored and delivered and abs(delivered - stored.delivered_at) > FURTHEST_CORRECTION:
            draft.origin.error(
                "number",
                f"The ship has a note with this number from {moment(stored.delivered_at)}. Give "
                "this one another number, or correct the date on that note's page.",
            )
            self.drafts.faulty_notes.add(number)
            return
        note = filled(stored or DeliveryNote(ship=self.ship), draft)
        unused, components, sound = note.stored_parts(), [], True
        before_t = total(part.mass_t for part in unused)
        for part in draft.parts:
            same = next((old for old in unused if old.fuel == part.values.get("fuel")), None)
            if same:
                unused.remove(same)
            component = filled(same or Component(note=note), part)
            components.append(component)
            try:
                component.full_clean(exclude=["note"])
            except ValidationError as error:
                report(error, part.origin)
                sound = False
        components.sort(key=lambda component: (component.pk is None, component.pk or 0))
        if sound and self.journal.write(note, draft.origin, components):
            self.written.add_note(note.pk, draft, before_t)
        else:
            self.drafts.faulty_notes.add(number)

    def _write_debunkering(self, draft: Draft) -> None:
        number = draft.values.pop("note")
        note = self.ship.notes.filter(number__iexact=number).first()
        if note is None:
            if number not in self.drafts.faulty_notes:
                draft.origin.error(
                    "note" if draft.values["blended_into"] else "mass_t",
                    f'This takes fuel from delivery note "{number}", which the ship does not have. '
                    "A negative mass is de-bunkering: name its delivery in Coming_From_BDN.",
                )
            return
        key = {name: draft.values[name] for name in ("at", "blended_into")}
        stored = note.debunkerings.filter(**key).first()
        record = filled(stored or Debunkering(ship=self.ship, note=note), draft)
        if self.journal.write(record, draft.origin):
            keep_latest(self.written.debunkerings, record.pk, draft)

    def _write_connection(self, draft: Draft) -> None:
        start = draft.values.get("start")
        if start and not draft.values.get("port"):
            stop = self.ship.stops.filter(arrival__lte=start).first()
            draft.values["port"] = stop.port if stop else ""
        stored = self._same_connection(start, draft.values.get("number")) if start else None
        connection = filled(stored or ShoreConnection(ship=self.ship), draft)
        if self.journal.write(connection, draft.origin):
            keep_latest(self.written.connections, connection.pk, draft)

    def _same_connection(self, start: datetime, number: str | None) -> ShoreConnection | None:
        """A note keeps its number when its time is corrected, but may cover several connections."""
        connections = self.ship.connections.all()
        if at_that_time := connections.filter(start=start).first():
            return at_that_time if not number or at_that_time.number in ("", number) else None
        listed = [
            draft.values["start"] for draft in self.drafts.connections if "start" in draft.values
        ]
        near = connections.filter(start__range=(start - A_DAY, start + A_DAY))
        return near.filter(number=number).exclude(start__in=listed).first() if number else None

    def _write_certificate(self, draft: Draft) -> None:
        arrival = draft.values.get("arrival")
        near = arrival and (arrival - CLOCK_TOLERANCE, arrival + CLOCK_TOLERANCE)
        if not (near and (stop := self.ship.stops.filter(arrival__range=near).first())):
            draft.origin.error("arrival", "The ship has no stop that began at this time.")
            return
        blank = ExemptionCertificate(
            ship=self.ship, stop=stop, **ExemptionCertificate.facts_of(stop)
        )
        stored = self.ship.certificates.filter(stop=stop).first()
        self.journal.write(filled(stored or blank, draft), draft.origin)

    def _write_absences(self) -> None:
        """A row corrects the stored period with its start, but never another row."""
        by_start: dict[datetime | None, object] = {}
        for draft in self.drafts.absences:
            start, reason, end = map(draft.values.get, ("start", "reason", "end"))
            if by_start.setdefault(start, (reason, end)) != (reason, end):
                draft.origin.error("start", "An earlier row gives another period with this start.")
                continue
            stored = self.ship.absences.filter(start=start).first()
            absence = filled(stored or Absence(ship=self.ship), draft)
            absence.end = end  # An empty end is an open one.
            self.journal.write(absence, draft.origin)

    def _write_yearly(self, model: Any, drafts: list[Draft]) -> None:
        """A row corrects the ship's stored record for its year, but never another row."""
        by_year: dict[int | None, Draft] = {}
        for draft in sorted(drafts, key=lambda draft: draft.values.get("year", 0)):
            year = draft.values.get("year")
            if (first := by_year.setdefault(year, draft)).values != draft.values:
                draft.origin.error("year", f"{first.origin} gives this year differently.")
                continue
            stored = model.objects.filter(ship=self.ship, year=year).first()
            self.journal.write(filled(stored or model(ship=self.ship), draft), draft.origin)
