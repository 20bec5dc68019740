"""The project's own djLint rules, which `make lint` applies to the templates."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("template", "codes"),
    [
        pytest.param("·" * 120, [], id="120 characters"),
        pytest.param("x" * 121, ["F001"], id="121 characters"),
        pytest.param('{% include "' + "x" * 120 + '" %}', ["F001"], id="long tag"),
        pytest.param("{# " + "x" * 120 + " #}", ["F001"], id="long comment"),
        pytest.param("<textarea>\n  {{ text }}\n</textarea>", ["F002"], id="indented textarea"),
        pytest.param('<textarea\n  name="a"\n>{{ text }}</textarea>', [], id="wrapped attributes"),
    ],
)
def test_the_linter_reports(template, codes):
    options = ["--no-github-output", "--linter-output-format", "found:{code}"]
    linted = subprocess.run(
        [sys.executable, "-m", "djlint", "-", *options],
        input=f"{template}\n",
        cwd=Path(__file__).parent.parent,
        capture_output=True,
        encoding="utf-8",
    )
    found = [line for line in linted.stdout.splitlines() if line.startswith("found:")]
    assert found == [f"found:{code}" for code in codes]
    assert linted.returncode == (1 if codes else 0)
