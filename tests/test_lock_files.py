"""The lock files agree with pyproject.toml and work anywhere. `make lock` remakes them."""

import re
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CHECKOUT = Path(__file__).parents[1]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = {
    "run.txt": PROJECT["dependencies"],
    "dev.txt": PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"],
}
PIN = re.compile(r"[a-z0-9-]+==[\w.]+( ; [\w.'*<>=!() ]+)?")


def lines_of(lock_file):
    return (CHECKOUT / "requirements" / lock_file).read_text("utf-8").splitlines()


def applying_here(lines, extra=""):
    requirements = map(Requirement, lines)
    return [r for r in requirements if not r.marker or r.marker.evaluate({"extra": extra})]


def pinned_versions(lock_file):
    pins = applying_here(lines_of(lock_file))
    return {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}


def with_their_dependencies(declared):
    """Follows the installed packages' metadata, so it needs no network."""
    needed, waiting = set(), applying_here(declared)
    while waiting:
        requirement = waiting.pop()
        if requirement in needed:
            continue
        needed.add(requirement)
        # A package that is not installed is not locked either, and the test names it.
        for installed in metadata.distributions(name=requirement.name):
            for extra in ("", *requirement.extras):
                waiting += applying_here(installed.requires or [], extra)
    return needed


@pytest.mark.parametrize("lock_file", DECLARED)
def test_it_pins_what_pyproject_needs_and_no_more(lock_file):
    pinned, needed = pinned_versions(lock_file), with_their_dependencies(DECLARED[lock_file])
    assert set(pinned) == {canonicalize_name(r.name) for r in needed}, "Run `make lock`."
    unmet = [str(r) for r in needed if pinned[canonicalize_name(r.name)] not in r.specifier]
    assert not unmet, "Run `make lock`."


@pytest.mark.parametrize("lock_file", DECLARED)
def test_it_holds_only_pins_and_so_names_no_index_host_or_path(lock_file):
    assert [line for line in lines_of(lock_file) if not PIN.fullmatch(line)] == []


def test_the_tests_run_on_the_versions_that_users_get():
    assert pinned_versions("run.txt").items() <= pinned_versions("dev.txt").items()
