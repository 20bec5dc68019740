"""Folders that take seconds to make, and that all of a run's workers copy from."""

import os
import shutil

from filelock import FileLock


def made_once(tmp_path_factory, name, make):
    """The first worker to ask has `make` fill the folder, and any other waits for it."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / f"shared-{name}"
    with FileLock(folder.with_suffix(".lock")):
        if not (whole := folder.with_suffix(".whole")).exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            whole.touch()
    return folder
