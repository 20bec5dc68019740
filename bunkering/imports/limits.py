"""A year of daily rows for 500 ships is about 300,000 rows and 30 MB."""

from bunkering.imports.problems import Unreadable

LARGEST_FILE_MB = 300
LARGEST_UNPACKED_MB = 1500
MOST_ROWS = 1_500_000
MOST_CELLS = 80_000_000
MOST_FILES = 50


def check_size(size: int) -> None:
    if size > LARGEST_FILE_MB * 2**20:
        raise Unreadable(f"It is larger than {LARGEST_FILE_MB} MB. Split it.")


def check_shape(rows: int, cells: int) -> None:
    if rows > MOST_ROWS:
        raise Unreadable(f"It has more than {MOST_ROWS:,} rows. Split it.")
    if cells > MOST_CELLS:
        raise Unreadable(f"It spans more than {MOST_CELLS:,} cells. Split it, or trim it.")
