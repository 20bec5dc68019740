import hashlib
from functools import cache
from pathlib import Path

import fueleu.rules


@cache
def engine_digest() -> str:
    """Changes whenever the rules do, so that an upgrade never passes old results as current."""
    folder, digest = Path(fueleu.rules.__file__).parent, hashlib.sha256()
    for path in sorted([*folder.rglob("*.py"), *folder.rglob("*.toml")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
