"""A temporary file for what an import has read and does not need yet."""

import io
import pickle
from array import array
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from tempfile import TemporaryFile
from typing import IO, Any, Generic, TypeVar

from django.conf import settings

from bunkering.imports.problems import Source

Item = TypeVar("Item")


class Spill(Generic[Item]):
    """Keeps items under keys. The file has no name, so it goes with the process that made it."""

    def __init__(self) -> None:
        self._offsets: dict[str, array[int]] = defaultdict(lambda: array("q"))
        self._sources: dict[int, Source] = {}

    @cached_property
    def _file(self) -> IO[bytes]:
        # The system's temporary folder is often kept in memory.
        return TemporaryFile(dir=settings.DATA_DIR)

    def put(self, key: str, item: Item) -> None:
        self._offsets[key].append(self._file.seek(0, io.SEEK_END))
        pickler: Any = pickle.Pickler(self._file, pickle.HIGHEST_PROTOCOL)
        pickler.persistent_id = self._id_of_source
        pickler.dump(item)

    def take(self, key: str) -> Iterator[Item]:
        """In the order in which they were put."""
        for offset in self._offsets.pop(key, ()):
            self._file.seek(offset)
            unpickler: Any = pickle.Unpickler(self._file)
            unpickler.persistent_load = self._sources.__getitem__
            yield unpickler.load()

    def close(self) -> None:
        if "_file" in vars(self):
            self._file.close()

    def _id_of_source(self, value: object) -> int | None:
        """A source is not copied, because its problems are those of the whole import."""
        if type(value) is not Source:
            return None
        self._sources[id(value)] = value
        return id(value)
