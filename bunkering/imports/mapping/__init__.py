"""Spreadsheets in a layout of the user's own: what their columns mean, and how that is found."""

from bunkering.imports.mapping.cues import may_be_fuel
from bunkering.imports.mapping.grid import find_header, headings_of, signature_of
from bunkering.imports.mapping.model import Column, Mapping
from bunkering.imports.mapping.suggestion import suggest

__all__ = [
    "Column",
    "Mapping",
    "find_header",
    "headings_of",
    "may_be_fuel",
    "signature_of",
    "suggest",
]
