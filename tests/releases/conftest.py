from pathlib import Path

import pytest

RELEASES = sorted(
    folder
    for folder in Path(__file__).parent.iterdir()
    if folder.is_dir() and not folder.name.startswith(("_", "."))
)
assert RELEASES, "There is no release to test against."


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of each release's fixture in turn."""
    return request.param
