from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command

from ships.ports import resolve_port, search_ports
from ships.unlocode import load_ports

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("NLRTM", "NLRTM"),
        ("nl rtm", "NLRTM"),
        ("Hamburg - DEHAM", "DEHAM"),
        ("Hamburg (DEHAM)", "DEHAM"),
        ("Antwerp", "BEANR"),
        ("Genoa", "ITGOA"),
        ("GENOA", "ITGOA"),
        ("gothenburg", "SEGOT"),
        ("Sulina", "ROSUL"),
        ("CNSHA", "CNSHA"),
        ("NLZZZ", "NLZZZ"),
        ("NA", "NA"),
    ],
)
def test_a_port_is_found_by_code_or_name(typed, code):
    assert resolve_port(typed) == code


@pytest.mark.parametrize(
    ("typed", "question"),
    [
        ("Las Palmas", r"could be .*\(ESLPA\) in Spain or .*Argentina"),
        ("Cartagena", r"could be .*\(ESCAR\).*\(COCTG\)"),
        ("Rotterd", r"Did you mean Rotterdam \(NLRTM\)"),
        ("XXABC", "There is no port"),
    ],
)
def test_an_unclear_port_is_a_question(typed, question):
    with pytest.raises(ValidationError, match=question):
        resolve_port(typed)


def test_type_ahead(web):
    assert search_ports("Las Palmas")[0].locode == "ESLPA"
    assert web.get("/ports/?q=nlrt").json()["ports"][0]["value"] == "Rotterdam (NLRTM)"


def test_a_newer_release_adds_and_renames_ports_and_drops_none(tmp_path):
    with ZipFile(release := tmp_path / "release.zip", "w") as archive:
        archive.writestr(
            "CodeListPart2.csv",
            "+,NL,QQQ,Invented Harbour,Invented Harbour,,1-------,AA,2607,,,\n"
            "#,NL,RTM,Nieuw Rotterdam,Nieuw Rotterdam,,12345---,AF,2607,,,\n",
        )
    call_command("load_ports", release)
    names = "Invented Harbour", "Nieuw Rotterdam", "Genoa"
    assert [resolve_port(name) for name in names] == ["NLQQQ", "NLRTM", "ITGOA"]


def test_a_file_that_is_no_release_is_refused():
    with pytest.raises(ValidationError, match="no seaports"):
        load_ports([b"imo,name\n"])
