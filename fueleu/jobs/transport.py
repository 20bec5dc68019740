"""Kombu's filesystem transport, except that a message appears whole or not at all.

The original writes in place, so a worker can read an empty file and stop on it.

Kombu has no public hook for this, so `_put`, a private method, is overridden. That is why
pyproject.toml pins Kombu's minor version. Run tests/jobs/test_transport.py before raising it.
"""

import time
from pathlib import Path
from typing import Any
from uuid import uuid4

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    def _put(self, queue: str, message: Any, **kwargs: Any) -> None:  # type: ignore[override]
        # Kombu reads the files named "*.QUEUE.msg", in order of name. A rename is atomic.
        draft = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid4()}.draft"
        draft.write_text(dumps(message), "utf-8")
        draft.rename(draft.with_suffix(f".{queue}.msg"))


class Transport(filesystem.Transport):
    Channel = Channel
