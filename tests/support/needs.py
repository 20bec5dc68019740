import os
import shutil
from pathlib import Path

import pytest


def missing(what):
    """Skips on a developer's machine. CI installs everything, so there it is a failure."""
    if os.environ.get("FUELEU_TEST_NEEDS_ALL"):
        pytest.fail(f"{what} is not available.")
    pytest.skip(f"{what} is not available.")


def reference_folder():
    """Other people's files, which the repository may not hold.

    CI may go without them only by saying so, as `.ci/run` does with a warning.
    """
    folder = os.environ.get("FUELEU_REFERENCE_DATA")
    if not folder and os.environ.get("FUELEU_TEST_WITHOUT_REFERENCE_DATA"):
        pytest.skip("NOT TESTED: this run has no FUELEU_REFERENCE_DATA.")
    if not folder:
        missing("The folder that FUELEU_REFERENCE_DATA should name")
    return Path(folder)


def validator():
    """veraPDF. Debian has no package of it, so CI may say that it goes without."""
    program = shutil.which("verapdf")
    if not program and os.environ.get("FUELEU_TEST_WITHOUT_VERAPDF"):
        pytest.skip("NOT TESTED: this run has no veraPDF.")
    return program or missing("veraPDF")
