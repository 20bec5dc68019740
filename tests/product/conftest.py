import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import services
from tests.support.checkpoint import Checkpoint
from tests.support.needs import missing
from tests.support.product import CHECKOUT, Product
from tests.support.shared_folders import made_once

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def database():
    with services.new_database(services.postgres_url()) as url:
        yield url


@pytest.fixture
def product(tmp_path):
    return Product(tmp_path)


@pytest.fixture
def chromium(pango):
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None) or missing("Chromium")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def migrated(product, migrated_data):
    shutil.copytree(migrated_data, product.folder / "data")
    return product


@pytest.fixture(scope="session")
def unsettled_data(tmp_path_factory, migrated_data):
    def prepare(folder):
        shutil.copytree(migrated_data, folder / "data")
        script = "from tests.support.unsettled_demo import prepare; prepare()"
        Product(folder, PYTHONPATH=str(CHECKOUT)).run("shell", "-c", script)

    return made_once(tmp_path_factory, "unsettled", prepare) / "data"


@pytest.fixture(scope="package")
def demo_server(tmp_path_factory, unsettled_data):
    """`serve --demo` finds its company there already, and only sets new passwords."""
    product = Product(
        tmp_path_factory.mktemp("demo"),
        DJANGO_SETTINGS_MODULE="tests.support.quick_settings",
        PYTHONPATH=str(CHECKOUT),
    )
    shutil.copytree(unsettled_data, product.folder / "data")
    with product.serving("--demo"):
        yield product, Checkpoint(product)


@pytest.fixture
def demo(chromium, request):
    """The tests share one server, and each finds its data as new."""
    product, checkpoint = request.getfixturevalue("demo_server")
    checkpoint.restore()
    with (product.folder / "serve.log").open() as log:
        log.read()
        yield product
        print(said := log.read())
    assert "Internal Server Error" not in said


def is_fault(line):
    """A page may ask once more for news of a record that is just being deleted."""
    is_poll = "Error Code 404 from" in line.text or (
        "404" in line.text and "/static/" not in line.location["url"]
    )
    return line.type == "error" and not is_poll


@pytest.fixture
def page_of(chromium, demo):
    """A signed-in page. A script error or a blocked resource fails the test."""
    errors = []

    def signed_in(role, width=1280):
        page = chromium.new_page(base_url=demo.address, viewport={"width": width, "height": 900})
        page.set_default_timeout(60_000)
        page.on("dialog", lambda question: question.accept())
        page.on("pageerror", errors.append)
        page.on("console", lambda line: is_fault(line) and errors.append(line.text))
        email, password = demo.sign_in_of(role)
        page.goto("/")
        page.get_by_label("Email").fill(email)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url(lambda url: "login" not in url)
        return page

    yield signed_in
    assert not errors
