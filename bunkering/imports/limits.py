"""How large an import may be. Within these limits it needs less than 1 GB of memory.

A year of daily rows for 500 ships is about 300,000 rows and 30 MB.
"""

from bunkering.imports.problems import Unreadable

MOST_FILES = 50
MOST_SHIPS = 20_000
MOST_RECORDS_OF_A_SHIP = 150_000

# CSV in a known format, and XML, are streamed.
LARGEST_FILE_MB = 300
MOST_ROWS = 1_500_000
MOST_CELLS = 80_000_000
LONGEST_ROW = 1_000_000

# A workbook is opened whole.
LARGEST_WORKBOOK_MB = 50
LARGEST_UNPACKED_MB = 200
MOST_WORKBOOK_CELLS = 3_000_000

# Layouts of the user's own are judged by their values, and held until every file has been read.
MOST_OWN_ROWS = 100_000
MOST_OWN_CELLS = 1_500_000


def check_size(size: int) -> None:
    if size > LARGEST_FILE_MB * 2**20:
        raise Unreadable(f"It is larger than {LARGEST_FILE_MB} MB. Split it.")


def check_shape(rows: int, cells: int) -> None:
    if rows > MOST_ROWS:
        raise Unreadable(f"It has more than {MOST_ROWS:,} rows. Split it.")
    if cells > MOST_CELLS:
        raise Unreadable(f"It spans more than {MOST_CELLS:,} cells. Split it, or trim it.")


def check_ships(ships: int) -> None:
    if ships > MOST_SHIPS:
        raise Unreadable(f"One import takes at most {MOST_SHIPS:,} ships. Import fewer at a time.")


def check_ship(imo: str, records: int) -> None:
    if records > MOST_RECORDS_OF_A_SHIP:
        raise Unreadable(
            f"IMO {imo} has more than {MOST_RECORDS_OF_A_SHIP:,} records and fuel lines. Import a "
            "shorter period at a time."
        )


def fits_own_layout(rows: int, cells: int) -> bool:
    return rows <= MOST_OWN_ROWS and cells <= MOST_OWN_CELLS


def check_own_layouts(rows: int, cells: int) -> None:
    if not fits_own_layout(rows, cells):
        raise Unreadable(
            f"Sheets in a layout of your own may have {MOST_OWN_ROWS:,} rows and "
            f"{MOST_OWN_CELLS:,} cells in one import. Import them in parts, or use a known format."
        )
