from django.conf import settings
from django.db import models


class Receipt(models.Model):
    """The answer to a bulk write, kept so that a retry gets it again and writes nothing."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    request_digest = models.CharField(max_length=64)
    answer = models.JSONField(null=True)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint("user", "key", name="one_receipt_a_key")]

    def __str__(self) -> str:
        return self.key
