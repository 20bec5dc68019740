"""Which release of the product worked out a figure."""

from functools import cache
from importlib.metadata import version

FIRST_RELEASE = "0.1.0"
"""It did not record its version, so whatever lacks one is from it."""


@cache
def this_release() -> str:
    return version("fueleu")
