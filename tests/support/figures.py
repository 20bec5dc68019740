import io
import tomllib
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from pypdf import PdfReader

# Annexes I and II by hand: well-to-tank + (CO2 + 25 x CH4 + 298 x N2O) / LCV.
HFO = 13.5 + (3.114 + 25 * 0.00005 + 298 * 0.00018) / 0.0405
MDO = 14.4 + (3.206 + 25 * 0.00005 + 298 * 0.00018) / 0.0427
FAME = 14.9 + (25 * 0.00005 + 298 * 0.00018) / 0.037
LIMIT = 91.16 * 0.98


def hfo_balance_g(tonnes, limit=LIMIT):
    return (limit - HFO) * tonnes * 40_500


def penalty_of(deficit_g, intensity=HFO):
    return abs(deficit_g) / (intensity * 41_000) * 2_400


def near(expected, within=1e-6):
    return pytest.approx(Decimal(str(expected)), abs=Decimal(str(within)))


def at(text):
    """A time in 2025, unless the text starts with its year."""
    return datetime.fromisoformat(text if text[4] == "-" else f"2025-{text}").replace(tzinfo=UTC)


def codes(outcome):
    return {finding.code for finding in outcome.findings}


def cases(name):
    path = Path(__file__).parent.parent / "rules" / "cases" / f"{name}.toml"
    return tomllib.loads(path.read_text("utf-8"))


def named(name):
    return [pytest.param(case, id=title) for title, case in cases(name).items()]


def pdf_text(content):
    pages = PdfReader(io.BytesIO(content)).pages
    return [" ".join(page.extract_text().split()) for page in pages]
