"""The folder that holds an installation's database, key, files and embedded queue."""

import secrets
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path

SQLITE_FILE = "db.sqlite3"


def data_dir(named: str) -> Path:
    return Path(named).expanduser().resolve() if named else user_data_path("fueleu")


def open_data_dir(named: str) -> Path:
    folder = data_dir(named)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / "queue").mkdir(exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot use {folder} as the data folder: {error.strerror}. Set FUELEU_DATA_DIR."
        ) from error
    return folder


def has_been_opened(folder: Path) -> bool:
    """Or holds stored files, which may be all that a container keeps of it."""
    return (folder / "queue").is_dir() or (folder / "files").is_dir()


def stored_secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    with FileLock(folder / "secret-key.lock"):
        path.touch(mode=0o600)
        if not path.read_text():
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()
