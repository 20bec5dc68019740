"""A file's sample as it stands, and the two things that change it: a draw and a check."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import transaction

from fueleu.accounts.models import User
from fueleu.rules.figures import ZERO
from fueleu.rules.materiality import Quantity
from reports.models import ItemCheck, SampleDraw, Submission, VerificationFile
from reports.models.audit_work import RiskArea, RiskLevel
from reports.verification import register
from reports.verification.files import work_on
from reports.verification.sample.drawing import draw, totals_of
from reports.verification.sample.items import Item, Kind, items_of
from reports.verification.signing import signed
from reports.verification.year_facts import YearFacts
from reports.workings import kept_for_submission

BY_HAND = "Checked besides the draw"
SIZES = {RiskLevel.LOW: 2, RiskLevel.MEDIUM: 4, RiskLevel.HIGH: 8}
AREAS = {
    Kind.VOYAGE: (RiskArea.VOYAGES, RiskArea.FUEL),
    Kind.STAY: (RiskArea.VOYAGES, RiskArea.FUEL),
    Kind.NOTE: (RiskArea.FUEL, RiskArea.FACTORS),
    Kind.CONNECTION: (RiskArea.SUBSTITUTES,),
}


@dataclass(frozen=True)
class Line:
    item: Item
    reason: str
    """Why it is in the sample. Empty if it is not."""
    check: ItemCheck | None
    has_changed: bool
    """It was checked in another version, where it was different."""

    @property
    def outcome(self) -> str:
        if self.check:
            return self.check.outcome
        return "Changed: check it again" if self.has_changed else "To check"


@dataclass(frozen=True)
class Covered:
    name: str
    whole: Decimal
    sampled: Decimal
    checked: Decimal

    @property
    def sampled_percent(self) -> Decimal:
        return self.sampled / self.whole * 100

    @property
    def checked_percent(self) -> Decimal:
        return self.checked / self.whole * 100


@dataclass(frozen=True)
class Sample:
    submission: Submission
    file: VerificationFile

    @cached_property
    def drawn(self) -> SampleDraw | None:
        return self.file.draws.first()

    @cached_property
    def population(self) -> list[Line]:
        """An item that was once checked stays in the sample, so no new draw can drop an error."""
        items = kept_for_submission(self.submission, "items", list[Item], self._items)
        reasons = draw(items, self.drawn.seed, self.drawn.sizes) if self.drawn else {}
        checks = {(check.item, check.digest): check for check in self.file.item_checks.all()}
        seen = {key for key, _ in checks}
        return [
            Line(
                item,
                reasons.get(item.key, BY_HAND if item.key in seen else ""),
                check := checks.get((item.key, item.digest)),
                has_changed=item.key in seen and not check,
            )
            for item in items
        ]

    def _items(self) -> list[Item]:
        return items_of(YearFacts(self.submission.inputs, self.submission.assessment))

    @property
    def lines(self) -> list[Line]:
        return [line for line in self.population if line.reason]

    @property
    def waiting(self) -> list[Line]:
        return [line for line in self.lines if not line.check]

    @property
    def coverage(self) -> list[Covered]:
        sampled = totals_of(line.item for line in self.lines)
        checked = totals_of(line.item for line in self.lines if line.check)
        return [
            Covered(name, whole, sampled.get(name, ZERO), checked.get(name, ZERO))
            for name, whole in totals_of(line.item for line in self.population).items()
        ]

    def line(self, key: str) -> Line | None:
        return next((line for line in self.population if line.item.key == key), None)

    def next_after(self, key: str) -> Line | None:
        """The next that waits, going round to any that were skipped."""
        index = [line.item.key for line in self.population].index(key)
        onward = self.population[index + 1 :] + self.population[:index]
        return next((line for line in onward if line.reason and not line.check), None)


def suggested_sizes(file: VerificationFile) -> dict[str, int]:
    highest = {rating.area: max(rating.levels.values()) for rating in file.risk_ratings.all()}
    return {
        kind.value: SIZES[max(highest.get(area, RiskLevel.MEDIUM) for area in areas)]
        for kind, areas in AREAS.items()
    }


@transaction.atomic
def draw_sample(
    submission: Submission, seed: str, sizes: Mapping[str, int] | None = None, *, by: User
) -> None:
    file = work_on(submission, by)
    if not file.risk_ratings.exists():
        raise ValidationError("Confirm the risk analysis first. The sample rests on it.")
    sizes = suggested_sizes(file) | dict(sizes or {})
    file.draws.create(seed=seed, sizes=sizes, **signed(submission, by))


@transaction.atomic
def check_item(
    submission: Submission, key: str, right: Mapping[Quantity, Decimal], note: str = "", *, by: User
) -> None:
    """With no right value that differs, the item agrees. The note stays in the verifier's file."""
    file = work_on(submission, by)
    if (line := Sample(submission, file).line(key)) is None:
        raise ValidationError("This version has no such item.")
    item, values = line.item, signed(submission, by, note)
    differences = {
        name.value: [f"{value.normalize():f}" for value in (reported, right[name])]
        for name, reported in item.amounts.items()
        if right.get(name, reported) != reported
    }
    _update_register(
        submission, item, line.check.differences if line.check else {}, differences, by
    )
    values |= {"label": item.label, "differences": differences}
    file.item_checks.update_or_create(item=key, digest=item.digest, defaults=values)


def _update_register(
    submission: Submission,
    item: Item,
    before: dict[str, list[str]],
    now: dict[str, list[str]],
    by: User,
) -> None:
    if before and before != now and not item.record:
        raise ValidationError("Its misstatement is in the register. Amend or withdraw it there.")
    for name in before.keys() - now.keys():
        register.withdraw_misstatement(submission, quantity=name, record=item.record, by=by)
    for name, (reported, right) in now.items():
        if before.get(name) != now[name]:
            register.record_misstatement(
                submission,
                quantity=name,
                reported=Decimal(reported),
                right=Decimal(right),
                record=item.record,
                description=f"{item.label}: the {Quantity(name).label.lower()} does not agree "
                "with its source.",
                by=by,
            )
