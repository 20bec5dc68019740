"""A program written against a release keeps working in every later one."""

import json
from importlib import import_module

from django.core.management import CommandError

from tests.releases.record import parameters, parser_of, routes

BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def released(release, file, section):
    return json.loads((release / file).read_text())[section]


def imported(name):
    module, _, attribute = name.partition(":")
    return getattr(import_module(module), attribute)


def broken_calls(before, now):
    """Why a call that fitted the parameters `before` might not fit those of `now`."""
    positions = [name for name, kind, _ in now if kind in BY_POSITION]
    names = [name for name, kind, _ in now if kind in BY_NAME]
    kinds = [kind for _, kind, _ in now]
    for position, (name, kind, _) in enumerate(before):
        if kind in BY_POSITION and positions[position : position + 1] != [name]:
            yield f"{name} is no longer argument {position + 1}"
        elif kind in BY_NAME and name not in names:
            yield f"{name} cannot be passed by name"
        elif kind.startswith("VAR") and kind not in kinds:
            yield f"the variable arguments {name} are gone"
        elif kind == "VAR_POSITIONAL" and len(positions) > position:
            yield f"{positions[position]} takes the first of *{name}"
    required_before = [name for name, _, is_required in before if is_required]
    for name, _, is_required in now:
        if is_required and name not in required_before:
            yield f"{name} is now required"


def test_every_name_imports_and_takes_its_arguments(release):
    signatures = released(release, "usage.json", "signatures")
    assert released(release, "offered.json", "names").keys() <= signatures.keys()
    broken = []
    for name, before in signatures.items():
        try:
            value = imported(name)
        except (ImportError, AttributeError) as error:
            broken.append(f"{name}: {error}")
            continue
        if before is None:
            continue
        if (now := parameters(value)) is None:
            broken.append(f"{name}: its signature is gone")
        else:
            broken += [f"{name}: {reason}" for reason in broken_calls(before, now)]
    assert not broken, "\n".join(broken)


def test_every_route_exists(release):
    gone = set(released(release, "offered.json", "routes")) - set(routes())
    assert not gone, "\n".join(sorted(gone))


def test_every_command_line_is_accepted(release):
    refused = []
    for line in released(release, "usage.json", "commands"):
        command, *arguments = line.split()
        try:
            parser_of(command).parse_args(arguments)
        except (KeyError, CommandError) as error:
            refused.append(f"fueleu {line}: {error!r}")
    assert not refused, "\n".join(refused)
