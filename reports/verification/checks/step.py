from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fueleu.accounts.models import User
from fueleu.accounts.views import user_of
from fueleu.rules.regime_interface import Sheets
from fueleu.web.actions import Action
from fueleu.web.scoping import Access
from reports.models import DataCheck, Submission
from reports.verification.checks.points import POINTS, Computed, Point
from reports.verification.files import work_on
from reports.verification.provenance import Provenance
from reports.verification.signing import signed
from reports.verification.steps import Engagement, Step
from reports.workflow.notifications import required_text


@dataclass(frozen=True)
class Standing:
    point: Point
    computed: list[Computed]
    tick: DataCheck | None

    @property
    def texts(self) -> list[str]:
        return [one.text for one in self.computed]

    @property
    def is_ticked(self) -> bool:
        """A tick lapses when there is an exception that the verifier has not seen."""
        exceptions = {one.text for one in self.computed if not one.passes}
        return self.tick is not None and exceptions <= set(self.tick.computed)

    @property
    def is_done(self) -> bool:
        passes = all(one.passes for one in self.computed)
        return self.is_ticked or (passes and not self.point.by_hand)

    @property
    def state(self) -> str:
        if self.is_done:
            return "Ticked" if self.is_ticked else "Computed"
        return "Changed: tick it again" if self.tick else "To tick"


def standings(engagement: Engagement) -> list[Standing]:
    origin = Provenance(engagement.submission)
    ticks = {tick.point: tick for tick in engagement.file.data_checks.all()}
    return [Standing(one, list(one.compute(origin)), ticks.get(one.letter)) for one in POINTS]


@transaction.atomic
def tick(submission: Submission, letter: str, note: str, *, by: User) -> None:
    file = work_on(submission, by)
    if (point := next((one for one in POINTS if one.letter == letter), None)) is None:
        raise ValidationError("Article 16(2) has points (a) to (j).")
    values = signed(submission, by, required_text(note, "a note of what you did and found"))
    values["computed"] = [one.text for one in point.compute(Provenance(submission))]
    file.data_checks.update_or_create(point=letter, defaults=values)


class ChecksStep(Step):
    slug, title = "checks", "Checks"

    def actions(self, request: HttpRequest, engagement: Engagement) -> dict[str, Action]:
        def tick_and_go_on() -> HttpResponse:
            letter, note = request.POST.get("point", ""), request.POST.get("note", "")
            tick(engagement.submission, letter, note, by=user_of(request))
            return redirect(f"{self.url(engagement.submission)}?ticked={letter}")

        return {"tick": (tick_and_go_on, "")}

    def context(self, request: HttpRequest, engagement: Engagement) -> dict[str, Any]:
        points, last = standings(engagement), request.GET.get("ticked")
        waiting = [one for one in points if not one.is_done]
        sees_records = engagement.submission.allows(request.user, Access.VIEW)
        return {
            "standings": points,
            "waiting": waiting,
            "focused": next((one for one in waiting if last and one.point.letter > last), None),
            "imports": Provenance(engagement.submission).imports if sees_records else [],
        }

    def left_to_do(self, engagement: Engagement) -> list[str]:
        waiting = [f"({one.point.letter})" for one in standings(engagement) if not one.is_done]
        return [f"Checks of Article 16(2) still to tick: {', '.join(waiting)}."] if waiting else []

    def summary(self, engagement: Engagement) -> str:
        if self.left_to_do(engagement):
            return ""
        return "The reported data were checked on each of the ten points of Article 16(2)."

    def sheets(self, engagement: Engagement) -> Sheets:
        return {"Checks": list(_rows(engagement))}


def _rows(engagement: Engagement) -> Iterator[list[Any]]:
    yield ["Article 16(2)", "Check", "State", "Computed", "Note", "Version", "By"]
    for one in standings(engagement):
        ticked = [one.tick.note, one.tick.version, one.tick.by] if one.tick else []
        yield [f"({one.point.letter})", one.point.title, one.state, "\n".join(one.texts), *ticked]
