"""A script that reads a workbook from its input, and writes each sheet's rows as a pickle.

The library fills in every cell up to the furthest one, and ends its process if it cannot. So it
has a process of its own, whose memory is capped.
"""

import io
import pickle
import sys
from contextlib import suppress

from python_calamine import CalamineError, CalamineWorkbook

MOST_MEMORY_MB = 640
DAMAGED, TOO_LARGE = 3, 4


def cap_memory() -> None:
    with suppress(ImportError, ValueError):  # Windows has no such cap, and macOS may refuse it.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY_MB << 20, MOST_MEMORY_MB << 20))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def main(most_cells: int) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets, cells = {}, 0
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        if (cells := cells + (last_row + 1) * (last_column + 1)) > most_cells:
            sys.exit(TOO_LARGE)
        sheets[name] = sheet.to_python(skip_empty_area=False)
        del sheet
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    cap_memory()
    try:
        main(int(sys.argv[1]))
    except MemoryError:
        sys.exit(TOO_LARGE)
    except CalamineError:
        sys.exit(DAMAGED)
