"""A file's bytes, which can be read from the start any number of times without being held."""

import io
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from typing import IO

from django.db.models.fields.files import FieldFile

CHUNK_BYTES = 2**20


@dataclass(frozen=True, slots=True)
class Content:
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    size: int

    @classmethod
    def of(cls, content: "bytes | Content") -> "Content":
        if isinstance(content, Content):
            return content
        return cls(partial(io.BytesIO, content), len(content))

    @classmethod
    def stored(cls, file: FieldFile) -> "Content":
        return cls(partial(file.storage.open, str(file.name)), file.size)

    def start(self, length: int) -> bytes:
        with self.open() as stream:
            return stream.read(length)

    def whole(self) -> bytes:
        return self.start(self.size)

    def chunks(self) -> Iterator[bytes]:
        """Each ends with a line, unless that is very long."""
        with self.open() as stream:
            while chunk := stream.read(CHUNK_BYTES):
                yield chunk + stream.readline(CHUNK_BYTES)
