"""Runs the table with real requests."""

import re

import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import transaction
from django.urls import get_resolver, reverse
from rest_framework.test import APIClient

from tests.access import world
from tests.access.table import EVERYONE, INSIDERS, every_url
from tests.support import records

OUT_OF_SCOPE = re.compile(r"does not exist|Select a valid choice|doesn’t exist")
LINK_FOR_ADMINISTRATORS = re.compile(rb'href="/admin/accounts/(user|verifier)/')
SHOWN_TO_ITS_HOLDER = "statement-check"


def names_in(patterns, namespace=""):
    for one in patterns:
        if hasattr(one, "url_patterns"):
            yield from names_in(
                one.url_patterns, f"{one.namespace}:" if one.namespace else namespace
            )
        else:
            yield f"{namespace}{one.name}"


def test_no_url_is_missing_from_the_table(ship):
    redirects_of_the_admin = {"admin:None"}
    known = {url.name for url in every_url(ship)} | redirects_of_the_admin
    assert set(names_in(get_resolver().url_patterns)) == known


def filled(value, ids):
    if isinstance(value, dict):
        return {key: filled(one, ids) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [filled(one, ids) for one in value]
    if value == "{upload}":
        return records.scan()
    return ids[value[1:-1]] if isinstance(value, str) and value.startswith("{") else value


def is_refusal(response, asked):
    sent_to_sign_in = (
        response.request["PATH_INFO"].endswith("/login/") and "accounts/login" not in asked
    )
    if response.status_code in (401, 403, 404) or sent_to_sign_in:
        return True
    return not response.streaming and bool(
        OUT_OF_SCOPE.search(response.content.decode("utf-8", "replace"))
    )


@pytest.mark.parametrize("role", sorted(EVERYONE))
def test_each_url_admits_exactly_its_roles(
    role, company, ship, api, manager, verifier, rival, administrator, pango
):
    users = world.users_of(company, manager, verifier, rival, administrator)
    ids = world.ids_of(company, ship, users, api)
    ids["ship_type"] = ContentType.objects.get_for_model(ship).pk
    signed_in, wrong = APIClient(), []
    if users[role]:
        users[role].set_password("An invented one")
        users[role].save()
        signed_in.force_login(users[role])
    session = {name: cookie.value for name, cookie in signed_in.cookies.items()}
    for url in every_url(ship):
        address = f"{reverse(url.name, args=filled(url.args, ids))}?{url.query.format(**ids)}"
        reads = [] if url.readers is None else [("get", None, url.readers)]
        for method, body, allowed in [*reads, *url.writes]:
            is_json = url.name.startswith("api:") and "{upload}" not in str(body)
            more = {} if method == "get" else {"format": "json" if is_json else "multipart"}
            signed_in.cookies.clear()
            signed_in.cookies.load(session)
            with transaction.atomic():
                send = getattr(signed_in, method)
                response = send(
                    address, filled(body, ids), follow=True, HTTP_IDEMPOTENCY_KEY="1", **more
                )
                transaction.set_rollback(True)
            if is_refusal(response, address) == (role in allowed):
                wrong.append(f"{method} {url.name} {body}: {response.status_code}")
            if role == "verifier" and LINK_FOR_ADMINISTRATORS.search(response.getvalue()):
                wrong.append(f"{url.name} links to a page that the verifier cannot open")
            if role not in INSIDERS and url.name != SHOWN_TO_ITS_HOLDER:
                assert world.SECRET.encode() not in response.getvalue(), address
                assert f'"ship":{ship.pk},'.encode() not in response.getvalue(), address
    assert not wrong, "\n".join(wrong)
