"""The verifier's working papers: its risk analysis, its sample, and what it has checked."""

from django.db import models

from reports.models.verification import FilePart


class SignedPart(FilePart):
    by = models.CharField(max_length=254)
    at = models.DateTimeField("when (UTC)", auto_now=True)
    version = models.PositiveSmallIntegerField(help_text="Of the report that it was done on.")
    note = models.TextField(blank=True)

    class Meta:
        abstract = True


class RiskLevel(models.IntegerChoices):
    LOW = 1
    MEDIUM = 2
    HIGH = 3


class RiskArea(models.TextChoices):
    """Regulation (EU) 2024/2027, Article 13(3)."""

    VOYAGES = "voyages", "Voyage data"
    FUEL = "fuel", "Fuel consumption"
    FACTORS = "factors", "Emission factors"
    SUBSTITUTES = "substitutes", "Substitute sources of energy"
    AGGREGATION = "aggregation", "Aggregation of data"


class RiskRating(SignedPart):
    RISKS = ("inherent", "control", "detection")

    area = models.CharField(max_length=12, choices=RiskArea)
    inherent = models.PositiveSmallIntegerField(choices=RiskLevel)
    control = models.PositiveSmallIntegerField(choices=RiskLevel)
    detection = models.PositiveSmallIntegerField(choices=RiskLevel)
    signs = models.JSONField(default=list, help_text="What the data showed then, in words.")

    class Meta:
        ordering = ["id"]
        default_related_name = "risk_ratings"
        constraints = [models.UniqueConstraint("file", "area", name="one_rating_an_area")]

    def __str__(self) -> str:
        return self.get_area_display()

    @property
    def levels(self) -> dict[str, RiskLevel]:
        return {risk: RiskLevel(getattr(self, risk)) for risk in self.RISKS}


class SampleDraw(SignedPart):
    """The items follow from it and the report. The latest draw counts; the others are history."""

    seed = models.CharField(max_length=40)
    sizes = models.JSONField(help_text="How many to draw by lot, by kind of item.")

    class Meta:
        ordering = ["-id"]
        default_related_name = "draws"

    def __str__(self) -> str:
        return f"Sample {self.seed}"


class ItemCheck(SignedPart):
    item = models.CharField(max_length=60)
    label = models.TextField()
    digest = models.CharField(max_length=64, help_text="Of the item as it was checked.")
    differences = models.JSONField(
        default=dict, help_text="The reported and the right value, by quantity."
    )

    class Meta:
        ordering = ["id"]
        default_related_name = "item_checks"
        constraints = [models.UniqueConstraint("file", "item", "digest", name="one_check_an_item")]

    def __str__(self) -> str:
        return self.label

    @property
    def outcome(self) -> str:
        return "Differs" if self.differences else "Agrees"


class DataCheck(SignedPart):
    """The verifier's tick on one point of Article 16(2)."""

    point = models.CharField(max_length=1)
    computed = models.JSONField(help_text="What had been computed when it was ticked.")

    class Meta:
        ordering = ["point"]
        default_related_name = "data_checks"
        constraints = [models.UniqueConstraint("file", "point", name="one_tick_a_point")]

    def __str__(self) -> str:
        return f"Article 16(2)({self.point})"
