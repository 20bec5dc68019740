"""Keeps a refused form's files for their sender, because a browser cannot fill them in again.

The page offers each as a ticked box. One that comes back ticked is checked like a new upload.
"""

from datetime import timedelta
from typing import Any

from django.core.files import File
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db.models import QuerySet, Sum
from django.http import HttpRequest
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from fueleu.web.models import KeptUpload

KEPT_FOR = timedelta(hours=12)
MOST_MB_FOR_A_USER = 200
BOX_PREFIX = "kept-"


class Uploads(MultiValueDict[str, UploadedFile]):
    """A form's `files`: those kept from its last attempt, then the new ones."""

    def __init__(self, request: HttpRequest) -> None:
        super().__init__()
        self.user: Any = request.user
        self.lost: set[str] = set()
        """The fields whose kept file has expired, with no new one in its place."""
        self._rows: dict[UploadedFile, KeptUpload] = {}
        for name, ids in _ticked(request).items():
            new_names = {upload.name for upload in request.FILES.getlist(name)}
            rows = [row for row in _own(request, ids) if row.file.storage.exists(row.file.name)]
            if len(rows) < len(set(ids)) and not new_names:
                self.lost.add(name)
            for row in rows:
                if row.name not in new_names:
                    self.appendlist(name, self._restored(row))
        for name, uploads in request.FILES.lists():
            self.setlistdefault(name).extend(uploads)

    def __bool__(self) -> bool:
        """A formset swaps empty `files` for a plain dict."""
        return True

    def _restored(self, row: KeptUpload) -> UploadedFile:
        with row.file.open() as file:
            upload = SimpleUploadedFile(row.name, file.read())
        self._rows[upload] = row
        return upload

    def keep(self, upload: UploadedFile) -> KeptUpload | None:
        """None if its sender has too much kept already."""
        if upload not in self._rows:
            forget_expired_uploads()
            own = KeptUpload.objects.filter(user=self.user)
            size = upload.size or 0
            if size + own.aggregate(sum=Sum("size", default=0))["sum"] > MOST_MB_FOR_A_USER * 2**20:
                return None
            # Wrapped, so that the storage copies it: a refused write may have moved its file.
            file = File(upload, upload.name)
            self._rows[upload] = own.create(user=self.user, name=str(upload), size=size, file=file)
        return self._rows[upload]


def _ticked(request: HttpRequest) -> dict[str, list[str]]:
    boxes = (pair for pair in request.POST.lists() if pair[0].startswith(BOX_PREFIX))
    return {name.removeprefix(BOX_PREFIX): ids for name, ids in boxes}


def _own(request: HttpRequest, ids: list[str]) -> QuerySet[KeptUpload]:
    numbers = [pk for pk in ids if pk.isdecimal() and len(pk) < 19]
    unexpired = KeptUpload.objects.filter(at__gte=timezone.now() - KEPT_FOR)
    return unexpired.filter(user=request.user.pk, pk__in=numbers).order_by("pk")


def forget_used_uploads(request: HttpRequest) -> None:
    """Call it when the form has been accepted."""
    for ids in _ticked(request).values():
        _forget(_own(request, ids))


def forget_expired_uploads() -> None:
    _forget(KeptUpload.objects.filter(at__lt=timezone.now() - KEPT_FOR))


def _forget(rows: QuerySet[KeptUpload]) -> None:
    for row in rows:
        row.file.delete(save=False)
        row.delete()
