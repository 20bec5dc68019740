from uuid import uuid4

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


def kept_path(instance: models.Model, filename: str) -> str:
    return f"kept-uploads/{uuid4().hex}"


class KeptUpload(models.Model):
    """A file from a refused form, until its sender tries again. Nothing serves it."""

    # Outlives its user, so that its file is still deleted when it expires.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    file = models.FileField(upload_to=kept_path)
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name
