from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from fueleu.accounts.models import Company
from fueleu.rules.parameters import RuleSet
from fueleu.rules.rulesets import rule_set
from fueleu.web.fields import DayField
from fueleu.web.scoping import Scoped
from ships.models import Ship


class Handover(Scoped):
    class State(models.TextChoices):
        OFFERED = "offered"
        DONE = "done", "Confirmed by both"
        CANCELLED = "cancelled"

    company_path = "giver"
    also_seen_by = "taker"

    ship = models.ForeignKey(Ship, models.PROTECT, related_name="handovers")
    giver = models.ForeignKey(Company, models.PROTECT, related_name="+", verbose_name="from")
    taker = models.ForeignKey(Company, models.PROTECT, related_name="+", verbose_name="to")
    day = DayField("first day with the new company")
    state = models.CharField(max_length=10, choices=State, default=State.OFFERED)
    particulars = models.JSONField(
        default=dict,
        editable=False,
        encoder=DjangoJSONEncoder,
        help_text="The ship's as the outgoing company had them, for that company's filings.",
    )

    class Meta:
        ordering = ["-day", "-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["ship"], condition=models.Q(state="offered"), name="one_offer_a_ship"
            )
        ]

    def __str__(self) -> str:
        return f"Handover of {self.ship} to {self.taker} on {self.day}"

    @property
    def rule_set(self) -> RuleSet:
        """The outgoing company's."""
        return rule_set(self.giver.rules, self.day.year)

    @property
    def needs_partial_report(self) -> bool:
        """After a handover on 1 January, the outgoing company has no part of the year."""
        return self.state == self.State.DONE and (self.day.month, self.day.day) != (1, 1)
