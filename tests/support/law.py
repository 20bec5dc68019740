"""Changes the law for one test, in a copy of fueleu/rules/data/ as it was first enacted."""

import re
import shutil
from contextlib import contextmanager

import pytest

from fueleu.rules import law

# Invented: no such acts exist.
FROM_2028 = {
    "2023": """
        set.penalty.eur_per_tonne_vlsfo = "3000"
        add.scope.transhipment_ports = ["EGDAM"]
    """,
    "territories": 'add.member_states = ["ME"]',
    "cii": 'set.fuels.hfo.cf = "3.2"',
    "ets": 'set.fuels.hfo.co2 = "3.3"',
}


class EditableLaw:
    def __init__(self, folder):
        self.folder = folder

    def append(self, name, text):
        with (self.folder / f"{name}.toml").open("a", encoding="utf-8") as file:
            file.write(f"\n{text}\n")
        law.forget_law()

    def amend(self, name, from_year, changes, source="Test Act"):
        self.append(name, f'[[amendment]]\nfrom_year = {from_year}\nsource = "{source}"\n{changes}')

    def amend_every_regime(self, from_year=2028):
        for name, changes in FROM_2028.items():
            self.amend(name, from_year, changes)


@contextmanager
def editable_law(tmp_path):
    folder = shutil.copytree(law.DATA, tmp_path / "law")
    for file in folder.glob("*.toml"):
        as_enacted = re.split(r"(?m)^\[\[amendment]]", file.read_text("utf-8"))[0]
        file.write_text(as_enacted, "utf-8")
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(law, "DATA", folder)
            law.forget_law()
            yield EditableLaw(folder)
    finally:
        law.forget_law()
