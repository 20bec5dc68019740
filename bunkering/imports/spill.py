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


def _source_with_id(source_id: int) -> Source:
    """Stands for a source in the file. `_Unpickler` puts its own look-up in this one's place."""
    raise NotImplementedError


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: IO[bytes], sources: dict[int, Source]) -> None:
        super().__init__(file)
        self.sources = sources

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return self.sources.__getitem__ if found is _source_with_id else found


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
        pickler = pickle.Pickler(self._file, pickle.HIGHEST_PROTOCOL)
        # `persistent_id` would do the same, but is called for every value.
        pickler.dispatch_table = {Source: self._refer_to}
        pickler.dump(item)

    def take(self, key: str) -> Iterator[Item]:
        """In the order in which they were put."""
        for offset in self._offsets.pop(key, ()):
            self._file.seek(offset)
            yield _Unpickler(self._file, self._sources).load()

    def close(self) -> None:
        if "_file" in vars(self):
            self._file.close()

    def _refer_to(self, source: Source) -> tuple[Any, ...]:
        """A source is not copied, because its problems are those of the whole import."""
        self._sources[id(source)] = source
        return _source_with_id, (id(source),)
