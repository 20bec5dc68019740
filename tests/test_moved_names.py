import subprocess
import sys
from importlib import import_module

import pytest

from fueleu.moved_names import MODULES, NAMES


@pytest.mark.parametrize("old", MODULES)
def test_an_old_module_is_the_new_one(old):
    assert import_module(old) is import_module(MODULES[old])


def test_each_moved_name_leads_to_its_new_place():
    for module, moved in NAMES.items():
        for name in moved.keys() - {"*"}:
            new_module, _, new_name = moved[name].partition(":")
            new = getattr(import_module(new_module), new_name or name)
            assert getattr(import_module(module), name) is new


def test_old_paths_work_as_a_programs_first_import():
    program = "from fueleu.rules import balance; from fueleu.rules.fuels import Batch, stock"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from fueleu.rules.fuels import nothing  # noqa: F401
