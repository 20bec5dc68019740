import pytest

from tests.support.law import editable_law


@pytest.fixture(autouse=True, scope="module")
def law_as_first_enacted(tmp_path_factory):
    """The worked examples come from sources of that time, so no amendment may reach them."""
    with editable_law(tmp_path_factory.mktemp("enacted")):
        yield
