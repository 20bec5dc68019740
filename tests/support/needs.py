import os

import pytest


def missing(what):
    """Skips on a developer's machine. CI installs everything, so there it is a failure."""
    if os.environ.get("FUELEU_TEST_NEEDS_ALL"):
        pytest.fail(f"{what} is not available.")
    pytest.skip(f"{what} is not available.")
