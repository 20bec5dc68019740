"""Schemathesis calls the API by its own schema: no server error, and each answer as it says."""

import json
import re
from contextlib import contextmanager
from copy import deepcopy
from random import Random
from urllib.parse import parse_qsl

import pytest
import schemathesis
from django.core import signals
from django.db import close_old_connections, transaction
from django.urls import resolve, reverse
from hypothesis import given
from hypothesis import strategies as st
from schemathesis import GenerationMode, checks

from fueleu.accounts.models import ApiToken
from fueleu.accounts.tokens import issue
from fueleu.wsgi import application
from tests.access import table, world
from tests.access.test_every_url import filled
from tests.support.damaging import ODD_JSON, places_in
from tests.support.fuzzing import TIMES, fuzzed

checks.load_all_checks()
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
FUZZED_AT_FIRST = 8
"""Operations. A longer run takes more of them."""


@contextmanager
def one_connection():
    """As Django's test client has it: a request must not close the test's transaction."""
    both = signals.request_started, signals.request_finished
    for signal in both:
        signal.disconnect(close_old_connections)
    try:
        yield
    finally:
        for signal in both:
            signal.connect(close_old_connections)


@pytest.fixture
def usual_requests(company, ship, manager, verifier, rival, administrator, api):
    """By the name of each route: what its address needs, and a body. They name stored records."""
    users = world.users_of(company, manager, verifier, rival, administrator)
    ids = world.ids_of(company, ship, users, api)
    usual = {}
    for url in table.every_url(ship):
        if url.name.startswith("api:"):
            request = usual.setdefault(url.name, {"body": {}})
            request["path"] = resolve(reverse(url.name, args=filled(url.args, ids))).kwargs
            request["query"] = dict(parse_qsl(url.query.format(**ids)))
            for _, body, _ in url.writes:
                if "{upload}" not in str(body):
                    request["body"] = request["body"] or filled(body, ids)
    return usual


def usual_case(operation, usual_requests):
    route = resolve(operation.path.format(id=1, year=2025, locode="NLRTM")).view_name
    usual = usual_requests[route]
    names = re.findall(r"{(\w+)}", operation.path)
    parts = {"path_parameters": dict(zip(names, usual["path"].values(), strict=True))}
    if operation.body:
        body = usual["body"] or usual_requests.get(route.replace("detail", "list"), usual)["body"]
        parts |= {"body": deepcopy(body), "media_type": "application/json"}
    return operation.Case(query=dict(usual["query"]), **parts)


@st.composite
def cases(draw, operation, usual_requests):
    """Few generated requests get past the ids that they name, so most start from a usual one."""
    chance, usual = draw(st.randoms(use_true_random=True)), usual_case(operation, usual_requests)
    can_be_wrong = operation.body or operation.query or operation.path_parameters
    mode = chance.choice(list(GenerationMode)) if can_be_wrong else GenerationMode.POSITIVE
    generated = draw(operation.as_strategy(mode))
    if chance.random() < 0.25:
        return generated
    if operation.body and "application/json" not in operation.get_request_payload_content_types():
        generated.path_parameters = usual.path_parameters
        return generated
    if generated.query:
        name = chance.choice(sorted(generated.query))
        usual.query[name] = generated.query[name]
    if isinstance(usual.body, dict) and isinstance(generated.body, dict):
        fields = [item for item in generated.body.items() if is_json(item)]
        usual.body |= chance.sample(fields, min(len(fields), chance.randint(0, 2)))
    if operation.body and (places := list(places_in(usual.body))) and chance.random() < 0.5:
        holder, key = chance.choice(places)
        holder[key] = chance.choice(ODD_JSON)
    return usual


def is_json(value):
    """A generated file is not."""
    try:
        return bool(json.dumps(value))
    except TypeError:
        return False


@one_connection()
def test_every_answer_is_as_the_schema_says(usual_requests, manager):
    headers = {"Authorization": f"Bearer {issue(ApiToken(user=manager, may_write=True))}"}
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", application)
    operations = [one.ok() for one in schema.get_all_operations()]
    operations = [one for one in operations if one.path != "/api/v1/schema/"]

    def answer_to(case):
        with transaction.atomic():
            answer = case.call(headers=headers | {"Idempotency-Key": "1"})
            transaction.set_rollback(True)
        case.validate_response(answer, checks=CHECKS)
        return answer

    for operation in operations:
        if operation.method == "get":
            assert answer_to(usual_case(operation, usual_requests)).status_code == 200, operation

    for operation in Random(TIMES).sample(
        operations, min(FUZZED_AT_FIRST * TIMES, len(operations))
    ):

        @fuzzed(5, times=1 + FUZZED_AT_FIRST * TIMES // (2 * len(operations)))
        @given(cases(operation, usual_requests))
        def check(case):
            answer_to(case)

        check()
