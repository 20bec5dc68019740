"""A damaged statement is refused in words, and an altered figure never agrees."""

import io
import json
import tarfile
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader, PdfWriter

from reports.statements.data import ATTACHMENT
from tests.support.damaging import damaged_bytes, damaged_json
from tests.support.fuzzing import fuzzed

ISSUED = Path(__file__).parents[1] / "releases" / "5b1dc7a" / "data.tar.xz"


@pytest.fixture(scope="module")
def statements():
    """A ship's and a pool's, each with its JSON."""
    with tarfile.open(ISSUED) as folder:
        pdfs = {
            Path(one.name).name: folder.extractfile(one).read()
            for one in folder
            if one.name.endswith(".pdf")
        }
    chosen = {"ship": pdfs["fueleu-1997822-2025.pdf"], "pool": pdfs["fueleu-pool-2025.pdf"]}
    return {
        kind: (pdf, PdfReader(io.BytesIO(pdf)).attachments[ATTACHMENT][0])
        for kind, pdf in chosen.items()
    }


@pytest.fixture(scope="module")
def verify(tmp_path_factory):
    path = tmp_path_factory.mktemp("statement") / "statement.pdf"

    def run(pdf):
        path.write_bytes(pdf)
        call_command("verify_statement", path, stdout=io.StringIO(), stderr=io.StringIO())

    return run


def on_a_blank_page(attachment):
    """Pages take long to read. Without them it never agrees, but is recomputed all the same."""
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    writer.add_attachment(ATTACHMENT, attachment)
    writer.write(out := io.BytesIO())
    return out.getvalue()


@fuzzed(12)
@given(data=st.data())
def test_a_damaged_pdf(statements, verify, data):
    pdf, attachment = statements["pool"]
    # The pages' streams are compressed, so in the second more of the damage hits the structure.
    pdf = data.draw(st.sampled_from([pdf, on_a_blank_page(attachment[:200])]))
    with suppress(CommandError):
        verify(data.draw(damaged_bytes(pdf)))


@pytest.mark.parametrize("kind", ["ship", "pool"])
@fuzzed(10)
@given(data=st.data())
def test_damaged_json(statements, verify, kind, data):
    with pytest.raises(CommandError) as refusal:
        verify(on_a_blank_page(data.draw(damaged_json(statements[kind][1]))))
    assert all(line.isprintable() for line in str(refusal.value).split("\n"))


@fuzzed(3)
@given(figure=st.sampled_from(["intensity", "energy_mj", "balance_g"]), percent=st.integers(1, 99))
def test_an_altered_figure_is_named(statements, verify, figure, percent):
    data = json.loads(statements["ship"][1])
    result = data["ships"][0]["results"]["result"]
    result[figure] = str(Decimal(result[figure]) * percent / 100)
    with pytest.raises(CommandError, match=rf"result\.{figure}: it states"):
        verify(on_a_blank_page(json.dumps(data).encode()))
