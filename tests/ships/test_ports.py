from zipfile import ZipFile

import pytest
from django import forms
from django.core.exceptions import ValidationError
from django.core.management import call_command

from ships.code_list import locations
from ships.fields import PortFormField
from ships.ports import (
    UnclearPort,
    assumption_about,
    port_facts,
    resolve_port,
    search_ports,
    searchable,
)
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


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("MAHON", "ESMAH"),
        ("SIKKA", "INSIK"),
        ("BREST", "FRBES"),
        ("BELEM", "BRBEL"),
        ("AQABA", "JOAQB"),
        ("GENOA (ITALY)", "ITGOA"),
        ("NINGBO (CHINA)", "CNNBG"),
        ("SIKKA - INDIA", "INSIK"),
        ("MAHON - MENORCA", "ESMAH"),
    ],
)
def test_a_name_in_capitals_is_not_a_code(typed, code):
    assert resolve_port(typed) == code


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("NL2AB", "NL2AB"),
        ("BO NGA", "BONGA"),
        ("MA HON", "MAHON"),
        ("FJ ELL", "FJELL"),
        ("Somewhere (BONGA)", "BONGA"),
        ("Unlisted port (MAHON)", "MAHON"),
        ("DEFRA", "DEFRA"),
    ],
)
def test_a_code_that_cannot_be_a_name_is_accepted(typed, code):
    assert resolve_port(typed) == code


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("Mahon", "ESMAH"),
        ("Nagoya", "JPNGO"),
        ("Yantian", "CNYTN"),
        ("Hai Phong", "VNHPH"),
        ("St Malo", "FRSML"),
        ("Port of Rotterdam", "NLRTM"),
        ("Port of Spain", "TTPOS"),
        ("Fujairah anchorage", "AEFJR"),
        ("Singapore OPL", "SGSIN"),
        ("Gibraltar Roads", "GIGIB"),
        ("Rotterdam/NL", "NLRTM"),
        ("ROTTERDAM NL", "NLRTM"),
        ("Cartagena (Spain)", "ESCAR"),
        ("Tripoli, Lebanon", "LBKYE"),
        ("Portland, OR", "USPDX"),
        ("Wilmington, DE", "USILG"),
        ("Houston, Texas, USA", "USHOU"),
        ("Lagos", "NGLOS"),
        ("Lagos, Portugal", "PTLOS"),
    ],
)
def test_everyday_names(typed, code):
    assert resolve_port(typed) == code


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("Syracuse", "ITSIR"),
        ("Jacksonville", "USJAX"),
        ("Vila do Conde", "BRVDC"),
        ("Xingang", "CNTXG"),
        ("Newcastle, UK", "GBNCL"),
    ],
)
def test_a_minor_namesake_does_not_win(typed, code):
    assert resolve_port(typed) == code


def refusal(typed):
    with pytest.raises(UnclearPort) as raised:
        resolve_port(typed)
    return raised.value


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("Las Palmas", ["ESLPA", "ARLPS"]),
        ("Tripoli", ["LBKYE", "LYTIP"]),
        ("Newcastle", ["AUNTL", "GBNCL"]),
        ("Kochi", ["INCOK", "JPKCZ"]),
        ("FJELL", ["NOFJE", "FJELL"]),
        ("Roterdam", ["NLRTM"]),
        ("Rotterdam, Spain", ["NLRTM"]),
        ("Menorca (MAHON)", ["ESMAH"]),
    ],
)
def test_candidates_come_best_first(typed, first):
    assert refusal(typed).candidates[: len(first)] == first


@pytest.mark.parametrize(
    "typed", ["CHINA", "Poland", "AT SEA", "Anchorage", "Port", "Terminal", "For orders", "", "("]
)
def test_other_words_are_no_ports(typed):
    assert refusal(typed).messages


@pytest.mark.parametrize(
    ("typed", "country", "insisting"),
    [("BONGA", "Bolivia", "BO NGA"), ("AL AIN", "Albania", "Unlisted port (ALAIN)")],
)
def test_a_doubtful_code_names_its_country_and_how_to_insist(typed, country, insisting):
    [message] = refusal(typed).messages
    assert f"would be in {country}" in message
    assert f'write "{insisting}"' in message
    assert resolve_port(insisting) == typed.replace(" ", "")


def test_only_an_unlisted_code_rests_on_an_assumption():
    assert (assumption_about("NLRTM"), assumption_about("NL")) == ("", "")
    assert "Slovenia" in assumption_about("SIKKA")


def test_the_usual_meanings_are_in_unlocode():
    taken_as, choices = port_facts()["taken_as"], port_facts()["choices"]
    codes = {*taken_as.values(), *(code for codes in choices.values() for code in codes)}
    assert not codes - locations().keys()
    assert [name for name in taken_as | choices if searchable(name) != name] == []


class PortForm(forms.Form):
    port = PortFormField()


@pytest.mark.parametrize("code", ["MAHON", "BONGA", "FJELL", "AQABA", "NLRTM"])
def test_an_edit_form_keeps_its_stored_code(code):
    shown = PortForm(initial={"port": code})["port"].value()
    form = PortForm({"port": shown}, initial={"port": code})
    assert (form.is_valid(), form.cleaned_data, form.has_changed()) == (True, {"port": code}, False)


def test_a_refused_name_is_shown_again_as_typed():
    form = PortForm({"port": "FJELL"})
    assert (form.is_valid(), form["port"].value()) == (False, "FJELL")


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
