"""A stored scan as pictures, which a page can show without frames, plug-ins or scripts."""

import logging
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

from django.core.cache import cache
from django.core.files.storage import Storage

RENDERER = Path(__file__).with_name("page_renderer.py")
LONGEST_WAIT_S = 20
COUNT_KEPT_S = 24 * 3600

log = logging.getLogger(__name__)


def page_count(storage: Storage, name: str) -> int:
    """0 for a file that cannot be shown. A stored file never changes, so the count is kept."""
    key = f"pages:{sha256(name.encode()).hexdigest()}"
    if not (count := cache.get(key)) and (count := int(_rendered(storage, name, "count") or 0)):
        cache.set(key, count, COUNT_KEPT_S)
    return count


def page_image(storage: Storage, name: str, number: int) -> bytes | None:
    """A JPEG. The first page is 1."""
    return _rendered(storage, name, str(number)) if number > 0 else None


def _rendered(storage: Storage, name: str, wanted: str) -> bytes | None:
    # -P keeps this package's modules from shadowing the libraries.
    command = [sys.executable, "-P", str(RENDERER), wanted]
    try:
        with storage.open(name) as file:
            content = file.read()
        return subprocess.run(
            command, input=content, capture_output=True, check=True, timeout=LONGEST_WAIT_S
        ).stdout
    except (OSError, subprocess.SubprocessError) as error:
        detail = getattr(error, "stderr", None) or b""
        log.warning("%r cannot be shown: %s %r", name, error, detail[-200:])
        return None
