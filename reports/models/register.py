"""What a verifier has found, which the company sees and answers: Regulation (EU) 2024/2027."""

from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fueleu.accounts.models import Company, Verifier
from fueleu.rules.materiality import Quantity, Weighing, weighings
from fueleu.web.documents import DocumentField
from fueleu.web.fields import DayField, OptionalQuantity, plausible_year
from fueleu.web.scoping import Scoped
from reports.models.monitoring import PlanVersion
from reports.models.year import ShipYear
from ships.models import Ship


class RegisterEntry(Scoped):
    """On a year's report, or on a version of the monitoring plan."""

    class Kind(models.TextChoices):
        MISSTATEMENT = "misstatement"
        NON_CONFORMITY = "non-conformity", "Non-conformity"
        RECOMMENDATION = "recommendation"

    class State(models.TextChoices):
        OPEN = "open"
        CORRECTED = "corrected"
        LEFT = "left", "Left uncorrected"
        WITHDRAWN = "withdrawn"

    company = models.ForeignKey(Company, models.PROTECT, editable=False)
    verifier = models.ForeignKey(Verifier, models.PROTECT, editable=False)
    ship = models.ForeignKey(Ship, models.PROTECT, editable=False)
    ship_year = models.ForeignKey(ShipYear, models.PROTECT, null=True, editable=False)
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, null=True, editable=False)
    version = models.PositiveSmallIntegerField("found in version", editable=False)
    kind = models.CharField(max_length=20, choices=Kind)
    description = models.TextField(max_length=5000)
    element = models.CharField(
        "element concerned",
        max_length=300,
        help_text="The part of the report or of the monitoring plan, or the legal requirement.",
    )
    record = models.CharField(max_length=40, blank=True, help_text='As "kind/id".')
    quantity = models.CharField(
        max_length=20,
        blank=True,
        choices=[(one.value, f"{one.label} ({one.unit})") for one in Quantity],
    )
    reported = OptionalQuantity("reported value", null=True, blank=True)
    right = OptionalQuantity("right value", null=True, blank=True)
    material_because = models.TextField(
        "why it is material whatever its size", max_length=5000, blank=True
    )
    due_on = DayField("deadline", validators=[plausible_year])
    raised_by = models.CharField(max_length=254, editable=False)
    raised_at = models.DateTimeField("raised (UTC)", auto_now_add=True)
    is_answered = models.BooleanField(
        default=False, help_text="Whether the company has answered since it was last asked."
    )
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    closing_note = models.TextField(max_length=5000, blank=True)
    closed_by = models.CharField(max_length=254, blank=True)
    closed_at = models.DateTimeField("closed (UTC)", null=True, blank=True)
    followed_up_in = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="The year whose verification closed this recommendation."
    )

    class Meta:
        ordering = ["id"]
        default_related_name = "register_entries"
        verbose_name_plural = "register entries"
        constraints = [
            models.CheckConstraint(
                condition=models.Q(ship_year=None) ^ models.Q(plan_version=None),
                name="entry_on_a_year_or_a_plan",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} in {self.element}"

    def get_absolute_url(self) -> str:
        if self.ship_year:
            page = reverse("ship-year-review", args=[self.ship_id, self.ship_year.year])
        else:
            page = reverse("monitoring-plan-version", args=[self.plan_version_id])
        return f"{page}#entry-{self.pk}"

    @property
    def is_recommendation(self) -> bool:
        return self.kind == self.Kind.RECOMMENDATION

    @property
    def is_open(self) -> bool:
        """A recommendation stays open until a later year's verification follows it up."""
        return self.state == self.State.OPEN

    @property
    def is_uncorrected(self) -> bool:
        return not self.is_recommendation and self.state in (self.State.OPEN, self.State.LEFT)

    @property
    def is_overdue(self) -> bool:
        return self.is_open and not self.is_answered and self.due_on < timezone.now().date()

    @property
    def status(self) -> str:
        if self.is_open:
            return "Answered" if self.is_answered else "Overdue" if self.is_overdue else "Open"
        if self.is_recommendation and self.state != self.State.WITHDRAWN:
            return "Implemented" if self.state == self.State.CORRECTED else "Not implemented"
        return self.get_state_display()

    @property
    def error(self) -> Decimal:
        return (self.right or Decimal(0)) - (self.reported or Decimal(0))

    @property
    def size(self) -> str:
        if not self.quantity or self.reported is None or self.right is None:
            return ""
        quantity = Quantity(self.quantity)
        return (
            f"{quantity.label} is {'under' if self.error > 0 else 'over'}stated by "
            f"{quantity.amount(abs(self.error))}: reported as {quantity.amount(self.reported)}, "
            f"and rightly {quantity.amount(self.right)}."
        )

    @property
    def weighing(self) -> Weighing | None:
        """This verifier's uncorrected errors in the same total, against the latest version."""
        if not (self.quantity and self.ship_year):
            return None
        errors = (
            (one.quantity, one.error)
            for one in self.ship_year.register_entries.all()
            if one.verifier_id == self.verifier_id and one.is_uncorrected
        )
        latest = self.ship_year.submissions.all()[0]
        return weighings(latest.assessment, errors)[Quantity(self.quantity)]

    @property
    def is_material(self) -> bool:
        """Alone or with others, or by the verifier's judgement: Article 20(5) to (7)."""
        if not self.is_uncorrected:
            return False
        return bool(self.material_because or ((sums := self.weighing) and sums.is_material))

    @property
    def materiality(self) -> str:
        if not (self.is_uncorrected and self.ship_year_id):
            return ""
        if self.material_because:
            return f"It is material in the verifier's judgement: {_sentence(self.material_because)}"
        if weighing := self.weighing:
            return f"It is {'' if weighing.is_material else 'not '}material: {weighing.in_words}."
        return "It is not material: the verifier has found no effect on a reported total."

    @property
    def in_words(self) -> str:
        """For the verification report: Article 23(4)."""
        parts = [f"{self}: {_sentence(self.description)}", self.size, self.materiality]
        if self.state == self.State.LEFT and not self.is_recommendation:
            parts.append(f"It was left uncorrected. Its cause: {_sentence(self.closing_note)}")
        elif self.state == self.State.WITHDRAWN or not (self.is_open or self.is_recommendation):
            parts += [f"It was {self.state}.", self.closing_note and _sentence(self.closing_note)]
        return " ".join(filter(None, parts))


class RegisterAnswer(Scoped):
    company_path = "entry__company"

    entry = models.ForeignKey(RegisterEntry, models.CASCADE, related_name="answers")
    text = models.TextField(max_length=5000)
    document = DocumentField(blank=True)
    answered_by = models.CharField(max_length=254)
    answered_at = models.DateTimeField("answered (UTC)", auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Answer of {self.answered_by}"


def _sentence(text: str) -> str:
    return text if text.endswith((".", "!", "?")) else f"{text}."
